//! Putting a key and its certificates into a PKCS#12 file, and taking certificates out of any file.

use super::{from_any_source, placed};
use crate::files::describe::listing;
use crate::files::keys;
use crate::output::{Kind, stem_of};
use crate::problem::{At, Outcome, Problem};
use crate::reply::Reply;
use crate::request::Request;
use rsakit::internal::cert::{self, Certificate, ConvertOptions, Pkcs12Options};
use rsakit::internal::keyfile::Passphrase;
use rsakit::internal::keyring::{Job, Keyring};

pub fn export(request: &Request, reply: &mut Reply) -> Outcome {
    let source = request.file("key")?.name;
    let file = keys::keyring(Job::Private, request)?;
    let key = keys::one_in(&file, Job::Private, request, reply)?.private_key()?;
    let added = keys::certificates("cert", request)?;
    let certificates = file.certificates_to_export(key.public_key(), &added).at("key")?;
    if request.raw("new-passphrase") != request.raw("again") {
        return Err(Problem::new("the two passphrases differ", "type them again").at("again"));
    }
    let mut options = Pkcs12Options::default();
    options.passphrase = request.raw("new-passphrase").map(Passphrase::new);
    options.may_be_unprotected = request.is_set("no-passphrase");
    options.legacy = request.is_set("legacy");
    options.name = request.text("comment").map(String::from);
    let bytes = placed(cert::write_pkcs12(&key, &certificates, &options), "key", request)?;

    let name = reply.output(Kind::KeyStore, &format!("{}.p12", stem_of(&source))).holding(&bytes);
    let (protection, flag) = match options.passphrase {
        Some(_) => ("protected", "--new-passphrase"),
        None => ("unprotected", "--no-passphrase"),
    };
    let chain = cert::chain_of(key.public_key(), &certificates).at("cert")?;
    if chain.is_empty() {
        reply.note(
            "the file has no certificate, and a browser imports a key only with its certificate",
        );
    }
    let lines = [format!("{}-bit private key", key.public_key().bits())]
        .into_iter()
        .chain(chain.iter().map(line_for));
    let answer = listing(format!("{name}: PKCS#12, {protection}; keep it secret"), lines);
    let command = request.command("key convert").file(&source).words(["--format", "pkcs12"]);
    let command = command.files("--cert", "cert").options(&["select", "comment"]);
    reply.part(command.switches(&["legacy", "insecure"]).words([flag, "-o"]).file(&name), answer);
    Ok(())
}

pub fn convert(request: &Request, reply: &mut Reply) -> Outcome {
    let mut command = request.command("cert convert");
    let mut certificates = Vec::new();
    for input in request.needed_files("file")? {
        command = command.file(&input.name);
        certificates.extend(from_any_source(input, request, Keyring::certificates)?);
    }
    let mut options = ConvertOptions::default();
    options.only_leaf = request.is_set("leaf");
    options.der = request.is_set("der");
    options.insecure = request.is_set("insecure");
    let bytes = cert::convert(&certificates, &options).at("file")?;
    let written = Keyring::of_certificate_file("the result", &bytes)?.certificates()?;

    // It is named after the leaf's file, with a word that keeps the two apart.
    let leaf = certificates.iter().find(|one| Some(*one) == written.first());
    let source = leaf.and_then(Certificate::source).unwrap_or_default();
    let content = if written.len() == 1 { "cert" } else { "chain" };
    let extension = if options.der { "der" } else { "pem" };
    let wanted = format!("{}-{content}.{extension}", stem_of(source));
    let name = reply.output(Kind::Certificate, &wanted).holding(&bytes);
    let answer =
        listing(format!("{name}: {}", extension.to_uppercase()), written.iter().map(line_for));
    reply.part(command.switches(&["leaf", "der", "insecure"]).word("-o").file(&name), answer);
    Ok(())
}

fn line_for(certificate: &Certificate) -> String {
    format!("certificate of {}, until {}", certificate.subject(), certificate.not_after().date())
}
