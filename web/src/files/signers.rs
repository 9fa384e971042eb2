//! Whose signature counts, as the form says it.

use super::keys;
use crate::advice::field_to_change;
use crate::command::Command;
use crate::problem::{At, Outcome, Problem};
use crate::reply::Reply;
use crate::request::Request;
use rsakit::diagnostic::{Advice, Setting};
use rsakit::internal::cms::{Roots, Trust, VerifiedMessage};
use rsakit::internal::keyring::{Job, Selected};
use rsakit::internal::message::TrustRequest;
use rsakit::internal::signature::VerifyOptions;
use rsakit::{ErrorKind, PublicKey};

pub enum Signers {
    Keys(Vec<Selected>, Vec<PublicKey>),
    Roots(Roots),
    Anyone,
}

impl Signers {
    pub fn of(request: &Request, accepts_anyone: bool, reply: &mut Reply) -> Outcome<Self> {
        let trust = TrustRequest {
            has_keys: request.has_files("key"),
            has_roots: request.has_files("root"),
            has_chain: request.has_files("chain"),
            has_crls: request.has_files("crl"),
            has_selection: request.is_set("select"),
            has_namespace: request.is_set("namespace"),
            has_name: request.is_set("name"),
            has_date: request.is_set("at"),
            trusts_anyone: accepts_anyone,
            ..TrustRequest::default()
        };
        trust.check().map_err(|error| {
            let field = error.advice().and_then(|advice| field_to_change(advice, request));
            Problem::from(error).at(field.unwrap_or("root"))
        })?;
        if accepts_anyone {
            return Ok(Self::Anyone);
        }
        if trust.has_keys {
            let selected = selected_keys(request, reply)?;
            let public = keys::public_halves(&selected);
            return Ok(Self::Keys(selected, public));
        }
        if !trust.has_roots {
            let ways = Advice::from("give the signer's key here")
                .or("for CMS give trusted roots under “More options”");
            let can_skip = request.job() == "verify attached";
            let advice =
                if can_skip { ways.or(Advice::Override(Setting::SIGNATURE_ONLY)) } else { ways };
            return Err(Problem::new("no signer is given", advice).at("key"));
        }
        let mut roots = Roots::default();
        roots.crls = keys::crls("crl", request)?;
        roots.roots = keys::bundles("root", &mut roots.crls, request, reply)?;
        roots.chain = keys::bundles("chain", &mut roots.crls, request, reply)?;
        roots.at = request.parsed("at")?;
        roots.name = request.text("name").map(Into::into);
        Ok(Self::Roots(roots))
    }

    pub fn trust(&self) -> Trust<'_> {
        match self {
            Self::Keys(_, public) => Trust::Keys(public),
            Self::Roots(roots) => Trust::Roots(roots),
            Self::Anyone => Trust::Anyone,
        }
    }

    /// What to say of a good signature. It fails if the signature does not fit what its key states.
    pub fn verdict(
        &self,
        message: &VerifiedMessage,
        request: &Request,
        reply: &mut Reply,
    ) -> Outcome<String> {
        let (selected, names_signers) = match self {
            Self::Keys(selected, _) => (&selected[..], request.is_set("any")),
            Self::Roots(_) => (&[][..], true),
            Self::Anyone => (&[][..], false),
        };
        let mismatch = message.check_algorithms(selected, request.is_set("insecure")).at("key")?;
        reply.show_each(mismatch.as_slice());
        reply.show_each(&message.diagnostics);
        Ok(message.verdict(selected, names_signers))
    }
}

fn selected_keys(request: &Request, reply: &mut Reply) -> Outcome<Vec<Selected>> {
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

pub fn options(request: &Request) -> Outcome<VerifyOptions> {
    let mut options = VerifyOptions::default();
    options.hash = request.parsed("hash")?;
    options.insecure = request.is_set("insecure");
    options.namespace = request.text("namespace").map(Into::into);
    Ok(options)
}

/// Refuses a field that would be ignored for `what`, since more would then pass than the user meant.
pub fn refuse_filled(fields: &[&str], what: &str, request: &Request) -> Outcome {
    match fields.iter().find(|field| request.is_set(field) || request.has_files(field)) {
        Some(field) => {
            Err(Problem::new(format!("this does not apply to {what}"), "empty this field")
                .at(field))
        }
        None => Ok(()),
    }
}

/// `rsakit verify` with the arguments that name the signers.
pub fn command(request: &Request) -> Command<'_> {
    let command =
        request.command("verify").keys().files("--root", "root").files("--chain", "chain");
    command.files("--crl", "crl").switches(&["any"]).options(&["name", "hash", "namespace", "at"])
}
