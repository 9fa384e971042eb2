mod contents;
mod files;
mod folders;
mod report;
mod signers;

use super::signed::{SchemeName, messages, signature_path};
use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome, worst_of};
use crate::io::input::{is_dash, name_of, name_or_pasted};
use crate::io::keys::public_halves;
use crate::io::report::print_json;
use crate::io::values::{self, RARE};
use report::report;
use rsakit::internal::cert::Time;
use rsakit::internal::cms::{self, VerifiedMessage};
use rsakit::internal::message;
use rsakit::internal::signature::{Digest, VerifyOptions};
use rsakit::{ErrorKind, Hash};
use signers::Signers;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

/// The arguments that apply neither to `--jws` nor to `--recover`.
const PLAIN_SIGNATURE_ARGUMENTS: [&str; 9] = [
    "attached",
    "roots",
    "text",
    "hash",
    "salt_length",
    "mgf1_hash",
    "namespace",
    "digest",
    "files",
];

/// Check signatures, and explain the ones that fail
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit verify -k alice.pub.pem report.pdf")]
pub struct Verify {
    /// The signer's public key or certificate, a list of keys or a folder of them; may be repeated
    #[arg(short, long = "key", value_name = "KEY")]
    keys: Vec<PathBuf>,
    /// The signature, as a file or pasted: raw, base64, hex, SSH's or CMS [default: FILE.sig]
    #[arg(short, long, allow_hyphen_values = true)]
    signature: Option<PathBuf>,
    /// The message itself, in place of a FILE
    #[arg(long, value_name = "MESSAGE", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["files", "digest"])]
    text: Option<String>,
    /// Accept a signature by any of the keys, and say whose it is
    #[arg(long)]
    any: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Where to write what a message, token or block carries
    #[arg(short, long, default_value = "-", value_name = "OUT")]
    output: PathBuf,
    /// For CMS, in place of -k: accept any signer whose certificate leads to this root; may be repeated
    #[arg(long = "root", value_name = "ROOT", conflicts_with_all = ["keys", "digest"])]
    roots: Vec<PathBuf>,
    /// With --root: certificates that the message leaves out; may be repeated
    #[arg(long = "chain", value_name = "FILE", conflicts_with = "keys", help_heading = RARE, hide_short_help = true)]
    chains: Vec<PathBuf>,
    /// With --root: accept only a signer who has this alternative name or common name
    #[arg(long, value_name = "SIGNER", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    name: Option<String>,
    /// With --root: a revocation list to check the signer against; may be repeated
    #[arg(long = "crl", value_name = "FILE", help_heading = RARE, hide_short_help = true)]
    crls: Vec<PathBuf>,
    /// With --root: trust a root that is not self-signed
    #[arg(long, help_heading = RARE, hide_short_help = true)]
    partial_chain: bool,
    /// FILE is a CMS message that carries its content; check it, and print the content
    #[arg(long, conflicts_with_all = ["signature", "digest"])]
    attached: bool,
    /// Check a JWS or JWT, and print its payload
    #[arg(long, value_name = "TOKEN_FILE", conflicts_with_all = PLAIN_SIGNATURE_ARGUMENTS)]
    #[arg(conflicts_with_all = ["signature", "recover", "scheme"])]
    jws: Option<PathBuf>,
    /// With --jws: who you are, which the token's `aud` must hold
    #[arg(long, value_name = "NAME")]
    audience: Option<String>,
    /// With --jws: accept only a token whose `iss` is this
    #[arg(long, value_name = "NAME")]
    issuer: Option<String>,
    /// With --attached: do not check who signed; with --jws: check no claim, not even the expiry time
    #[arg(long, conflicts_with_all = ["audience", "issuer"], help_heading = RARE, hide_short_help = true)]
    signature_only: bool,
    /// Check certificates and tokens as of this date, such as 2026-03-01, in UTC [default: now]
    #[arg(long, value_name = "DATE", value_parser = values::parsed::<Time>)]
    at: Option<Time>,
    /// What was signed; a folder is checked against FOLDER.sha256
    #[arg(default_value = "-", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Accept only this scheme; with --recover, none opens a block that has no padding
    #[arg(long, help_heading = RARE, hide_short_help = true)]
    scheme: Option<SchemeName>,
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
    #[arg(long, value_name = "HEX", value_parser = values::parsed::<Digest>)]
    #[arg(conflicts_with = "files", requires = "signature")]
    #[arg(help_heading = RARE, hide_short_help = true)]
    digest: Option<Digest>,
    /// Print the data inside a block that was made with the private key
    #[arg(long, conflicts_with_all = PLAIN_SIGNATURE_ARGUMENTS)]
    #[arg(conflicts_with_all = ["json", "any"], requires = "signature")]
    #[arg(help_heading = RARE, hide_short_help = true)]
    recover: bool,
}

impl Verify {
    pub fn run(self, context: &Context) -> Outcome {
        let files = messages(&self.files);
        self.check_flags(&files)?;
        self.check_trust_flags(context)?;
        let signers = match self.signers(context) {
            // No key can be trusted, so a JSON report must mark every file invalid.
            Err(failure) if self.json => {
                let files = self.jws.as_deref().map_or(files, |token| vec![token]);
                return report_all_invalid(context, &files, &failure);
            }
            outcome => outcome?,
        };
        if let Some(path) = &self.jws {
            return self.verify_token(context, &signers.selected, path);
        }
        if let Some(path) = self.signature.as_ref().filter(|_| self.recover) {
            return self.recover(context, &signers.selected[0], path);
        }
        if self.attached {
            return self.verify_attached(context, &signers, files[0]);
        }
        self.verify_files(context, &signers, &files)
    }

    /// Refuses flags that do not go together.
    fn check_flags(&self, files: &[&Path]) -> Outcome {
        let is_unpadded = self.scheme == Some(SchemeName::None);
        let prints_content = self.attached || self.recover || self.jws.is_some();
        let (problem, hint) = if files.len() > 1 && self.signature.is_some() {
            (
                "`-s` can be used with only one file, but several were given",
                "leave it out, and each FILE is checked against its FILE.sig; each key needs \
                 its own `-k`",
            )
        } else if files.len() > 1 && self.attached {
            (
                "`--attached` can be used with only one file, but several were given",
                "run the command once for each; each key needs its own `-k`",
            )
        } else if is_unpadded && !self.recover {
            (
                "a block with no padding cannot be verified, because anyone can make one",
                "add `--recover` to see what it holds",
            )
        } else if self.recover
            && !is_unpadded
            && self.scheme.is_some_and(|scheme| scheme != SchemeName::Pkcs1)
        {
            (
                "nothing can be recovered from a signature in this scheme",
                "with `--recover`, the scheme is pkcs1 or none",
            )
        } else if self.digest.is_some() && self.scheme.is_some_and(SchemeName::is_cms) {
            ("CMS cannot be combined with `--digest`", "give the message as FILE")
        } else if !is_dash(&self.output) && !prints_content {
            (
                "this signature does not carry a message, so there is nothing to write",
                "leave out `-o`, or add `--attached` for a signed message",
            )
        } else {
            return Ok(());
        };
        Err(Failure::new(problem, hint))
    }

    fn names_signers(&self) -> bool {
        self.any || !self.roots.is_empty()
    }

    fn verify(
        &self,
        context: &Context,
        signers: &Signers,
        file: &Path,
    ) -> Outcome<VerifiedMessage> {
        if is_dash(file) && self.signature.is_none() {
            let source = if self.text.is_some() { "is given as text" } else { "comes from stdin" };
            return Err(Failure::new(
                format!("the message {source}, so there is no FILE.sig to check it against"),
                "name the signed FILE, or the signature with `-s`; a signed message needs \
                 `--attached`",
            ));
        }
        let input = self
            .digest
            .is_none()
            .then(|| context.open_message(self.text.as_deref(), file))
            .transpose()?;
        let path = self.signature.clone().unwrap_or(signature_path(file));
        let signed = match &self.signature {
            Some(given) => context.read_small_or_pasted(given, "signature")?,
            None if path.exists() => context.read_small(&path, "signature")?,
            None => context.read_small(&path, "signature").map_err(|failure| {
                failure.with_hint(
                    "give the signed file as FILE, and name its signature with `-s`; a \
                             signed message needs `--attached`",
                )
            })?,
        };
        let signature_name = name_or_pasted(&path, "signature");
        let options = self.options(context)?;
        let Some(input) = input else {
            let digest = self.digest.as_ref().map_or(&[][..], |digest| &digest.bytes);
            let keys = public_halves(&signers.selected);
            return message::verify_digest(&keys, digest, &signed, &options).about(signature_name);
        };
        let outcome =
            context.with_progress(input.progress_label("verifying"), input.length, |bar| {
                self.check(signers, bar.wrap_read(&input), &signed, &options)
            });
        outcome.map_err(|error| rejection(error, &input.name, &signature_name))
    }

    fn check(
        &self,
        signers: &Signers,
        content: impl Read + Seek,
        signature: &[u8],
        options: &VerifyOptions,
    ) -> rsakit::Result<VerifiedMessage> {
        if self.scheme.is_some_and(SchemeName::is_cms) {
            cms::verify_detached(signers.trust(), content, signature, options)
        } else {
            message::verify(signers.trust(), content, signature, options)
        }
    }

    fn options(&self, context: &Context) -> Outcome<VerifyOptions> {
        let mut options = VerifyOptions::default();
        options.scheme = self.scheme.and_then(SchemeName::padding);
        options.hash = self.hash;
        options.salt_length = self.salt_length;
        options.mgf1_hash = self.mgf1_hash;
        options.namespace = self.namespace.clone();
        options.insecure = context.insecure();
        if let Some(digest) = &self.digest {
            options.hash = digest.hash_agreeing_with(self.hash)?;
        }
        Ok(options)
    }
}

/// The failure of a check, about whichever of the two files is at fault.
fn rejection(error: rsakit::Error, content: &str, signature: &str) -> Failure {
    let is_about_signature =
        matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::DamagedPayload);
    Failure::streaming(error, if is_about_signature { signature } else { content }, "")
}

fn report_all_invalid(context: &Context, files: &[&Path], failure: &Failure) -> Outcome {
    let exit_code = context.print_failure(failure);
    let reports = files.iter().map(|file| report(context, &name_of(file), Err(failure)));
    print_json(&reports.collect())?;
    worst_of([exit_code])
}
