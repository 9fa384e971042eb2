//! The library's advice, in the words of the page's own controls.

use rsakit::Shell;
use rsakit::diagnostic::{Advice, Assignment, Diagnostic, Setting, Task};

/// What the user can do about `diagnostic`, if anything.
pub fn hint(diagnostic: &Diagnostic, shell: Shell) -> Option<String> {
    Some(worded(diagnostic.advice.as_ref()?, diagnostic.source.as_deref(), shell))
}

/// `file` is the name of the file that the advice is about.
pub fn worded(advice: &Advice, file: Option<&str>, shell: Shell) -> String {
    let file = file.map(|name| shell.quote_file(name));
    advice.worded(&|single| {
        let in_a_terminal = single.for_command_line(file.as_deref());
        match single {
            Advice::OtherProgram(_) => in_a_terminal,
            _ => on_this_page(single).unwrap_or(format!(
                "this page cannot do that, but the rsakit command can: {in_a_terminal}"
            )),
        }
    })
}

/// None if the page has no control for it.
fn on_this_page(advice: &Advice) -> Option<String> {
    Some(match advice {
        Advice::SelectKey => {
            "type its label, its fingerprint or its position, such as #1, under “Which key”".into()
        }
        Advice::GivePassphrase => "type its passphrase under “Passphrase”".into(),
        Advice::GiveAsKey => "choose it in a field for keys".into(),
        Advice::GiveAsData => {
            "this field takes a key, and the file to work on goes in the field above".into()
        }
        Advice::AllowMoreTime => "raise “Seconds allowed”".into(),
        Advice::Set(assignments) => {
            assignments.iter().map(assignment).collect::<Option<Vec<_>>>()?.join(" and ")
        }
        Advice::LeaveOut(Setting::Alphabet) => "set “Alphabet” to UTF-8 bytes".into(),
        Advice::LeaveOut(Setting::AsText) => "set “Alphabet” to numbers".into(),
        Advice::LeaveOut(setting) => format!("leave “{}” empty", label(*setting)?),
        Advice::Run(task) => format!("{} {}", task.purpose(), place_of(*task)?),
        Advice::MathUsage(usage) => format!("the operation and its numbers are {usage}"),
        _ => return None,
    })
}

fn assignment(Assignment { setting, value, .. }: &Assignment) -> Option<String> {
    let label = label(*setting)?;
    Some(match (setting, value) {
        (_, Some(value)) => format!("set “{label}” to {value}"),
        (Setting::Hex | Setting::Lambda | Setting::Armor, None) => format!("tick “{label}”"),
        (_, None) => format!("fill in “{label}”"),
    })
}

/// The label of a setting's field. `tests/files.test.js` checks that the page has each of these.
fn label(setting: Setting) -> Option<&'static str> {
    Some(match setting {
        Setting::FirstPrime => "Prime p",
        Setting::SecondPrime => "Prime q",
        Setting::PublicExponent => "Exponent e",
        Setting::Modulus => "Modulus n",
        Setting::Text => "Message",
        Setting::Alphabet => "Alphabet",
        Setting::BlockLength => "Letters in a block",
        Setting::Method => "Method",
        Setting::Hex => "Hexadecimal",
        Setting::TargetBase => "In base",
        Setting::Width => "Digits",
        Setting::Lambda => "Carmichael's λ",
        Setting::Bases => "Bases",
        Setting::Rounds => "Number of random bases",
        Setting::Seconds => "Seconds allowed",
        Setting::Armor => "As text, for mail",
        _ => return None,
    })
}

fn place_of(task: Task) -> Option<String> {
    let section = match task {
        Task::MakeKeyPair => "Make a key pair",
        Task::Encrypt => "Encrypt",
        Task::Decrypt => "Decrypt",
        Task::Sign => "Sign",
        Task::Verify => "Verify",
        Task::InspectWithKey | Task::ShowFingerprint => "What is this file?",
        Task::MakeTeachingKey | Task::BreakKey | Task::EncryptTextbook | Task::SignTextbook => {
            return Some("in the Lab view".into());
        }
        _ => {
            let operation = task.command().strip_prefix("rsakit math ")?.split(' ').next()?;
            return Some(format!("with the operation “{operation}”"));
        }
    };
    Some(format!("under “{section}”"))
}
