//! Telling what a file is, and choosing its working.

use super::options::ExplainOptions;
use super::writer::Writer;
use super::{age, block, key, messages};
use crate::diagnostic::{Advice, Setting};
use crate::file_type::{FileType, Kind};
use crate::key_encoding::MAX_SIZE;
use crate::keyring::{Job, Keyring, Source};
use crate::working::Observer;
use crate::working::steps::{heading, note};
use crate::{Error, ErrorKind, Result};
use std::io::Read;

/// A file that is to be explained. Unlike the rest of the library, this is neither constant-time nor wiped.
///
/// ```
/// use rsakit::keyfile::{self, Format, WriteOptions};
/// use rsakit::lab::{ExplainOptions, RealFile, Style, Working};
///
/// let key = rsakit::keygen::generate(2048)?;
/// let pem = keyfile::write_private(&key, &WriteOptions::new(Format::Pkcs8))?;
/// let mut working = Working::complete();
/// RealFile::read("key.pem", &pem[..])?.explain(ExplainOptions::default(), &mut working)?;
/// assert!(working.render(Style::Text, Default::default(), "").contains("rsaEncryption"));
/// # Ok::<(), rsakit::Error>(())
/// ```
pub struct RealFile<R> {
    /// The whole file, unless it is longer than any key file.
    start: Vec<u8>,
    rest: std::io::Take<R>,
    file_type: FileType,
    /// Has the file as its one source, if the file holds keys.
    keyring: Keyring,
}

impl<R: Read + Send> RealFile<R> {
    /// Reads enough of `input` to tell what it is.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Read`] if that fails.
    pub fn read(name: &str, mut input: R) -> Result<Self> {
        let mut start = Vec::new();
        (&mut input).take(MAX_SIZE as u64 + 1).read_to_end(&mut start).map_err(Error::read)?;
        let mut file_type = FileType::of(&start, &[]);
        if matches!(file_type.kind, Kind::Block | Kind::Unknown) {
            file_type.kind = kind_of_damaged(&start).unwrap_or(file_type.kind);
        }
        let mut keyring = Keyring::new();
        if file_type.kind.holds_keys() {
            keyring.add(Source::named(name, &start));
        }
        // A terminal can give more after its end, so an input that has ended is not read again.
        let rest = input.take(if start.len() > MAX_SIZE { u64::MAX } else { 0 });
        Ok(Self { start, rest, file_type, keyring })
    }

    /// The job for which [`ExplainOptions::keys`] should be selected.
    pub fn job(&self) -> Job {
        if self.file_type.kind.holds_keys() { Job::Issuer } else { Job::Either }
    }

    /// The keys in the file itself. Unlock them to have a protected key explained in full.
    pub fn keyring_mut(&mut self) -> &mut Keyring {
        &mut self.keyring
    }

    /// Reports the working, and returns its conclusion in one sentence.
    ///
    /// # Errors
    ///
    /// If a value is wrong, the working marks it, and the error is that of the real operation, such as
    /// [`ErrorKind::BadSignature`]. [`ErrorKind::Unsupported`] if this is no file that RSA has a part in.
    pub fn explain(
        self,
        mut options: ExplainOptions,
        observer: &mut dyn Observer,
    ) -> Result<String> {
        self.check_request(&options)?;
        let out = &mut Writer::new(observer, options.secrets);
        introduce(out);
        let outcome = self.take_apart(&mut options, out);
        out.conclude(outcome.as_deref());
        outcome
    }

    /// Refuses what cannot be explained at all, before any step is reported.
    fn check_request(&self, options: &ExplainOptions) -> Result<()> {
        let FileType { kind, what, .. } = &self.file_type;
        let is_block = matches!(kind, Kind::Block | Kind::Unknown);
        let may_be_signature = is_block || matches!(kind, Kind::SshSignature | Kind::CmsSignature);
        if self.file_type.is_handled_elsewhere() {
            Err(self.file_type.instead_of("", ErrorKind::Unsupported))
        } else if is_block && options.keys.is_empty() {
            let advice = Advice::text(
                "a signature needs the signer's public key, and a ciphertext needs \
                         your private key",
            );
            Err(ErrorKind::InvalidInput
                .because(format!(
                    "without a key, nothing can be said about this file, which is {what}"
                ))
                .with_hint(advice.and(Advice::give(&[Setting::KEY]))))
        } else if options.message.is_some() && !may_be_signature {
            Err(ErrorKind::InvalidInput
                .because(format!("only a signature is compared with a message, and this is {what}"))
                .with_hint(Advice::LeaveOut(Setting::MESSAGE)))
        } else {
            Ok(())
        }
    }

    fn take_apart(self, options: &mut ExplainOptions, out: &mut Writer) -> Result<String> {
        let Self { start, rest, file_type, keyring } = self;
        let whole = start.chain(rest);
        match file_type.kind {
            Kind::Age => age::explain(whole, options, out),
            kind if kind.holds_keys() => key::explain(&start, &keyring, options, out),
            Kind::Jws => messages::signed_token(&start, options, out),
            Kind::Jwe => messages::encrypted_token(whole, options, out),
            Kind::SshSignature => messages::ssh_signature(&start, options, out),
            Kind::CmsSignature => messages::cms_signature(whole, options, out),
            Kind::CmsEnvelope => messages::cms_envelope(whole, options, out),
            _ => block::explain(&start, options, out),
        }
    }
}

/// What a file that is too damaged to be recognised was meant to be.
fn kind_of_damaged(start: &[u8]) -> Option<Kind> {
    let text = crate::text::repair(&start[..start.len().min(1 << 14)]);
    // These three characters are the base64 of the start of a JSON object.
    let is_token = text.trim_start().starts_with("eyJ") && text.contains('.');
    if text.starts_with("age-encryption.org") {
        Some(Kind::Age)
    } else {
        is_token.then_some(Kind::Jws)
    }
}

fn introduce(out: &mut Writer) {
    heading!(out, "How to read this");
    note!(
        out,
        "This working is for learning. It is not constant-time, and it does not wipe \
                secrets from memory, so do not use it with a key that protects anything of \
                value."
    );
    note!(
        out,
        "Bytes are written in hex, two digits for each byte. Each formula is Python, so you \
         can check it. A formula with pow, * or % needs its values as numbers, and the others \
         need them as bytes."
    );
    for line in [
        "import hashlib, hmac, math",
        r#"data = bytes.fromhex("010001")        # from hex to bytes"#,
        r#"number = int.from_bytes(data, "big")  # from bytes to a number"#,
        r#"data = number.to_bytes(3, "big")      # and back"#,
        "xor = lambda a, b: bytes(x ^ y for x, y in zip(a, b))",
        "digest_of = lambda name, data: hashlib.new(name, data).digest()",
    ] {
        out.listing(line);
    }
    note!(
        out,
        "A digest is the result of a hash function, such as SHA-256: a short value that \
         changes if any byte of the input does."
    );
    if !out.shows_secrets {
        note!(
            out,
            "Private numbers, keys and plaintext are hidden, because they were not \
                    asked for."
        );
    }
}
