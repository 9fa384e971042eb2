//! The jobs on real files.

use crate::advice;
use crate::keys::{Keys, read_small};
use crate::problem::{At, Outcome, Problem};
use crate::reply::Reply;
use crate::request::Request;
use crate::worker::{Input, Output};
use rsakit::diagnostic::{Diagnostic, Level};
use rsakit::keyring::{Job, Selected, SignRequest};
use rsakit::signature::{self, Scheme, VerifyOptions};
use rsakit::{ErrorKind, stream};

/// There is a limit because the browser keeps a result in memory until the user saves it.
const MAX_PLAINTEXT: u64 = 1_000_000_000;
/// Allows for armor, which makes the largest plaintext up to 40% longer.
const MAX_CIPHERTEXT: u64 = MAX_PLAINTEXT / 100 * 140;

fn check_size(limit: u64, input: Input) -> Outcome<Input> {
    if input.size <= limit {
        return Ok(input);
    }
    let message = format!("the file is over this page's limit of {} MB", limit / 1_000_000);
    Err(Problem::new(message, "the `rsakit` command takes files of any size"))
        .about("file", &input.name)
}

/// Puts an error beside the field for the key or the field for the file, depending on its kind.
fn blame_key_or_file<T>(outcome: rsakit::Result<T>, name: &str) -> Outcome<T> {
    let is_about_key = outcome
        .as_ref()
        .is_err_and(|error| matches!(error.kind(), ErrorKind::WrongKey | ErrorKind::InvalidInput));
    outcome.about(if is_about_key { "key" } else { "file" }, name)
}

pub fn inspect(request: &Request, reply: &mut Reply) -> Outcome {
    let keys = Keys::take(request.files("key"), Job::All, request, reply)?;
    let names: Vec<_> = keys.chosen.iter().map(Selected::name).collect();
    for mut input in request.needed_files("file")? {
        let found =
            rsakit::inspect::inspect(&mut input, &keys.public()).about("file", &input.name)?;
        let command = keys.given_to(request.command("inspect").file(&input.name));
        let next_step = advice::worded(&found.advice, Some(&input.name), request.shell());
        let lines = [
            vec![format!("{}: {}", input.name, found.what)],
            found.contents.lines(&names),
            vec![next_step],
        ];
        let on_one_line = |line: &String| line.replace('\n', "\\n");
        reply.part(
            command,
            lines.iter().flatten().map(on_one_line).collect::<Vec<_>>().join("\n  "),
        );
    }
    Ok(())
}

pub fn encrypt(request: &Request, reply: &mut Reply) -> Outcome {
    let mut input = check_size(MAX_PLAINTEXT, request.file("file")?)?;
    let keys = Keys::take(request.needed_files("key")?, Job::Encrypt, request, reply)?;
    let name = format!("{}.age", input.name);
    let mut options = stream::Options::default();
    options.armor = request.is_set("armor");
    blame_key_or_file(
        stream::encrypt_with(
            &keys.public(),
            &mut input,
            Output::starting_with(&name, &[]),
            &options,
        ),
        &input.name,
    )?;
    let readers: String = keys
        .chosen
        .iter()
        .map(|key| format!("\n  {}, {}", key.name().replace('\n', "\\n"), key.public.fingerprint()))
        .collect();
    let command = keys.given_to(request.command("encrypt")).switches(&["armor"]);
    reply.part(
        command.file(&input.name).word("-o").file(&name),
        format!("{name} can be read by:{readers}"),
    );
    Ok(())
}

pub fn decrypt(request: &Request, reply: &mut Reply) -> Outcome {
    let mut input = check_size(MAX_CIPHERTEXT, request.file("file")?)?;
    let keys = Keys::take(request.needed_files("key")?, Job::Decrypt, request, reply)?;
    let name = match input.name.rsplit_once('.') {
        Some((stem, ending)) if ending.eq_ignore_ascii_case("age") && !stem.is_empty() => {
            stem.into()
        }
        _ => format!("{}.decrypted", input.name),
    };
    let summary = blame_key_or_file(
        stream::decrypt_with_summary(
            &keys.private(),
            &mut input,
            Output::starting_with(&name, &[]),
        ),
        &input.name,
    )?;
    if summary.has_trailing_text {
        let warning = Diagnostic::new(
            Level::Warning,
            "trailing-text".into(),
            "the text after the END line was ignored",
        );
        reply.show(&warning.in_source(&input.name));
    }
    let command =
        keys.given_to(request.command("decrypt")).file(&input.name).word("-o").file(&name);
    reply.part(command, format!("{}: decrypted, and authentic from start to end", input.name));
    Ok(())
}

pub fn sign(request: &Request, reply: &mut Reply) -> Outcome {
    let mut input = request.file("file")?;
    let keys = Keys::take(vec![request.file("key")?], Job::Sign, request, reply)?;
    let key = &keys.chosen[0];
    let mut asked_for = SignRequest::default();
    asked_for.scheme = [Scheme::Pss, Scheme::Pkcs1, Scheme::Ssh]
        .into_iter()
        .find(|scheme| request.text("scheme") == Some(scheme.name()));
    let options = reply.show_all(key.sign_options(&asked_for, None));
    let signed = blame_key_or_file(
        signature::sign_with(&key.private_key()?, &mut input, &options),
        &input.name,
    )?;
    Output::starting_with(&format!("{}.sig", input.name), &signed);
    let command = keys.given_to(request.command("sign")).options(&["scheme"]).file(&input.name);
    reply.part(command, format!("{}: signed with {}", input.name, key.name()));
    Ok(())
}

pub fn verify(request: &Request, reply: &mut Reply) -> Outcome {
    let mut input = request.file("file")?;
    let mut signature_file = request.file("signature")?;
    let keys = Keys::take(vec![request.file("key")?], Job::Verify, request, reply)?;
    let bytes = read_small(&mut signature_file, "signature")?;
    let (_, verified) =
        signature::verify_any(&keys.public(), &mut input, &bytes, &VerifyOptions::default())
            .about("signature", &input.name)?;
    if let Some(caution) = keys.chosen[0].check_algorithm(&verified) {
        reply.show(&caution);
    }
    let command = keys
        .given_to(request.command("verify"))
        .word("-s")
        .file(&signature_file.name)
        .file(&input.name);
    reply.part(command, format!("{}: good signature, {verified}", input.name));
    Ok(())
}
