//! Checking a signature that comes apart from its message. A signature that fails is a verdict, and not an error.

use super::carried;
use super::input::read_small;
use super::signers::{self, Signers};
use crate::problem::{At, Outcome, Problem};
use crate::reply::{Part, Reply};
use crate::request::Request;
use crate::worker::Input;
use rsakit::ErrorKind;
use rsakit::diagnostic::Task;
use rsakit::inspect::{Kind, inspect};
use rsakit::internal::message;
use std::io::{Cursor, Read, Seek};

/// A token needs no other file, so it is taken from either field.
pub fn verify(request: &Request, reply: &mut Reply) -> Outcome {
    let field = match (request.has_files("file"), request.has_files("signature")) {
        (true, true) => return detached(request, reply),
        (true, false) => "file",
        (false, _) => "signature",
    };
    let Some(only_input) = request.files(field).pop() else { return detached(request, reply) };
    match inspect(only_input, &[]) {
        Ok(found) if found.file_type == Kind::Jws => carried::token(field, request, reply),
        Ok(found) if found.advice == Task::VERIFY_ATTACHED.into() => {
            Err(Problem::new(format!("this is {}", found.what), found.advice).at(field))
        }
        _ => detached(request, reply),
    }
}

fn detached(request: &Request, reply: &mut Reply) -> Outcome {
    let input = request.file("file")?;
    let name = input.name.clone();
    let mut signature_file = request.file("signature")?;
    let signature = read_small(&mut signature_file, "signature", "signature")?;
    signers::refuse_filled(&["audience", "issuer"], "anything but a token", request)?;
    let options = signers::options(request)?;
    let mut content = content_of(input, request)?;

    let outcome = Signers::of(request, false, reply).and_then(|signers| {
        let message = match message::verify(signers.trust(), &mut content, &signature, &options) {
            Err(error) if error.is_verdict() || error.kind() == ErrorKind::Read => {
                Err(error).about("file", &name)
            }
            outcome => outcome.about("signature", &signature_file.name),
        }?;
        Ok(format!("{name}: {}", signers.verdict(&message, request, reply)?))
    });
    let command = signers::command(request).word("-s").file(&signature_file.name).file(&name);
    reply.verdict("signature", Part::new(command, ""), outcome)
}

trait Content: Read + Seek {}
impl<T: Read + Seek> Content for T {}

/// A text box turns every line end into LF, so the user has to say if a pasted text had others.
fn content_of(mut input: Input, request: &Request) -> Outcome<Box<dyn Content>> {
    if !(input.is_pasted && request.is_set("crlf")) {
        return Ok(Box::new(input));
    }
    let text = read_small(&mut input, "file", "pasted")?;
    let lines: Vec<_> = text.split(|&byte| byte == b'\n').collect();
    Ok(Box::new(Cursor::new(lines.join(&b"\r\n"[..]))))
}
