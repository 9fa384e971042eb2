//! Making or extending a certificate revocation list (CRL).

use super::{described, placed};
use crate::files::keys::{self, from_certificate_file};
use crate::output::{Kind, stem_of};
use crate::problem::Outcome;
use crate::reply::Reply;
use crate::request::Request;
use rsakit::internal::cert::{self, RevokeOptions};
use rsakit::internal::keyring::{Job, Keyring};

const NEW_LIST: &str = "this list revokes only these certificates; if the CA has an earlier list, give \
                        that under “The CA's last list”, or what it revoked counts as valid again";

pub fn revoke(request: &Request, reply: &mut Reply) -> Outcome {
    let previous = request.files("crl").pop();
    // With no certificate, the last list is only renewed.
    let inputs =
        if previous.is_some() { request.files("file") } else { request.needed_files("file")? };
    let mut command = request.command("cert revoke");
    let mut certificates = Vec::new();
    for input in inputs {
        command = command.file(&input.name);
        certificates.push(from_certificate_file(input, "file", request, Keyring::leaf)?);
    }
    let issuer_name = request.file("issuer")?.name;
    let issuer = keys::certificates("issuer", request)?;
    let key = keys::one(Job::Private, request, reply)?.private_key()?;
    let mut options = RevokeOptions::default();
    if let Some(input) = previous {
        options.previous = Some(from_certificate_file(input, "crl", request, Keyring::only_crl)?);
    }
    options.days = request.count("days")?.unwrap_or(options.days);
    options.insecure = request.is_set("insecure");
    let revoked = placed(cert::revoke(&certificates, &issuer, &key, &options), "file", request)?;

    let output = reply.output(Kind::RevocationList, &format!("{}.crl", stem_of(&issuer_name)));
    let name = output.holding(&revoked.crl.to_pem());
    reply.show_each(&revoked.diagnostics);
    if options.previous.is_none() {
        reply.note(NEW_LIST);
    }
    let command =
        command.keys().files("--issuer", "issuer").files("--crl", "crl").options(&["days"]);
    reply.part(
        command.word("-o").file(&name),
        described(&name, "CRL", revoked.crl.describe().lines()),
    );
    Ok(())
}
