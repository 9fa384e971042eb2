//! Encrypting and decrypting.

use super::describe::listing;
use super::input::{self, MAX_CIPHERTEXT, MAX_PLAINTEXT, blame};
use super::keys;
use crate::problem::Outcome;
use crate::reply::Reply;
use crate::request::Request;
use crate::worker::Output;
use rsakit::diagnostic::{Advice, Diagnostic, Level};
use rsakit::keyring::{Job, KeyFile};
use rsakit::{message, stream};

pub fn encrypt(request: &Request, reply: &mut Reply) -> Outcome {
    let mut input = input::within(MAX_PLAINTEXT, request)?;
    let keys = keys::all(Job::Encrypt, request, reply)?;
    caution_if_key(request, reply)?;
    let name = format!("{}.age", input.name);
    let mut options = stream::Options::default();
    options.armor = request.is_set("armor") || input.is_pasted;
    let output = Output::starting_with(&name, &[]);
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

fn caution_if_key(request: &Request, reply: &mut Reply) -> Outcome {
    let mut input = request.file("file")?;
    let bytes = input::read_small(&mut input, "file", "key");
    if bytes.is_ok_and(|bytes| KeyFile::parse(&bytes).is_ok_and(|file| file.is_only_public())) {
        let message = format!("{} is a key, but is encrypted as data", input.name);
        let caution = Diagnostic::new(Level::Caution, "key-as-data".into(), message);
        reply.show(&caution.with_advice(Advice::GiveAsKey));
    }
    Ok(())
}

pub fn decrypt(request: &Request, reply: &mut Reply) -> Outcome {
    let mut input = input::within(MAX_CIPHERTEXT, request)?;
    let keys = keys::all(Job::Decrypt, request, reply)?;
    let name = name_of_content(&input.name);
    let outcome = message::decrypt(&keys, &mut input, Output::starting_with(&name, &[]));
    for diagnostic in blame(outcome, &input.name, request)? {
        reply.show(&diagnostic.in_source(&input.name));
    }
    let command = request.command("decrypt").keys().file(&input.name).word("-o").file(&name);
    reply.part(command, format!("{}: decrypted", input.name));
    Ok(())
}

/// The name under which to save what an encrypted or signed file carries.
pub fn name_of_content(name: &str) -> String {
    let is_ours = |ending: &str| ["age", "p7m", "cms", "jwe"].contains(&&ending.to_lowercase()[..]);
    match name.rsplit_once('.') {
        Some((stem, ending)) if is_ours(ending) && !stem.is_empty() => stem.into(),
        _ => format!("{name}.opened"),
    }
}
