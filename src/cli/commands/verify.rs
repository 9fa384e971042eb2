use super::signed::{SCHEMES, messages, signature_path};
use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome, worst_of};
use crate::io::input::{is_dash, name_of};
use crate::io::key_sets::Found;
use crate::io::output::Content;
use crate::io::report::{print, print_json};
use crate::io::values::{self, RARE, one_of};
use crate::system::terminal::escaped;
use rsakit::keyfile::Job;
use rsakit::signature::{self, Scheme, Verified, VerifyOptions, jws};
use rsakit::{ErrorKind, Hash, PublicKey};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

const PINS: [&str; 7] =
    ["scheme", "hash", "salt_length", "mgf1_hash", "namespace", "digest", "files"];

/// Check signatures, and explain the ones that fail
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit verify -k alice.pub.pem report.pdf")]
pub struct Verify {
    /// The signer's public key or certificate; with --any, also a list or a folder, and may be repeated
    #[arg(short, long = "key", required = true, value_name = "KEY")]
    keys: Vec<PathBuf>,
    /// The signature: raw, base64, hex or SSH's [default: FILE.sig]
    #[arg(short, long)]
    signature: Option<PathBuf>,
    /// Accept a signature by any of the keys, and say whose it is
    #[arg(long)]
    any: bool,
    /// Check a JWS or JWT, and print its payload
    #[arg(long, value_name = "TOKEN_FILE", conflicts_with_all = PINS, conflicts_with_all = ["signature", "recover"])]
    jws: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// What was signed
    #[arg(default_value = "-", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Accept only this scheme
    #[arg(long, value_parser = one_of(&SCHEMES, Scheme::name), help_heading = RARE, hide_short_help = true)]
    scheme: Option<Scheme>,
    /// Accept only this hash; sha1 is accepted in no other way
    #[arg(long, value_parser = values::hash, help_heading = RARE, hide_short_help = true)]
    hash: Option<Hash>,
    /// Accept only a PSS salt of this many bytes
    #[arg(long, value_name = "N", help_heading = RARE, hide_short_help = true)]
    salt_length: Option<usize>,
    /// Accept only this hash in the mask of PSS
    #[arg(long, value_name = "HASH", value_parser = values::hash, help_heading = RARE, hide_short_help = true)]
    mgf1_hash: Option<Hash>,
    /// Accept only an SSH signature in this namespace [default for SSH signatures: file]
    #[arg(long, value_name = "NAME", help_heading = RARE, hide_short_help = true)]
    namespace: Option<String>,
    /// The message's digest, in place of the message
    #[arg(long, value_name = "HEX", value_parser = values::hex, conflicts_with = "files", requires = "signature", help_heading = RARE, hide_short_help = true)]
    digest: Option<Box<[u8]>>,
    /// Print what a block that was made with the private key holds
    #[arg(long, conflicts_with_all = PINS, conflicts_with_all = ["json", "any"], requires = "signature", help_heading = RARE, hide_short_help = true)]
    recover: bool,
}

impl Verify {
    pub fn run(self, context: &Context) -> Outcome {
        let files = messages(&self.files);
        if files.len() > 1 && self.signature.is_some() {
            return Err(Failure::new(
                "`-s` serves for one file, but several were given",
                "leave it out, and each FILE is checked against its FILE.sig; each key needs its own `-k`",
            ));
        }
        let signers = self.signers(context)?;
        let keys: Vec<_> = signers.iter().map(|it| it.key.public.clone()).collect();
        if let Some(path) = &self.jws {
            return self.verify_token(context, &signers, path);
        } else if let Some(path) = self.signature.as_ref().filter(|_| self.recover) {
            let held = signature::recover(&keys[0], &context.read_small(path, "signature")?)
                .about(name_of(path))?;
            return context.destination(Path::new("-"), Content::Plaintext)?.write(&held);
        }
        let (mut codes, mut reports) = (Vec::new(), Vec::new());
        for file in files {
            let name = if self.digest.is_some() { "the digest".into() } else { name_of(file) };
            let outcome = self
                .verify(context, &keys, file)
                .map(|(index, verified)| (&signers[index], verified));
            match &outcome {
                Ok((signer, verified)) if !self.json => {
                    let whose =
                        if self.any { format!(" by {}", signer.name()) } else { String::new() };
                    print(escaped(format!("{name}: good signature{whose}, {verified}")))?
                }
                Ok(_) => {}
                Err(failure) => codes.push(failure.report()),
            }
            reports.push(report(
                context,
                &name,
                outcome.map(|(signer, it)| (signer, parameters(&it))),
            ));
        }
        if self.json {
            print_json(&reports.into())?;
        }
        worst_of(codes)
    }

    fn signers(&self, context: &Context) -> Outcome<Vec<Found>> {
        let with_any = |failure: Failure| {
            let hint = failure.hint.iter().map(|hint| format!("{hint}; or ")).collect::<String>();
            failure.with_hint(format!("{hint}pass `--any` to accept a signature by any of them"))
        };
        let signers = match &self.keys[..] {
            _ if self.any || self.jws.is_some() => context.keys(&self.keys, Job::Verify)?,
            [folder] if folder.is_dir() && context.select.unheeded().is_some() => {
                context.keys(&self.keys, Job::Verify)?
            }
            [path] if !path.is_dir() => {
                let key = context.key(path, Job::Verify);
                let key = key.map_err(|failure| {
                    if failure.kind == Some(ErrorKind::AmbiguousKey) {
                        with_any(failure)
                    } else {
                        failure
                    }
                })?;
                vec![Found { path: path.clone(), key }]
            }
            _ => {
                return Err(with_any(Failure::new(
                    "several keys or a folder were given, and one signer is expected",
                    "give that signer's key file",
                )));
            }
        };
        signers.iter().for_each(|it| context.warn_if_short(&it.key.public, &it.path));
        Ok(signers)
    }

    fn verify(
        &self,
        context: &Context,
        keys: &[PublicKey],
        file: &Path,
    ) -> Outcome<(usize, Verified)> {
        if is_dash(file) && self.signature.is_none() {
            return Err(Failure::new(
                "there is no signature to go with stdin",
                "name the signed FILE, or the signature with `-s`",
            ));
        }
        let input = self.digest.is_none().then(|| context.open(file)).transpose()?;
        let path = self.signature.clone().unwrap_or(signature_path(file));
        let signed =
            context.read_small(&path, "signature").map_err(|failure| match self.signature {
                None if !path.exists() => failure
                    .with_hint("give the signed file as FILE, and name its signature with `-s`"),
                _ => failure,
            })?;
        let mut options = VerifyOptions::default();
        (options.scheme, options.hash, options.salt_length) =
            (self.scheme, self.hash, self.salt_length);
        (options.mgf1_hash, options.namespace) = (self.mgf1_hash, self.namespace.clone());
        let Some(input) = input else {
            return signature::verify_digest(
                keys,
                self.digest.as_deref().unwrap_or_default(),
                &signed,
                &options,
            )
            .about(name_of(&path));
        };
        let outcome =
            context.with_progress(input.progress_label("verifying"), input.length, |bar| {
                signature::verify_any(keys, bar.wrap_read(&input), &signed, &options)
            });
        outcome.map_err(|error| {
            let name =
                if error.kind() == ErrorKind::Unsupported { name_of(&path) } else { input.name };
            Failure::streaming(error, &name, "")
        })
    }

    fn verify_token(&self, context: &Context, signers: &[Found], path: &Path) -> Outcome {
        const SCOPE: &str = "no claim was checked, not its expiry, audience or issuer";
        let key = |found: &Found| {
            let mut key = jws::Key::from(found.key.public.clone());
            (key.ids, key.algorithms) = (
                found.key.ids().map(Into::into).collect(),
                found.key.algorithms().map(Into::into).collect(),
            );
            key
        };
        let (keys, name): (Vec<_>, _) = (signers.iter().map(key).collect(), name_of(path));
        let outcome =
            jws::verify(&keys, &context.read_small(path, "token")?, self.any).about(&name);
        if self.json {
            let code = outcome.as_ref().err().map(Failure::report);
            let fields = |it: jws::Token| {
                (
                    &signers[it.signer],
                    json!({"algorithm": it.algorithm, "payload": String::from_utf8_lossy(&it.payload), "note": SCOPE}),
                )
            };
            print_json(&json!([report(context, &name, outcome.map(fields))]))?;
            return worst_of(code);
        }
        let token = outcome?;
        let output = context.destination(Path::new("-"), Content::Plaintext)?.open()?;
        let ending = if output.is_terminal() { "\n" } else { "" };
        output.filled(&[&token.payload[..], ending.as_bytes()].concat())?.commit()?;
        context.note(format!(
            "{name}: good signature by {}, {}; {SCOPE}",
            signers[token.signer].name(),
            token.algorithm
        ));
        Ok(())
    }
}

fn parameters(it: &Verified) -> Value {
    json!({
        "scheme": it.scheme.name(),
        "hash": it.hash.name(),
        "mgf1_hash": it.mgf1_hash.map(Hash::name),
        "salt_length": it.salt_length,
        "encoding": it.encoding.name(),
        "namespace": it.namespace,
    })
}

fn report(context: &Context, name: &str, outcome: Outcome<(&Found, Value)>) -> Value {
    let mut report = json!({"file": name, "valid": outcome.is_ok()});
    let fields = outcome.map_or_else(
        |failure| json!({"reason": failure.message, "hint": failure.hint}),
        |(signer, mut fields)| {
            fields["signer"] = json!({"file": name_of(&signer.path), "label": signer.key.label, "fingerprint": signer.key.public.fingerprint()});
            fields
        },
    );
    fields.as_object().into_iter().flatten().for_each(|(name, value)| report[name] = value.clone());
    report["cautions"] = context.cautions().into();
    report
}
