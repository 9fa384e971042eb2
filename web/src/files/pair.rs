//! Making a key pair, and writing the public half of a key.

use super::keys;
use crate::output::{Kind, stem_of};
use crate::problem::{At, Outcome, Problem};
use crate::reply::Reply;
use crate::request::Request;
use rsakit::internal::keyfile::{self, Format, Passphrase, WriteOptions};
use rsakit::internal::keyring::Job;
use rsakit::internal::lab::speed;
use rsakit::keygen;
use std::time::Duration;

const NOT_FOR_AGE: &str = "age cannot read a PKCS#8 key that has a passphrase; if you will decrypt \
                           with age, set “Format” to “OpenSSH” and generate again";

/// Writes the private key, and then the public key.
pub fn generate(request: &Request, reply: &mut Reply) -> Outcome {
    let name = reply.unused_name(wanted_name(request)?, "");
    if request.raw("passphrase") != request.raw("again") {
        return Err(Problem::new("the two passphrases differ", "type them again").at("again"));
    }
    let (private_format, public_format, ending) = match request.text("format") {
        Some("openssh") => (Format::OpenSsh, Format::OpenSsh, ""),
        _ => (Format::Pkcs8, Format::Spki, ".pem"),
    };
    let mut options = WriteOptions::new(private_format);
    options.passphrase = request.raw("passphrase").map(Passphrase::new);
    options.check_for_private().at("passphrase")?;
    let key = keygen::generate(request.count("bits")?.unwrap_or_default() as usize).at("bits")?;
    let (private, public) = (format!("{name}{ending}"), format!("{name}.pub{ending}"));
    reply
        .output(Kind::PrivateKey, &private)
        .holding(&keyfile::write_private(&key, &options).at("passphrase")?);
    let key = key.public_key();
    reply
        .output(Kind::PublicKey, &public)
        .holding(&keyfile::write_public(key, &WriteOptions::new(public_format))?);

    let is_protected = options.passphrase.is_some();
    if is_protected && private_format == Format::Pkcs8 {
        reply.note(NOT_FOR_AGE);
    }
    let command = request.command("keygen").file(&name).options(&["bits", "format"]);
    reply.part(
        command.words(is_protected.then_some("--new-passphrase")),
        format!(
            "{private}: {}-bit private key, {}; keep it secret\n{public}: public key {}",
            key.bits(),
            if is_protected { "protected" } else { "unprotected" },
            key.fingerprint()
        ),
    );
    Ok(())
}

fn wanted_name(request: &Request) -> Outcome<&str> {
    let wanted = request.text("name").unwrap_or_default().trim_end_matches(".pem");
    if wanted.is_empty() || wanted.contains(['/', '\\']) {
        let hint = "type a name without slashes, such as alice";
        return Err(Problem::new("this is not a valid name for a key pair", hint).at("name"));
    }
    Ok(wanted)
}

pub fn export(request: &Request, reply: &mut Reply) -> Outcome {
    let is_chosen = |format: &Format| request.text("format") == Some(format.name());
    let format = WriteOptions::PUBLIC_FORMATS.into_iter().find(is_chosen).unwrap_or(Format::Spki);
    let source = request.file("key")?.name;
    let keys = match format {
        Format::JwkSet => keys::all(Job::Publish, request, reply)?,
        _ => vec![keys::one(Job::Public, request, reply)?],
    };
    let mut options = WriteOptions::keeping(&keys[0], format);
    let encoding = request.text("encoding");
    options.der = encoding == Some("der");
    options.one_line = encoding == Some("one-line");
    options.check_for_public().at("encoding")?;
    for key in &keys {
        reply.show_each(options.check_restriction(&key.public).as_slice());
    }
    let ending = match format {
        Format::OpenSsh => "pub".into(),
        _ if options.der => "pub.der".into(),
        _ if options.one_line => "pub.txt".into(),
        Format::Spki => "pub.pem".into(),
        Format::Pkcs1 => "pkcs1.pub.pem".into(),
        _ => format!("pub.{}", format.name()),
    };
    let name = format!("{}.{ending}", stem_of(&source).trim_end_matches(".pub"));
    let bytes = match format {
        Format::JwkSet => reply.show_all(keyfile::write_key_set(&keys, None).at("key")?),
        _ => keyfile::write_public(&keys[0].public, &options).at("format")?,
    };
    reply.output(Kind::PublicKey, &name).holding(&bytes);

    let command = request.command("key public").file(&source).options(&["select", "format"]);
    let command = command.switches(&["skip-unusable", "insecure"]);
    let lines = keys.iter().map(|key| format!("{name}: public key {}", key.public.fingerprint()));
    reply.part(
        command.words(encoding.map(|encoding| format!("--{encoding}"))).word("-o").file(&name),
        lines.collect::<Vec<_>>().join("\n"),
    );
    Ok(())
}

/// For the benchmark: operations per second, for one operation of `rsakit speed`.
pub fn speed(request: &Request, reply: &mut Reply) -> Outcome {
    let key = speed::key(request.count("bits")?.unwrap_or_default() as usize)?;
    let duration = Duration::from_secs(request.count("seconds")?.unwrap_or_default().into());
    let unknown = |_| Problem::new("there is no such operation", "choose one from the list");
    let operation: speed::Operation = request.needed_text("operation")?.parse().map_err(unknown)?;
    let rate = operation.rate(&key, duration)?;
    reply.data.insert("rate".into(), rate.into());
    Ok(())
}
