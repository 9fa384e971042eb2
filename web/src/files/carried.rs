//! Signatures that carry their message: CMS, tokens and recoverable blocks. The message is offered only
//! after the signature has been checked.

use super::input::{self, MAX_CIPHERTEXT, read_small};
use super::signers::{self, Signers};
use super::{describe::listing, keys};
use crate::output::{Kind, name_of};
use crate::problem::{At, Outcome};
use crate::reply::{Part, Reply};
use crate::request::Request;
use rsakit::internal::cms;
use rsakit::internal::keyring::Job;
use rsakit::internal::message::{self, OutputKind, jws};

pub fn open(request: &Request, reply: &mut Reply) -> Outcome {
    if request.is_set("recover") {
        return recover(request, reply);
    }
    let mut input = input::within(MAX_CIPHERTEXT, request)?;
    let name = input.name.clone();
    let content_name = name_of(OutputKind::Content, &name);
    let accepts_anyone = request.is_set("signature-only");
    let outcome = Signers::of(request, accepts_anyone, reply).and_then(|signers| {
        let options = signers::options(request)?;
        let message =
            cms::verify_attached(signers.trust(), &mut input, &options).about("file", &name)?;
        let verdict = signers.verdict(&message, request, reply)?;
        reply.output(Kind::Message, &content_name).holding(&message.content);
        Ok(format!("{name}: {verdict}"))
    });

    let command = signers::command(request).word("--attached").switches(&["signature-only"]);
    let part = Part::new(command.file(&name).word("-o").file(&content_name), "");
    match outcome {
        // Anyone can make such a message, so it does not look like a good verdict.
        Ok(answer) if accepts_anyone => {
            reply.parts.push(part.saying("Who signed this message was not checked", answer));
            Ok(())
        }
        outcome => reply.verdict("signature", part, outcome),
    }
}

/// The data in a block that was made with the private key.
fn recover(request: &Request, reply: &mut Reply) -> Outcome {
    let mut input = request.file("file")?;
    let block = read_small(&mut input, "file", "signature")?;
    let options = signers::options(request)?;
    let signer = keys::one(Job::Verify, request, reply)?;
    signer.check_recoverable(options.insecure).at("key")?;
    let content_name = name_of(OutputKind::Content, &input.name);
    let outcome = message::recover(&signer.public, &block, true, &options).map(|data| {
        reply.output(Kind::Message, &content_name).holding(&data);
        format!("{}: made with {}", input.name, signer.name())
    });
    let command = request.command("verify").keys().words(["--recover", "-s"]).file(&input.name);
    let part = Part::new(command.word("-o").file(&content_name), "");
    reply.verdict("signature", part, outcome.about("file", &input.name))
}

/// Checks the token in `field`, and lists its claims if it is valid.
pub fn token(field: &str, request: &Request, reply: &mut Reply) -> Outcome {
    let mut input = request.file(field)?;
    let text = read_small(&mut input, field, "token")?;
    signers::refuse_filled(
        &["root", "chain", "crl", "name", "hash", "namespace"],
        "a token",
        request,
    )?;
    let mut expected = jws::Expected::default();
    expected.at = request.parsed("at")?;
    expected.audience = request.text("audience").map(Into::into);
    expected.issuer = request.text("issuer").map(Into::into);
    let mut options = jws::Options::default();
    if request.is_set("signature-only") {
        signers::refuse_filled(&["audience", "issuer"], "a check of the signature alone", request)?;
    }
    options.claims = (!request.is_set("signature-only")).then_some(expected);
    options.any_key = request.is_set("any");
    options.insecure = request.is_set("insecure");

    let outcome = keys::all(Job::Verify, request, reply).and_then(|signers| {
        let keys: Vec<_> = signers.iter().map(jws::Key::of).collect();
        let token = input::blame(jws::verify(&keys, &text, &options), field, &input.name, request)?;
        let verdict = token.verdict(&signers[token.signer], &options);
        Ok(listing(format!("{}: {verdict}", input.name), token.lines()))
    });
    let command = request.command("verify").keys().switches(&["any", "signature-only"]);
    let command = command.options(&["audience", "issuer", "at"]).word("--jws").file(&input.name);
    reply.verdict("token", Part::new(command, ""), outcome)
}
