//! Where on the page each of the library's tasks is done.

use crate::request::Request;
use rsakit::diagnostic::Task;

/// The words that follow the purpose of `task` in a hint. None if the page cannot do it.
pub fn how_to_do(task: Task, request: &Request) -> Option<String> {
    let Some((view, section)) = section_for(task) else {
        let operation = task.command.strip_prefix("rsakit math ")?.split(' ').next()?;
        return Some(format!("with the operation “{operation}” in the Number theory view"));
    };
    let is_here = request.raw("section") == Some(section);
    let place =
        if is_here { "here".into() } else { format!("under “{section}” in the {view} view") };
    Some(match control_for(task) {
        None if is_here && task == Task::DECRYPT => {
            "here, with “Scheme” set to “age, CMS or JWE”".into()
        }
        Some(control) => format!("{place}, with {control}"),
        None => place,
    })
}

/// The view and the section. `tests/advice.test.js` checks that the page has each.
fn section_for(task: Task) -> Option<(&'static str, &'static str)> {
    Some(match task {
        Task::MAKE_KEY_PAIR => ("Files", "Make a key pair"),
        Task::ENCRYPT => ("Files", "Encrypt"),
        Task::DECRYPT | Task::DECRYPT_OAEP_BLOCKS | Task::DECRYPT_PKCS1_BLOCKS => {
            ("Files", "Decrypt")
        }
        Task::SIGN => ("Files", "Sign"),
        Task::VERIFY | Task::VERIFY_IN_NAMESPACE | Task::VERIFY_TOKEN => ("Files", "Verify"),
        Task::VERIFY_ATTACHED | Task::RECOVER | Task::RECOVER_FROM_SIGNATURE => {
            ("Files", "Open a signed message")
        }
        Task::INSPECT_WITH_KEY | Task::SHOW_FINGERPRINT => ("Files", "What is this file?"),
        Task::DESCRIBE_KEY | Task::EXPLAIN_KEY_FILE => ("Files", "Explain a file"),
        Task::SHOW_CERTIFICATE => ("Certificates", "Show a certificate"),
        Task::ORDER_CHAIN => ("Certificates", "Convert certificates"),
        Task::MAKE_TEACHING_KEY => ("Lab", "The key"),
        Task::ENCRYPT_TEXTBOOK => ("Lab", "Encrypt a message"),
        Task::SIGN_TEXTBOOK => ("Lab", "Sign a message"),
        Task::BREAK_KEY => ("Lab", "Break this key"),
        Task::TRY_EVERY_BLOCK => ("Lab", "Classroom attacks"),
        _ => return None,
    })
}

/// What has to be set in that section, if the task is not its usual one.
fn control_for(task: Task) -> Option<&'static str> {
    Some(match task {
        Task::DECRYPT_OAEP_BLOCKS => "“Scheme” set to “OAEP blocks”",
        Task::DECRYPT_PKCS1_BLOCKS => "“Scheme” set to “PKCS#1 v1.5 blocks”",
        Task::VERIFY_IN_NAMESPACE => "“SSH namespace” filled in",
        Task::VERIFY_TOKEN => "the token as “Signature or token” and no “Message”",
        Task::RECOVER | Task::RECOVER_FROM_SIGNATURE => {
            "“It is one RSA block that holds its message” ticked"
        }
        Task::INSPECT_WITH_KEY => "the signer's key in “Keys, to name recipients and signers”",
        _ => return None,
    })
}
