use super::sign::{SCHEMES, signature_path};
use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome, worst_of};
use crate::io::input::{is_dash, name_of};
use crate::io::output::Content;
use crate::io::report::{print, print_json};
use crate::io::values::{self, one_of};
use crate::system::terminal::escaped;
use rsakit::keyfile::Job;
use rsakit::signature::{self, Scheme, Verified, VerifyOptions};
use rsakit::{ErrorKind, Hash, PublicKey};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// Check signatures, and explain the ones that fail
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit verify -k alice.pub.pem report.pdf")]
pub struct Verify {
    /// The signer's public key or certificate
    #[arg(short, long)]
    key: PathBuf,
    /// The signature: raw, base64 or hex [default: FILE.sig]
    #[arg(short, long)]
    signature: Option<PathBuf>,
    /// Accept only this padding
    #[arg(long, value_parser = one_of(&SCHEMES, Scheme::name))]
    scheme: Option<Scheme>,
    /// Accept only this hash; sha1 is accepted in no other way
    #[arg(long, value_parser = values::hash)]
    hash: Option<Hash>,
    /// Accept only a PSS salt of this many bytes
    #[arg(long, value_name = "N")]
    salt_length: Option<usize>,
    /// Print what a block that was made with the private key holds
    #[arg(long, conflicts_with_all = ["scheme", "hash", "salt_length", "json", "files"], requires = "signature")]
    recover: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// What was signed
    #[arg(default_value = "-", value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Verify {
    pub fn run(self, context: &Context) -> Outcome {
        if self.files.len() > 1 && self.signature.is_some() {
            return Err(Failure::new(
                "`-s` serves for one file, but several were given",
                "leave it out, and each FILE is checked against its FILE.sig",
            ));
        }
        let key = context.key(&self.key, Job::Verify)?.public;
        context.warn_if_short(&key, &self.key);
        if let Some(path) = self.signature.as_ref().filter(|_| self.recover) {
            let held = signature::recover(&key, &context.read_small(path, "signature")?)
                .about(name_of(path))?;
            return context.destination(Path::new("-"), Content::Plaintext)?.write(&held);
        }
        let (mut codes, mut reports) = (Vec::new(), Vec::new());
        for file in &self.files {
            let outcome = self.verify(context, &key, file);
            match &outcome {
                Ok(verified) if !self.json => {
                    print(format!("{}: good signature, {verified}", escaped(name_of(file))))?
                }
                Ok(_) => {}
                Err(failure) => codes.push(failure.report()),
            }
            let mut report = report(file, outcome);
            report["cautions"] = context.cautions().into();
            reports.push(report);
        }
        if self.json {
            print_json(&reports.into())?;
        }
        worst_of(codes)
    }

    fn verify(&self, context: &Context, key: &PublicKey, file: &Path) -> Outcome<Verified> {
        if is_dash(file) && self.signature.is_none() {
            return Err(Failure::new(
                "there is no signature to go with stdin",
                "name the signed FILE, or the signature with `-s`",
            ));
        }
        let (input, path) =
            (context.open(file)?, self.signature.clone().unwrap_or(signature_path(file)));
        let signed =
            context.read_small(&path, "signature").map_err(|failure| match self.signature {
                None if !path.exists() => failure
                    .with_hint("give the signed file as FILE, and name its signature with `-s`"),
                _ => failure,
            })?;
        let mut options = VerifyOptions::default();
        (options.scheme, options.hash, options.salt_length) =
            (self.scheme, self.hash, self.salt_length);
        let outcome =
            context.with_progress(input.progress_label("verifying"), input.length, |bar| {
                signature::verify_seekable(key, bar.wrap_read(&input.file), &signed, &options)
            });
        outcome.map_err(|error| {
            let name =
                if error.kind() == ErrorKind::Unsupported { name_of(&path) } else { input.name };
            Failure::streaming(error, &name, "")
        })
    }
}

fn report(file: &Path, outcome: Outcome<Verified>) -> Value {
    match outcome {
        Ok(it) => json!({
            "file": name_of(file),
            "valid": true,
            "scheme": it.scheme.name(),
            "hash": it.hash.name(),
            "mgf1_hash": it.mgf1_hash.map(Hash::name),
            "salt_length": it.salt_length,
            "encoding": it.encoding.name(),
        }),
        Err(failure) => {
            json!({"file": name_of(file), "valid": false, "reason": failure.message, "hint": failure.hint})
        }
    }
}
