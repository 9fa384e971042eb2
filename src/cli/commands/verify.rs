use super::signed::{SCHEMES, messages, signature_path};
use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome, worst_of};
use crate::io::input::{is_dash, name_of};
use crate::io::keys::public_halves;
use crate::io::output::Content;
use crate::io::report::{print, print_json};
use crate::io::values::{self, RARE, one_of};
use crate::system::terminal::escaped;
use rsakit::diagnostic::{Advice, Code};
use rsakit::keyring::{Job, Selected};
use rsakit::signature::{self, Digest, Scheme, Verified, VerifyOptions, jws};
use rsakit::{ErrorKind, Hash, PublicKey};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// The arguments that apply neither to `--jws` nor to `--recover`.
const PLAIN_SIGNATURE_ARGUMENTS: [&str; 7] =
    ["scheme", "hash", "salt_length", "mgf1_hash", "namespace", "digest", "files"];

/// Check signatures, and explain the ones that fail
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit verify -k alice.pub.pem report.pdf")]
pub struct Verify {
    /// The signer's public key or certificate, a list of keys or a folder of them; may be repeated
    #[arg(short, long = "key", required = true, value_name = "KEY")]
    keys: Vec<PathBuf>,
    /// The signature: raw, base64, hex or SSH's [default: FILE.sig]
    #[arg(short, long)]
    signature: Option<PathBuf>,
    /// Accept a signature by any of the keys, and say whose it is
    #[arg(long)]
    any: bool,
    /// Check a JWS or JWT, and print its payload
    #[arg(long, value_name = "TOKEN_FILE", conflicts_with_all = PLAIN_SIGNATURE_ARGUMENTS, conflicts_with_all = ["signature", "recover"])]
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
    /// Accept only this hash; sha1 is accepted only if it is named here
    #[arg(long, value_parser = values::parsed::<Hash>, help_heading = RARE, hide_short_help = true)]
    hash: Option<Hash>,
    /// Accept only a PSS salt of this many bytes
    #[arg(long, value_name = "N", help_heading = RARE, hide_short_help = true)]
    salt_length: Option<usize>,
    /// Accept only this hash in PSS's mask function, MGF1
    #[arg(long, value_name = "HASH", value_parser = values::parsed::<Hash>, help_heading = RARE, hide_short_help = true)]
    mgf1_hash: Option<Hash>,
    /// Accept only an SSH signature in this namespace [default for SSH signatures: file]
    #[arg(long, value_name = "NAME", help_heading = RARE, hide_short_help = true)]
    namespace: Option<String>,
    /// The message's digest, in place of the message
    #[arg(long, value_name = "HEX", value_parser = values::parsed::<Digest>, conflicts_with = "files", requires = "signature", help_heading = RARE, hide_short_help = true)]
    digest: Option<Digest>,
    /// Print the data inside a block that was made with the private key
    #[arg(long, conflicts_with_all = PLAIN_SIGNATURE_ARGUMENTS, conflicts_with_all = ["json", "any"], requires = "signature", help_heading = RARE, hide_short_help = true)]
    recover: bool,
}

impl Verify {
    pub fn run(self, context: &Context) -> Outcome {
        let files = messages(&self.files);
        if files.len() > 1 && self.signature.is_some() {
            return Err(Failure::new(
                "`-s` can be used with only one file, but several were given",
                "leave it out, and each FILE is checked against its FILE.sig; each key needs its \
                 own `-k`",
            ));
        }
        let signers = match self.signers(context) {
            // Every key was ruled out as a signer, so a JSON report must mark every file invalid.
            Err(failure)
                if self.json && failure.code() == Some(Code::Error(ErrorKind::BadSignature)) =>
            {
                let files = self.jws.as_deref().map_or(files, |token| vec![token]);
                return report_all_invalid(context, &files, &failure);
            }
            outcome => outcome?,
        };
        if let Some(path) = &self.jws {
            return self.verify_token(context, &signers, path);
        }
        if let Some(path) = self.signature.as_ref().filter(|_| self.recover) {
            return recover(context, &signers[0].public, path);
        }
        self.verify_files(context, &signers, &files)
    }

    /// A file that fails does not stop the others.
    fn verify_files(&self, context: &Context, signers: &[Selected], files: &[&Path]) -> Outcome {
        let keys = public_halves(signers);
        let mut exit_codes = Vec::new();
        let mut reports = Vec::new();
        for file in files {
            let name = if self.digest.is_some() { "the digest".into() } else { name_of(file) };
            context.for_one_file(|| -> Outcome {
                let outcome = self.verify(context, &keys, file).and_then(|(index, verified)| {
                    let signer = &signers[index];
                    if let Some(caution) = signer.check_algorithm(&verified) {
                        context.print_diagnostic(caution)?;
                    }
                    Ok((signer, verified))
                });
                match &outcome {
                    Ok(_) if self.json => {}
                    Ok((signer, verified)) => {
                        let whose =
                            if self.any { format!(" by {}", signer.name()) } else { String::new() };
                        print(escaped(format!("{name}: good signature{whose}, {verified}")))?
                    }
                    Err(failure) => exit_codes.push(context.print_failure(failure)),
                }
                let details =
                    outcome.as_ref().map(|(signer, verified)| (*signer, parameters(verified)));
                reports.push(report(context, &name, details));
                Ok(())
            })?;
        }
        if self.json {
            print_json(&reports.into())?;
        }
        worst_of(exit_codes)
    }

    fn signers(&self, context: &Context) -> Outcome<Vec<Selected>> {
        let mut keyring = context.keyring(&self.keys)?;
        context.apply_select(&mut keyring);
        keyring.set_namespace(self.namespace.as_deref());
        if self.any || self.jws.is_some() {
            return context
                .unlock_and(&mut keyring, Job::Verify, |keyring| keyring.keys_for(Job::Verify));
        }
        match context.unlock_and(&mut keyring, Job::Verify, |keyring| keyring.key_for(Job::Verify))
        {
            Ok(signer) => Ok(vec![signer]),
            Err(failure)
                if failure.code() == Some(Code::Error(ErrorKind::AmbiguousKey))
                    && !self.recover =>
            {
                Err(failure.with_hint(Advice::SelectKey.or(Advice::AcceptAnySigner)))
            }
            Err(failure) => Err(failure),
        }
    }

    fn verify(
        &self,
        context: &Context,
        keys: &[PublicKey],
        file: &Path,
    ) -> Outcome<(usize, Verified)> {
        if is_dash(file) && self.signature.is_none() {
            return Err(Failure::new(
                "the message comes from stdin, so there is no FILE.sig to check it against",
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
        let options = self.options()?;
        let Some(input) = input else {
            return signature::verify_digest(
                keys,
                self.digest.as_ref().map_or(&[], |digest| &digest.bytes),
                &signed,
                &options,
            )
            .about(name_of(&path));
        };
        let outcome =
            context.with_progress(input.progress_label("verifying"), input.length, |bar| {
                signature::verify_any(keys, bar.wrap_read(&input), &signed, &options)
            });
        context.warn_if_resized(&input);
        outcome.map_err(|error| {
            let name =
                if error.kind() == ErrorKind::Unsupported { name_of(&path) } else { input.name };
            Failure::streaming(error, &name, "")
        })
    }

    fn options(&self) -> Outcome<VerifyOptions> {
        let mut options = VerifyOptions::default();
        options.scheme = self.scheme;
        options.hash = self.hash;
        options.salt_length = self.salt_length;
        options.mgf1_hash = self.mgf1_hash;
        options.namespace = self.namespace.clone();
        if let Some(digest) = &self.digest {
            options.hash = digest.hash_agreeing_with(self.hash)?;
        }
        Ok(options)
    }

    fn verify_token(&self, context: &Context, signers: &[Selected], path: &Path) -> Outcome {
        const SCOPE: &str = "no claim was checked, such as its expiry, audience or issuer";
        let keys: Vec<_> = signers.iter().map(jws::Key::from).collect();
        let name = name_of(path);
        let outcome =
            jws::verify(&keys, &context.read_small(path, "token")?, self.any).about(&name);
        if self.json {
            let exit_code = outcome.as_ref().err().map(|failure| context.print_failure(failure));
            let details = outcome.as_ref().map(|token| {
                let payload = String::from_utf8_lossy(&token.payload);
                (
                    &signers[token.signer],
                    json!({"algorithm": token.algorithm, "payload": payload, "note": SCOPE}),
                )
            });
            print_json(&json!([report(context, &name, details)]))?;
            return worst_of(exit_code);
        }
        let token = outcome?;
        let output = context.destination(Path::new("-"), Content::Plaintext)?.open()?;
        let ending = if output.is_terminal() { "\n" } else { "" };
        output.filled(&[&token.payload[..], ending.as_bytes()].concat())?.commit()?;
        context.note(
            "good-signature",
            format!(
                "{name}: good signature by {}, {}; {SCOPE}",
                signers[token.signer].name(),
                token.algorithm
            ),
        );
        Ok(())
    }
}

fn report_all_invalid(context: &Context, files: &[&Path], failure: &Failure) -> Outcome {
    let exit_code = context.print_failure(failure);
    let reports = files.iter().map(|file| report(context, &name_of(file), Err(failure)));
    print_json(&reports.collect())?;
    worst_of([exit_code])
}

/// Prints the data inside the signature block at `path`.
fn recover(context: &Context, key: &PublicKey, path: &Path) -> Outcome {
    let block = context.read_small(path, "signature")?;
    let data = signature::recover(key, &block).about(name_of(path))?;
    context.destination(Path::new("-"), Content::Plaintext)?.write(&data)
}

fn parameters(verified: &Verified) -> Value {
    json!({
        "scheme": verified.scheme.name(),
        "hash": verified.hash.name(),
        "mgf1_hash": verified.mgf1_hash.map(Hash::name),
        "salt_length": verified.salt_length,
        "encoding": verified.encoding.name(),
        "namespace": verified.namespace,
    })
}

/// The JSON report on one file. A good signature comes with its signer and an object of details.
fn report(context: &Context, name: &str, outcome: Result<(&Selected, Value), &Failure>) -> Value {
    let mut report = json!({"file": name, "valid": outcome.is_ok()});
    match outcome {
        Ok((signer, details)) => {
            for (name, value) in details.as_object().into_iter().flatten() {
                report[name] = value.clone();
            }
            report["signer"] = json!({"file": signer.source, "label": signer.label, "fingerprint": signer.public.fingerprint()});
        }
        Err(failure) => {
            report["reason"] = failure.message().into();
            report["hint"] = failure.hint().into();
        }
    }
    context.with_diagnostics(report)
}
