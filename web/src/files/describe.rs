//! Saying what a file is, and taking it apart.

use super::input::blame;
use super::keys;
use crate::advice;
use crate::problem::{At, Outcome};
use crate::reply::{Part, Reply};
use crate::request::Request;
use rsakit::internal::keyring::{Job, Selected};
use rsakit::internal::lab::{ExplainOptions, RealFile, Working};
use std::io::Read;

/// A heading with indented lines, each of which stays one line whatever it quotes.
pub fn listing(heading: String, lines: impl IntoIterator<Item = String>) -> String {
    let all = [heading].into_iter().chain(lines).map(|line| line.replace('\n', "\\n"));
    all.collect::<Vec<_>>().join("\n  ")
}

/// A file that fails does not stop the others.
pub fn inspect(request: &Request, reply: &mut Reply) -> Outcome {
    let keys = keys::if_given(Job::All, request, reply)?;
    let names: Vec<_> = keys.iter().map(Selected::name).collect();
    for mut input in request.needed_files("file")? {
        let command = request.command("inspect").file(&input.name).keys();
        let outcome = rsakit::inspect::inspect(&mut input, &keys::public_halves(&keys));
        match outcome.about("file", &input.name) {
            Ok(found) => {
                let next_step = advice::worded(&found.advice, Some(&input.name), request);
                let lines = found.contents.lines(&names).into_iter().chain([next_step]);
                reply.part(command, listing(format!("{}: {}", input.name, found.what), lines));
            }
            Err(problem) => {
                reply.refusal("This file cannot be read", Part::new(command, ""), &problem)
            }
        }
    }
    Ok(())
}

pub fn explain(request: &Request, reply: &mut Reply) -> Outcome {
    let input = request.file("file")?;
    let name = input.name.clone();
    let mut file = RealFile::read(&name, input).about("file", &name)?;
    keys::unlock(file.keyring_mut(), Job::Private, request)?;
    if request.raw("passphrase").is_some()
        && let Err(error) = file.keyring_mut().keys_for(Job::Private)
        && error.kind() == rsakit::ErrorKind::WrongPassphrase
    {
        return Err(error).at("passphrase");
    }
    let mut message = request.files("message").pop();
    let mut options = ExplainOptions::default();
    options.keys = keys::if_given(file.job(), request, reply)?;
    options.message = message.as_mut().map(|input| input as &mut dyn Read);
    options.secrets = request.is_set("secrets");

    reply.working = Working::complete();
    let outcome = blame(file.explain(options, reply), "file", &name, request);
    if reply.working.is_empty() {
        return outcome.map(drop);
    }
    let command = request.command("lab explain").file(&name).keys().files("--message", "message");
    let mut part = reply.with_working(Part::new(command.switches(&["secrets"]), ""), "");
    match outcome {
        Ok(conclusion) => {
            part.answer = conclusion;
            reply.parts.push(part);
        }
        Err(problem) => reply.refusal("The working finds a fault", part, &problem),
    }
    Ok(())
}
