//! Showing certificates, requests and CRLs.

use super::{described, from_any_source};
use crate::problem::Outcome;
use crate::reply::{Part, Reply};
use crate::request::Request;
use rsakit::internal::keyring::Keyring;

/// A file that fails does not stop the others.
pub fn show(request: &Request, reply: &mut Reply) -> Outcome {
    for input in request.needed_files("file")? {
        let name = input.name.clone();
        let command = request.command("cert show").file(&name);
        match from_any_source(input, request, Keyring::describe_all) {
            Ok(selection) => {
                let all = reply.show_all(selection);
                let texts: Vec<_> =
                    all.iter().map(|one| described(&name, one.kind(), one.lines())).collect();
                reply.part(command, texts.join("\n\n"));
            }
            Err(problem) => {
                reply.refusal("This file cannot be shown", Part::new(command, ""), &problem)
            }
        }
    }
    Ok(())
}
