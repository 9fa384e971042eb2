//! Verifying a certificate's chain.

use super::placed;
use crate::files::describe::listing;
use crate::files::keys::{self, from_certificate_file};
use crate::problem::Outcome;
use crate::reply::{Part, Reply};
use crate::request::Request;
use rsakit::internal::cert::VerifyOptions;

pub fn verify(request: &Request, reply: &mut Reply) -> Outcome {
    let input = request.file("file")?;
    let name = input.name.clone();
    let mut options = VerifyOptions::default();
    request.needed_files("root")?;
    let intermediates = keys::bundles("chain", &mut options.crls, request, reply)?;
    let roots = keys::bundles("root", &mut options.crls, request, reply)?;
    options.crls.extend(keys::crls("crl", request)?);
    options.name = request.parsed("name")?;
    options.at = request.parsed("at")?;
    options.partial_chain = request.is_set("partial-chain");
    options.insecure = request.is_set("insecure");

    // A file with no readable certificate gets no verdict.
    let verified = from_certificate_file(input, "file", request, |file| {
        file.certificates()?;
        Ok(file.verify_certificate(&intermediates, &roots, &options))
    })?;
    let outcome = placed(verified, "file", request).map(|verified| {
        reply.show_each(&verified.diagnostics);
        let purpose = options.name.map_or(String::new(), |name| format!(" for {name}"));
        let path = listing(format!("{name}: valid{purpose}"), verified.lines());
        format!("{path}\n{}", verified.revocation_note())
    });
    let command = request.command("cert verify").file(&name).files("--root", "root");
    let command = command.files("--chain", "chain").files("--crl", "crl").options(&["name", "at"]);
    let command = command.switches(&["partial-chain", "insecure"]);
    reply.verdict("certificate", Part::new(command, ""), outcome)
}
