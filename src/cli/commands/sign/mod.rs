mod folders;
mod formats;

use super::signed::{SchemeName, is_folder, messages, signature_path};
use super::transfer::destination;
use crate::io::batch::Tally;
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::{is_dash, name_of};
use crate::io::output::{Content, is_on_terminal};
use crate::io::values::{self, RARE};
use crate::system::platform;
use rsakit::internal::keyring::{Job, SignRequest};
use rsakit::internal::signature::{self, Digest, SignOptions};
use rsakit::{Encoding, Hash, PrivateKey};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// Sign files, folders or stdin with a private key
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit sign -k alice.pem report.pdf")]
pub struct Sign {
    /// The private key
    #[arg(short, long)]
    key: PathBuf,
    /// Where to write it [default: FILE.sig, or stdout for stdin]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write text: base64, or PEM for CMS
    #[arg(short, long)]
    armor: bool,
    /// How the signature is written [default: raw]
    #[arg(long, value_parser = values::encoding())]
    encoding: Option<Encoding>,
    /// The message itself, in place of a FILE
    #[arg(long, value_name = "MESSAGE", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["files", "digest"])]
    text: Option<String>,
    /// A SHA-2 or SHA-3 hash, such as sha512 or sha3-256 [default: a JWK's alg, or sha256]
    #[arg(long, value_parser = values::parsed::<Hash>)]
    hash: Option<Hash>,
    /// The padding, or a format: ssh as in `ssh-keygen -Y`, or detached CMS [default: a JWK's alg, or pss]
    #[arg(long)]
    scheme: Option<SchemeName>,
    /// Write a CMS message that carries its content [default output: FILE.p7m]
    #[arg(long, conflicts_with_all = ["digest", "namespace"])]
    attached: bool,
    /// For CMS or a token: the key's certificate or its issuers, added to those in KEY; may be repeated
    #[arg(long = "cert", value_name = "CERT")]
    certificates: Vec<PathBuf>,
    /// Sign this file as a JWS or JWT, with RS256 by default, and print the token
    #[arg(long, value_name = "PAYLOAD_FILE")]
    #[arg(conflicts_with_all = ["attached", "digest", "namespace", "encoding", "files", "text"])]
    jws: Option<PathBuf>,
    /// The token's key ID [default: the key's own, or its thumbprint]
    #[arg(long, value_name = "ID")]
    kid: Option<String>,
    /// A member for the token's header, such as typ=at+jwt; may be repeated
    #[arg(long = "header", value_name = "NAME=VALUE", value_parser = name_and_value)]
    headers: Vec<(String, String)>,
    /// Put a short message itself into the block, as `openssl pkeyutl -sign` does
    #[arg(long)]
    #[arg(conflicts_with_all = ["attached", "jws", "scheme", "hash", "salt_length", "mgf1_hash", "namespace", "digest"])]
    #[arg(help_heading = RARE, hide_short_help = true)]
    recoverable: bool,
    /// The PSS salt's length in bytes [default: the digest's length]
    #[arg(long, value_name = "N", help_heading = RARE, hide_short_help = true)]
    salt_length: Option<usize>,
    /// The hash in PSS's mask function, MGF1 [default: the same as --hash]
    #[arg(long, value_name = "HASH", value_parser = values::parsed::<Hash>, help_heading = RARE, hide_short_help = true)]
    mgf1_hash: Option<Hash>,
    /// What an SSH signature is for [default: file]
    #[arg(long, value_name = "NAME", help_heading = RARE, hide_short_help = true)]
    namespace: Option<String>,
    /// The message's digest, in place of the message
    #[arg(long, value_name = "HEX", value_parser = values::parsed::<Digest>, conflicts_with = "files")]
    #[arg(help_heading = RARE, hide_short_help = true)]
    digest: Option<Digest>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// What to sign; a folder gets a list of its files, FOLDER.sha256, which is signed
    #[arg(default_value = "-", value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Sign {
    pub fn run(self, context: &Context) -> Outcome {
        let files = messages(&self.files);
        self.check_flags()?;
        if files.len() > 1 && (self.output.is_some() || files.iter().any(|file| is_dash(file))) {
            return Err(Failure::new(
                "`-o` and stdin can be used with only one file, but several were given",
                "give only files and leave out `-o`; then each FILE gets its FILE.sig",
            ));
        }
        if let [file] = files[..] {
            let default_output = is_dash(file).then_some(file);
            if let Some(output) = self.output.as_deref().or(default_output) {
                context.refuse_data_on_stdout(output)?;
            }
        }
        self.require_outputs_outside_folders(&files)?;
        if self.is_cms() {
            return self.sign_cms(context, &files);
        }
        if let Some(payload) = &self.jws {
            return self.sign_token(context, payload);
        }
        let selected = context.key(&[&self.key], Job::Sign)?;
        context.report_keys(std::slice::from_ref(&selected));
        if self.recoverable {
            selected.check_recoverable(context.insecure())?;
            return self.sign_recoverable(context, &selected.private_key()?, &files);
        }
        let key = selected.private_key()?;
        let digest = self.digest.as_ref().map(|digest| &digest.bytes[..]);
        let options =
            context.print_diagnostics(selected.sign_options(&self.request(context)?, digest))?;
        let content = if self.scheme == Some(SchemeName::Ssh) {
            Content::SshSignature
        } else {
            Content::Signature(self.encoding())
        };

        let [file] = files[..] else {
            return self.sign_many(context, &files, &key, &options, content);
        };
        if is_folder(file) {
            return self.sign_folder(context, file, content, |list| {
                self.encoded_signature(&key, list, &options)
            });
        }
        let output = self.output.clone().unwrap_or(signature_path(file));
        if let Some(digest) = digest {
            destination(context, &output, content)?
                .write(&self.encoding().encode(&signature::sign_digest(&key, digest, &options)?))?;
            context.report_output(None, &output);
            return Ok(());
        }
        let input = context.open_message(self.text.as_deref(), file)?;
        let destination = destination(context, &output, content)?;
        let signed = context.with_progress(input.progress_label("signing"), input.length, |bar| {
            signature::sign_with(&key, bar.wrap_read(&input), &options)
        });
        let signed = signed.map_err(|error| Failure::streaming(error, &input.name, ""))?;
        destination.write(&self.encoding().encode(&signed))?;
        self.report(context, file, &output);
        Ok(())
    }

    /// Adds an output to the JSON report. The message of `--text` has no file.
    fn report(&self, context: &Context, input: &Path, output: &Path) {
        context.report_output(self.text.is_none().then_some(input), output);
    }

    fn encoded_signature(
        &self,
        key: &PrivateKey,
        message: &[u8],
        options: &SignOptions,
    ) -> rsakit::Result<Vec<u8>> {
        Ok(self.encoding().encode(&signature::sign_with(key, message, options)?).to_vec())
    }

    fn is_cms(&self) -> bool {
        self.attached || self.scheme.is_some_and(SchemeName::is_cms)
    }

    /// Even without `--armor`, the result of `--text` is written as text if it goes to a terminal.
    fn wants_text(&self) -> bool {
        let output = self.output.as_deref().unwrap_or(Path::new("-"));
        self.armor || (self.text.is_some() && is_on_terminal(output))
    }

    fn encoding(&self) -> Encoding {
        let needs_encoding = self.wants_text() && self.scheme != Some(SchemeName::Ssh);
        self.encoding.unwrap_or(if needs_encoding { Encoding::Base64 } else { Encoding::Raw })
    }

    /// Refuses a flag that the format would ignore.
    fn check_flags(&self) -> Outcome {
        let is_encoded = self.encoding.is_some_and(|encoding| encoding != Encoding::Raw);
        let (problem, hint) = if self.scheme == Some(SchemeName::None) {
            (
                "a signature with no padding can be forged",
                "for a classroom exercise, use `rsakit lab sign`",
            )
        } else if self.scheme == Some(SchemeName::Ssh) && is_encoded {
            ("an SSH signature has its own text format", "leave out `--encoding`")
        } else if self.is_cms() && is_encoded {
            ("CMS has its own text format", "use `--armor` in place of `--encoding`")
        } else if self.is_cms() && (self.digest.is_some() || self.jws.is_some()) {
            ("CMS cannot be combined with `--digest` or `--jws`", "give the message as FILE")
        } else if !self.is_cms() && self.jws.is_none() && !self.certificates.is_empty() {
            (
                "`--cert` works only with CMS or a token",
                "add `--attached`, `--scheme cms` or `--jws`",
            )
        } else if self.armor && self.encoding == Some(Encoding::Raw) {
            (
                "`--armor` asks for text, but `--encoding raw` asks for binary",
                "leave out one of them",
            )
        } else if self.kid.is_some() && self.jws.is_none() {
            ("only a token has a key ID", "add `--jws`, or leave out `--kid`")
        } else if !self.headers.is_empty() && self.jws.is_none() {
            ("only a token has a header", "add `--jws`, or leave out `--header`")
        } else {
            return Ok(());
        };
        Err(Failure::new(problem, hint))
    }

    fn request(&self, context: &Context) -> Outcome<SignRequest> {
        let mut request = match self.is_cms() || self.jws.is_some() {
            true => SignRequest::for_cms_or_token(),
            false => SignRequest::default(),
        };
        request.scheme = self.scheme.and_then(SchemeName::padding);
        request.options.hash = match &self.digest {
            Some(digest) => digest.hash_agreeing_with(self.hash)?,
            None => self.hash,
        };
        request.options.salt_length = self.salt_length;
        request.options.mgf1_hash = self.mgf1_hash;
        request.options.namespace = self.namespace.clone();
        request.options.insecure = context.insecure();
        Ok(request)
    }

    /// A file that fails does not stop the others.
    fn sign_many(
        &self,
        context: &Context,
        files: &[&Path],
        key: &PrivateKey,
        options: &SignOptions,
        content: Content,
    ) -> Outcome {
        let mut tally = Tally::default();
        let mut jobs = Vec::new();
        let mut seen = HashSet::new();
        let files: Vec<_> =
            files.iter().filter(|file| seen.insert(platform::spelled_out(file))).collect();
        files.iter().try_for_each(|file| context.reserve(file))?;
        let (folders, files): (Vec<&Path>, Vec<_>) =
            files.into_iter().partition(|file| is_folder(file));
        for folder in folders {
            let sign = |list: &[u8]| self.encoded_signature(key, list, options);
            tally.add(context, self.sign_folder(context, folder, content, sign));
        }
        for file in files {
            match context.destination(&signature_path(file), content) {
                Ok(destination) => jobs.push((file, destination)),
                Err(failure) => tally.add(context, Err(failure)),
            }
        }
        let signatures = context.with_batch(|batch| {
            context.with_spinner("signing", || {
                signature::sign_many(key, &jobs, |(file, _)| batch.open(file), options)
            })
        })?;
        for ((file, destination), signed) in jobs.into_iter().zip(signatures) {
            let signed = signed.map_err(|error| Failure::streaming(error, &name_of(file), ""));
            let written =
                signed.and_then(|bytes| destination.write(&self.encoding().encode(&bytes)));
            tally.add(context, written.map(|()| self.report(context, file, &signature_path(file))));
        }
        tally.finish(context)
    }
}

fn name_and_value(typed: &str) -> Result<(String, String), &'static str> {
    match typed.split_once('=') {
        Some((name, value)) if !name.trim().is_empty() => Ok((name.trim().into(), value.into())),
        _ => Err("write it as NAME=VALUE, such as typ=at+jwt"),
    }
}
