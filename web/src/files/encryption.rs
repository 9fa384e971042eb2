//! Encrypting and decrypting.

use super::describe::listing;
use super::input::{self, MAX_CIPHERTEXT, MAX_PLAINTEXT, blame};
use super::keys;
use crate::output::{Kind, name_of};
use crate::problem::{Outcome, Problem};
use crate::reply::Reply;
use crate::request::Request;
use rsakit::diagnostic::Advice;
use rsakit::internal::cms;
use rsakit::internal::keyring::Job;
use rsakit::internal::message::{self, OutputKind};
use rsakit::stream;

pub fn encrypt(request: &Request, reply: &mut Reply) -> Outcome {
    let mut input = input::within(MAX_PLAINTEXT, request)?;
    let keys = keys::all(Job::Encrypt, request, reply)?;
    require_data(request)?;
    let name = name_of(OutputKind::Age, &input.name);
    let mut options = stream::Options::default();
    options.insecure = request.is_set("insecure");
    options.armor = request.is_set("armor") || input.is_pasted;
    let output = reply.output(Kind::EncryptedMessage, &name);
    let outcome = stream::encrypt_with(&keys::public_halves(&keys), &mut input, output, &options);
    blame(outcome, &input.name, request)?;

    let command = request.command("encrypt").keys().words(options.armor.then_some("--armor"));
    let readers = keys.iter().map(|key| format!("{}, {}", key.name(), key.public.fingerprint()));
    reply.part(
        command.file(&input.name).word("-o").file(&name),
        listing(format!("{name} can be read by:"), readers),
    );
    Ok(())
}

/// A key that was pasted as the message is meant as one, like a key on the command's stdin.
fn require_data(request: &Request) -> Outcome {
    let mut input = request.file("file")?;
    if input.is_pasted {
        return Ok(());
    }
    let Ok(bytes) = input::read_small(&mut input, "file", "key") else { return Ok(()) };
    message::require_data(&bytes, false).map_err(|error| {
        let mut problem = Problem::from(error);
        problem.diagnostic.advice = Some(Advice::GiveAsKey.or("paste its text as the message"));
        problem.at("file")
    })
}

pub fn decrypt(request: &Request, reply: &mut Reply) -> Outcome {
    let mut input = input::within(MAX_CIPHERTEXT, request)?;
    let keys = keys::all(Job::Decrypt, request, reply)?;
    let name = name_of(OutputKind::Content, &input.name);
    let mut options = cms::DecryptOptions::default();
    options.insecure = request.is_set("insecure");
    let outcome = message::decrypt(&keys, &mut input, reply.output(Kind::Message, &name), &options);
    for diagnostic in blame(outcome, &input.name, request)? {
        reply.show(&diagnostic.in_source(&input.name));
    }
    let command = request.command("decrypt").keys().file(&input.name).word("-o").file(&name);
    reply.part(command, format!("{}: decrypted", input.name));
    Ok(())
}
