//! Making requests and certificates.

use super::{described, placed};
use crate::command::Command;
use crate::files::keys::{self, from_certificate_file};
use crate::output::{Kind, stem_of};
use crate::problem::{At, Outcome};
use crate::reply::Reply;
use crate::request::Request;
use rsakit::internal::cert::{self, Issued, Name, Options};
use rsakit::internal::keyring::{Job, Keyring};

/// A request, or a self-signed certificate.
pub fn make(request: &Request, reply: &mut Reply) -> Outcome {
    let key = keys::one(Job::Private, request, reply)?.private_key()?;
    let subject: Name = request.needed_text("subject")?.parse().at("subject")?;
    let key_name = request.file("key")?.name;
    let mut options = options(request)?;
    if request.text("kind") == Some("request") {
        let made = placed(cert::request(&key, &subject, &options), "subject", request)?;
        let output = reply.output(Kind::Request, &format!("{}.csr", stem_of(&key_name)));
        let name = output.holding(&made.to_pem());
        let command = request.command("cert request").keys().options(&["subject", "san"]);
        reply.part(
            command.word("-o").file(&name),
            described(&name, "request", made.describe().lines()),
        );
        return Ok(());
    }
    options.is_ca = request.text("kind") == Some("ca");
    let issued = placed(cert::self_signed(&key, &subject, &options), "subject", request)?;
    let command = request.command("cert create").keys().options(&["subject", "san", "days"]);
    offer(issued, &key_name, command.words(options.is_ca.then_some("--ca")), reply);
    Ok(())
}

pub fn issue(request: &Request, reply: &mut Reply) -> Outcome {
    let input = request.file("file")?;
    let name = input.name.clone();
    let asked = from_certificate_file(input, "file", request, Keyring::only_request)?;
    request.needed_files("issuer")?;
    let issuer = keys::certificates("issuer", request)?;
    let key = keys::one(Job::Private, request, reply)?.private_key()?;
    let issued = placed(cert::issue(&asked, &issuer, &key, &options(request)?), "file", request)?;
    let command = request.command("cert issue").file(&name).keys().files("--issuer", "issuer");
    offer(issued, &name, command.options(&["san", "days"]).switches(&["ca"]), reply);
    Ok(())
}

fn options(request: &Request) -> Outcome<Options> {
    let mut options = Options::default();
    let names = request.text("san").into_iter().flat_map(|names| names.split(','));
    options.alt_names =
        names.map(|name| name.trim().parse()).collect::<Result<_, _>>().at("san")?;
    options.days = request.count("days")?.unwrap_or(options.days);
    options.is_ca = request.is_set("ca");
    options.insecure = request.is_set("insecure");
    Ok(options)
}

/// Offers a new certificate for saving, under a name like that of `source`.
fn offer(issued: Issued, source: &str, command: Command, reply: &mut Reply) {
    let output = reply.output(Kind::Certificate, &format!("{}.crt", stem_of(source)));
    let name = output.holding(&issued.certificate.to_pem());
    reply.show_each(&issued.diagnostics);
    let answer = described(&name, "certificate", issued.certificate.describe().lines());
    reply.part(command.word("-o").file(&name), answer);
}
