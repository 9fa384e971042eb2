//! Showing, making and verifying certificates.

use crate::advice::field_to_change;
use crate::command::Command;
use crate::files::describe::listing;
use crate::files::keys::{self, from_certificate_file};
use crate::output::{Kind, stem_of};
use crate::problem::{At, Outcome, Problem};
use crate::reply::{Part, Reply};
use crate::request::Request;
use rsakit::ErrorKind;
use rsakit::internal::cert::{self, Description, Issued, Name, Options, VerifyOptions};
use rsakit::internal::keyring::{Job, Keyring};

pub const JOBS: &[(&str, crate::Handler)] =
    &[("cert show", show), ("cert make", make), ("cert issue", issue), ("cert verify", verify)];

fn described(name: &str, description: &Description) -> String {
    let lines =
        description.lines().into_iter().map(|(label, value)| format!("{label:<12} {value}"));
    listing(format!("{name}: {}", description.kind()), lines)
}

/// A file that fails does not stop the others.
pub fn show(request: &Request, reply: &mut Reply) -> Outcome {
    for input in request.needed_files("file")? {
        let name = input.name.clone();
        let command = request.command("cert show").file(&name);
        match from_certificate_file(input, "file", request, Keyring::descriptions) {
            Ok(selection) => {
                let all = reply.show_all(selection);
                let texts: Vec<_> = all.iter().map(|one| described(&name, one)).collect();
                reply.part(command, texts.join("\n\n"));
            }
            Err(problem) => {
                reply.refusal("This file cannot be shown", Part::new(command, ""), &problem)
            }
        }
    }
    Ok(())
}

/// A request, or a self-signed certificate.
pub fn make(request: &Request, reply: &mut Reply) -> Outcome {
    let key = keys::one(Job::Private, request, reply)?.private_key()?;
    let subject: Name = request.needed_text("subject")?.parse().at("subject")?;
    let key_name = request.file("key")?.name;
    let mut options = options(request)?;
    if request.text("kind") == Some("request") {
        let made = cert::request(&key, &subject, &options).at("key")?;
        let name = reply
            .output(Kind::Request, &format!("{}.csr", stem_of(&key_name)))
            .holding(&made.to_pem());
        let command = request.command("cert request").keys().options(&["subject", "san"]);
        reply.part(command.word("-o").file(&name), described(&name, &made.describe()));
        return Ok(());
    }
    options.is_ca = request.text("kind") == Some("ca");
    let issued =
        at_advised_field(cert::self_signed(&key, &subject, &options), request).at("key")?;
    let command = request.command("cert create").keys().options(&["subject", "san", "days"]);
    offer(issued, &key_name, command.words(options.is_ca.then_some("--ca")), reply);
    Ok(())
}

pub fn issue(request: &Request, reply: &mut Reply) -> Outcome {
    let input = request.file("file")?;
    let name = input.name.clone();
    let [asked] = &from_certificate_file(input, "file", request, Keyring::requests)?[..] else {
        let hint = "give each request in a file of its own";
        return Err(Problem::new("the file holds several requests", hint)).about("file", &name);
    };
    request.needed_files("issuer")?;
    let issuer = keys::certificates("issuer", request)?;
    let key = keys::one(Job::Private, request, reply)?.private_key()?;
    let issued =
        match at_advised_field(cert::issue(asked, &issuer, &key, &options(request)?), request) {
            Err(problem) if problem.is(&[ErrorKind::BadSignature, ErrorKind::Unsupported]) => {
                Err(problem).about("file", &name)
            }
            Err(problem) if problem.is(&[ErrorKind::Insecure]) => Err(problem.at("issuer")),
            outcome => outcome.at("key"),
        }?;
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

/// An error whose advice is to change a field, such as the number of days, belongs to that field.
fn at_advised_field(made: rsakit::Result<Issued>, request: &Request) -> Outcome<Issued> {
    made.map_err(|error| {
        let field = error.advice().and_then(|advice| field_to_change(advice, request));
        Problem { field: field.map(String::from), ..error.into() }
    })
}

/// Offers a new certificate for saving, under a name like that of `source`.
fn offer(issued: Issued, source: &str, command: Command, reply: &mut Reply) {
    let output = reply.output(Kind::Certificate, &format!("{}.crt", stem_of(source)));
    let name = output.holding(&issued.certificate.to_pem());
    reply.show_each(&issued.diagnostics);
    reply.part(command.word("-o").file(&name), described(&name, &issued.certificate.describe()));
}

pub fn verify(request: &Request, reply: &mut Reply) -> Outcome {
    let name = request.file("file")?.name;
    request.needed_files("root")?;
    let mut options = VerifyOptions::default();
    let intermediates = keys::bundles("chain", &mut options.crls, request, reply)?;
    let roots = keys::bundles("root", &mut options.crls, request, reply)?;
    options.name = request.parsed("name")?;
    options.at = request.parsed("at")?;
    options.insecure = request.is_set("insecure");

    let verify = |file: &Keyring| file.verify_certificate(&intermediates, &roots, &options);
    let outcome =
        from_certificate_file(request.file("file")?, "file", request, verify).map(|verified| {
            reply.show_each(&verified.diagnostics);
            let purpose = options.name.map_or(String::new(), |name| format!(" for {name}"));
            let path = listing(format!("{name}: valid{purpose}"), verified.lines());
            format!("{path}\n{}", verified.revocation_note())
        });
    let command = request.command("cert verify").file(&name).files("--root", "root");
    let command =
        command.files("--chain", "chain").options(&["name", "at"]).switches(&["insecure"]);
    reply.verdict("certificate", Part::new(command, ""), outcome)
}
