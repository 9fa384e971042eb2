use super::signed::{SCHEMES, messages, signature_path};
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome, worst_of};
use crate::io::input::{is_dash, name_of};
use crate::io::output::Content;
use crate::io::values::{self, RARE, one_of};
use crate::system::platform;
use rsakit::keyring::{Job, SignRequest};
use rsakit::signature::{self, Digest, Scheme, SignOptions};
use rsakit::{Encoding, Hash, PrivateKey};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// Sign files or stdin with a private key
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit sign -k alice.pem report.pdf")]
pub struct Sign {
    /// The private key
    #[arg(short, long)]
    key: PathBuf,
    /// The padding, or ssh for the format of `ssh-keygen -Y` [default: a JWK's alg, or pss]
    #[arg(long, value_parser = one_of(&SCHEMES, Scheme::name))]
    scheme: Option<Scheme>,
    /// A SHA-2 or SHA-3 hash, such as sha512 or sha3-256 [default: a JWK's alg, or sha256]
    #[arg(long, value_parser = values::parsed::<Hash>)]
    hash: Option<Hash>,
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
    #[arg(long, value_name = "HEX", value_parser = values::parsed::<Digest>, conflicts_with = "files", help_heading = RARE, hide_short_help = true)]
    digest: Option<Digest>,
    /// How the signature is written
    #[arg(long, default_value = "raw", value_parser = values::encoding())]
    encoding: Encoding,
    /// Where to write it [default: FILE.sig, or stdout for stdin]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// What to sign
    #[arg(default_value = "-", value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Sign {
    pub fn run(self, context: &Context) -> Outcome {
        let files = messages(&self.files);
        if self.scheme == Some(Scheme::Ssh) && self.encoding != Encoding::Raw {
            return Err(Failure::new(
                "an SSH signature has its own text format",
                "leave out `--encoding`",
            ));
        }
        if files.len() > 1 && (self.output.is_some() || files.iter().any(|file| is_dash(file))) {
            return Err(Failure::new(
                "`-o` and stdin can be used with only one file, but several were given",
                "give only files and leave out `-o`; then each FILE gets its FILE.sig",
            ));
        }
        let selected = context.key(&[&self.key], Job::Sign)?;
        let key = selected.private_key()?;
        let digest = self.digest.as_ref().map(|digest| &digest.bytes[..]);
        let options =
            context.print_diagnostics(selected.sign_options(&self.request(context)?, digest))?;
        let content = if self.scheme == Some(Scheme::Ssh) {
            Content::SshSignature
        } else {
            Content::Signature(self.encoding)
        };

        let [file] = files[..] else {
            return self.sign_many(context, &files, &key, &options, content);
        };
        let output = self.output.clone().unwrap_or(signature_path(file));
        if let Some(digest) = digest {
            return context
                .destination(&output, content)?
                .write(&self.encoding.encode(&signature::sign_digest(&key, digest, &options)?));
        }
        let input = context.open(file)?;
        let destination = context.destination(&output, content)?;
        let signed = context.with_progress(input.progress_label("signing"), input.length, |bar| {
            signature::sign_with(&key, bar.wrap_read(&input), &options)
        });
        context.warn_if_resized(&input);
        let signed = signed.map_err(|error| Failure::streaming(error, &input.name, ""))?;
        destination.write(&self.encoding.encode(&signed))
    }

    fn request(&self, context: &Context) -> Outcome<SignRequest> {
        let mut request = SignRequest::default();
        request.scheme = self.scheme;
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
        let mut exit_codes = Vec::new();
        let mut jobs = Vec::new();
        let mut seen = HashSet::new();
        let files: Vec<_> =
            files.iter().filter(|file| seen.insert(platform::spelled_out(file))).collect();
        files.iter().try_for_each(|file| context.reserve(file))?;
        for file in files {
            match context.destination(&signature_path(file), content) {
                Ok(destination) => jobs.push((file, destination)),
                Err(failure) => exit_codes.push(failure.report()),
            }
        }
        let signatures = context.with_batch(|batch| {
            context.with_spinner("signing", || {
                signature::sign_many(key, &jobs, |(file, _)| batch.open(file), options)
            })
        })?;
        for ((file, destination), signed) in jobs.into_iter().zip(signatures) {
            let signed = signed.map_err(|error| Failure::streaming(error, &name_of(file), ""));
            let written = signed.and_then(|bytes| destination.write(&self.encoding.encode(&bytes)));
            if let Err(failure) = written {
                exit_codes.push(failure.report());
            }
        }
        worst_of(exit_codes)
    }
}
