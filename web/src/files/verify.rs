//! Checking a signature. A signature that fails is a verdict, and not an error.

use super::input::{self, MAX_CIPHERTEXT, read_small};
use super::keys;
use crate::advice::field_to_change;
use crate::command::Command;
use crate::output::{Kind, name_of};
use crate::problem::{At, Outcome, Problem};
use crate::reply::{Part, Reply};
use crate::request::Request;
use rsakit::ErrorKind;
use rsakit::diagnostic::Advice;
use rsakit::internal::cms::{self, Roots, Trust, VerifiedMessage};
use rsakit::internal::keyring::{Job, Selected};
use rsakit::internal::message::{self, OutputKind, TrustRequest};
use rsakit::internal::signature::VerifyOptions;

pub fn detached(request: &Request, reply: &mut Reply) -> Outcome {
    let mut input = request.file("file")?;
    let name = input.name.clone();
    let mut signature_file = request.file("signature")?;
    let signature = read_small(&mut signature_file, "signature", "signature")?;
    let command = command(request).word("-s").file(&signature_file.name).file(&name);
    let outcome = check(&name, request, reply, |trust, options| {
        match message::verify(trust, &mut input, &signature, options) {
            Err(error)
                if matches!(
                    error.kind(),
                    ErrorKind::Read | ErrorKind::BadSignature | ErrorKind::WrongKeySize
                ) =>
            {
                Err(error).about("file", &name)
            }
            outcome => outcome.about("signature", &signature_file.name),
        }
    });
    reply.verdict("signature", Part::new(command, ""), outcome.map(|(verdict, _)| verdict))
}

/// The content is written only after the signature has been verified.
pub fn attached(request: &Request, reply: &mut Reply) -> Outcome {
    let mut input = input::within(MAX_CIPHERTEXT, request)?;
    let name = input.name.clone();
    let content_name = name_of(OutputKind::Content, &name);
    let command = command(request).word("--attached").file(&name).word("-o").file(&content_name);
    let outcome = check(&name, request, reply, |trust, options| {
        cms::verify_attached(trust, &mut input, options).about("file", &name)
    });
    let outcome = outcome.map(|(verdict, content)| {
        reply.output(Kind::Message, &content_name).holding(&content);
        verdict
    });
    reply.verdict("signature", Part::new(command, ""), outcome)
}

fn command(request: &Request) -> Command<'_> {
    let command =
        request.command("verify").keys().files("--root", "root").files("--chain", "chain");
    command.switches(&["any"]).options(&["hash", "namespace", "at"])
}

/// Gives `verify` the signers that the form trusts, and returns the verdict on the file called `name`,
/// with any content that it carries.
fn check(
    name: &str,
    request: &Request,
    reply: &mut Reply,
    verify: impl FnOnce(Trust, &VerifyOptions) -> Outcome<VerifiedMessage>,
) -> Outcome<(String, Vec<u8>)> {
    let mut options = VerifyOptions::default();
    options.hash = request.parsed("hash")?;
    options.insecure = request.is_set("insecure");
    options.namespace = request.text("namespace").map(Into::into);
    let has_roots = !request.files("root").is_empty();
    let trust = TrustRequest {
        has_keys: !request.files("key").is_empty(),
        has_roots,
        has_chain: !request.files("chain").is_empty(),
        has_selection: request.is_set("select"),
        has_namespace: request.is_set("namespace"),
        ..TrustRequest::default()
    };
    trust.check().map_err(|error| {
        let field = error.advice().and_then(|advice| field_to_change(advice, request));
        Problem::from(error).at(field.unwrap_or("root"))
    })?;
    let keys = if has_roots { Vec::new() } else { signers(request, reply)? };
    let message = if has_roots {
        let mut roots = Roots::default();
        roots.roots = keys::bundles("root", &mut roots.crls, request, reply)?;
        roots.chain = keys::bundles("chain", &mut roots.crls, request, reply)?;
        roots.at = request.parsed("at")?;
        verify(Trust::Roots(&roots), &options)?
    } else {
        verify(Trust::Keys(&keys::public_halves(&keys)), &options)?
    };
    reply.show_each(message.check_algorithms(&keys, options.insecure).at("key")?.as_slice());
    reply.show_each(&message.diagnostics);
    let verdict = message.verdict(&keys, has_roots || request.is_set("any"));
    Ok((format!("{name}: {verdict}"), message.content))
}

fn signers(request: &Request, reply: &mut Reply) -> Outcome<Vec<Selected>> {
    // One principal of `allowed_signers` may have several keys.
    if request.is_set("any") || request.is_set("select") {
        return keys::all(Job::Verify, request, reply);
    }
    let signer = keys::one(Job::Verify, request, reply).map_err(|mut problem| {
        if problem.is(&[ErrorKind::AmbiguousKey]) {
            problem.diagnostic.advice = Some(Advice::SelectKey.or(Advice::AcceptAnySigner));
        }
        problem
    })?;
    Ok(vec![signer])
}
