//! Signing.

use super::input::{self, MAX_PLAINTEXT, blame};
use super::keys;
use crate::output::{Kind, name_of};
use crate::problem::{Outcome, Problem};
use crate::reply::Reply;
use crate::request::Request;
use rsakit::Encoding;
use rsakit::internal::keyring::{Job, SignRequest};
use rsakit::internal::message::{self, CmsRequest, OutputKind};
use rsakit::internal::signature::{self, Scheme};

pub fn sign(request: &Request, reply: &mut Reply) -> Outcome {
    let is_attached = request.is_set("attached");
    let is_cms = is_attached || request.text("scheme").is_some_and(|name| name.starts_with("cms"));
    let mut input = input::within(if is_attached { MAX_PLAINTEXT } else { u64::MAX }, request)?;
    if !is_cms && !request.files("cert").is_empty() {
        let hint = "remove it, or set “Scheme” to “cms”";
        return Err(Problem::new("only a CMS signature carries a certificate", hint).at("cert"));
    }
    if is_attached && request.text("scheme") == Some(Scheme::Ssh.name()) {
        let hint = "set “Scheme” to “pss”, or untick “Attach the message”";
        return Err(Problem::new("an SSH signature cannot carry its message", hint).at("scheme"));
    }
    let keyring = keys::keyring(Job::Sign, request)?;
    let key = keys::one_in(&keyring, Job::Sign, request, reply)?;
    let options = reply.show_all(key.sign_options(&asked_for(request, is_cms)?, None));
    let as_text = request.is_set("armor") || input.is_pasted;
    let kind = if is_attached { OutputKind::CmsMessage } else { OutputKind::Signature };
    let name = name_of(kind, &input.name);

    let output =
        reply.output(if is_attached { Kind::SignedMessage } else { Kind::Signature }, &name);

    let mut command = request.command("sign").keys().options(&["scheme", "hash", "namespace"]);
    let outcome = if is_cms {
        let mut cms = CmsRequest::default();
        cms.signature = options;
        cms.certificates = keys::certificates("cert", request)?;
        cms.is_attached = is_attached;
        cms.armor = as_text;
        command = command.switches(&["attached"]).files("--cert", "cert");
        command = command.words(as_text.then_some("--armor"));
        let length = Some(input.size);
        message::sign_cms(&keyring, &key, &cms, &mut input, length, output)
    } else {
        // An SSH signature is text already.
        let is_encoded = as_text && request.text("scheme") != Some(Scheme::Ssh.name());
        let encoding = if is_encoded { Encoding::Base64 } else { Encoding::Raw };
        command = command.words(is_encoded.then_some("--encoding=base64"));
        signature::sign_with(&key.private_key()?, &mut input, &options).map(|signed| {
            output.holding(&encoding.encode(&signed));
        })
    };
    blame(outcome, "file", &input.name, request)?;
    reply.part(command.file(&input.name), format!("{}: signed with {}", input.name, key.name()));
    Ok(())
}

fn asked_for(request: &Request, is_cms: bool) -> Outcome<SignRequest> {
    let mut asked_for =
        if is_cms { SignRequest::for_cms_or_token() } else { SignRequest::default() };
    let padding = request.text("scheme").map(|name| name.trim_start_matches("cms-"));
    asked_for.scheme = [Scheme::Pss, Scheme::Pkcs1, Scheme::Ssh]
        .into_iter()
        .find(|scheme| padding == Some(scheme.name()));
    asked_for.options.hash = request.parsed("hash")?;
    asked_for.options.insecure = request.is_set("insecure");
    asked_for.options.namespace = request.text("namespace").map(Into::into);
    Ok(asked_for)
}
