//! Encrypting and decrypting.

use super::describe::listing;
use super::input::{self, MAX_CIPHERTEXT, MAX_PLAINTEXT, blame};
use super::keys;
use crate::command::Command;
use crate::output::{Kind, name_of};
use crate::problem::{Outcome, Problem};
use crate::reply::Reply;
use crate::request::Request;
use rsakit::diagnostic::{Advice, Code};
use rsakit::internal::keyring::{Job, Selected};
use rsakit::internal::message::{self, OutputKind, Scheme, SchemeRequest};
use rsakit::internal::{cms, decode_hex_bytes};
use rsakit::{Encoding, ErrorKind, stream};

pub fn encrypt(request: &Request, reply: &mut Reply) -> Outcome {
    let mut input = input::within(MAX_PLAINTEXT, request)?;
    let scheme = scheme(request)?;
    let keys = keys_for(&scheme, Job::Encrypt, request, reply)?;
    require_data(request)?;
    let armor = request.is_set("armor") || input.is_pasted;
    let name = name_of(scheme.output_kind(), &input.name);
    let output = reply.output(Kind::EncryptedMessage, &name);
    let outcome = match scheme {
        Scheme::Age => {
            let mut options = stream::Options::default();
            options.insecure = request.is_set("insecure");
            options.armor = armor;
            stream::encrypt_with(&keys::public_halves(&keys), &mut input, output, &options)
        }
        Scheme::Cms(mut options) => {
            options.armor = armor;
            options.content_length = Some(input.size);
            let recipients: Vec<_> = keys.iter().map(cms::Recipient::of).collect();
            cms::encrypt(&recipients, &mut input, output, &options)
        }
        Scheme::Blocks(blocks) => {
            let mut options = reply.show_all(keys[0].block_options(&blocks));
            options.encoding = armor.then_some(Encoding::Base64);
            stream::blocks::encrypt(&keys[0].public, &mut input, output, &options)
                .map(|summary| reply.show_each(&summary.diagnostics))
        }
    };
    blame(outcome, "file", &input.name, request)?;

    let command = command("encrypt", request).words(armor.then_some("--armor"));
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
    let scheme = scheme(request)?;
    let keys = keys_for(&scheme, Job::Decrypt, request, reply)?;
    let name = name_of(OutputKind::Content, &input.name);
    let output = reply.output(Kind::Message, &name);
    let outcome = if let Scheme::Blocks(blocks) = scheme {
        let options = reply.show_all(keys[0].block_options(&blocks));
        message::decrypt_blocks(&keys[0].private_key()?, &mut input, output, &options)
    } else {
        let mut options = cms::DecryptOptions::default();
        options.insecure = request.is_set("insecure");
        message::decrypt(&keys, &mut input, output, &options)
    };
    let diagnostics = blame(outcome, "file", &input.name, request);
    for diagnostic in diagnostics.map_err(|problem| at_its_cause(problem, reply))? {
        reply.show(&diagnostic.in_source(&input.name));
    }
    let command = command("decrypt", request).file(&input.name).word("-o").file(&name);
    reply.part(command, format!("{}: decrypted", input.name));
    Ok(())
}

/// Moves a failure to decrypt away from the keys, where those are not the likely cause.
fn at_its_cause(mut problem: Problem, reply: &Reply) -> Problem {
    if problem.is(&[ErrorKind::Insecure]) {
        problem.field = Some("file".into());
    } else if let Some(locked) =
        reply.source_of(Code::Locked).filter(|_| problem.is(&[ErrorKind::WrongKey]))
    {
        let advice = Advice::from(format!("it may be for {locked}, which is still locked"));
        problem.diagnostic.advice = Some(advice.and(Advice::GivePassphrase));
        problem.field = Some("passphrase".into());
    }
    problem
}

fn scheme(request: &Request) -> Outcome<Scheme> {
    let not_hex =
        || Problem::new("this is not hex", "give the bytes in hex, such as 6c6162").at("label");
    let label = request.text("label").map(|text| decode_hex_bytes(text).ok_or_else(not_hex));
    let asked_for = SchemeRequest {
        name: request.text("scheme").and_then(|name| name.parse().ok()).unwrap_or_default(),
        hash: request.parsed("hash")?,
        mgf1_hash: request.parsed("mgf1-hash")?,
        label: label.transpose()?.map(Into::into),
        encoding: None,
        insecure: request.is_set("insecure"),
    };
    asked_for.scheme().map_err(|error| Problem::from(error).at("scheme"))
}

/// There is at least one. Plain blocks take exactly one.
fn keys_for(
    scheme: &Scheme,
    job: Job,
    request: &Request,
    reply: &mut Reply,
) -> Outcome<Vec<Selected>> {
    match scheme {
        Scheme::Blocks(_) => Ok(vec![keys::one(job, request, reply)?]),
        _ => keys::all(job, request, reply),
    }
}

fn command<'a>(name: &str, request: &'a Request) -> Command<'a> {
    request.command(name).keys().options(&["scheme", "hash", "mgf1-hash", "label"])
}
