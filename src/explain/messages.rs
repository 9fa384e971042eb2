//! The formats around one RSA operation: tokens, SSH signatures and CMS. Each shows what RSA is applied to.

use super::ciphertext::{self, Padding};
use super::options::ExplainOptions;
use super::python::digest_of;
use super::signature::{self, Subject, likeliest_key};
use super::writer::Writer;
use crate::cms::enveloped_data::Envelope;
use crate::cms::signed_data::SignedData;
use crate::cms::{self, Trust, container};
use crate::diagnostic::{Advice, Setting};
use crate::encryption::{Options, Scheme};
use crate::file_type::Kind;
use crate::jose::{jwe, jws};
use crate::signature::{Algorithm, HashedMessage, VerifyOptions, ssh};
use crate::working::Observer;
use crate::working::steps::{heading, note};
use crate::{Error, ErrorKind, Hash, PrivateKey, Result, text};
use std::io::Read;

const NEEDS_PUBLIC_KEY: &str =
    "The signature was not checked, because that needs the signer's public key.";
const NEEDS_PRIVATE_KEY: &str =
    "Nothing was decrypted, because that needs a recipient's private key.";
const OTHER_DIGEST: &str = "the digest among the attributes, which is not that of this content";
/// A message is held in memory while it is explained.
const MAX_MESSAGE: usize = 16 << 20;
/// Of longer text in a token, only this many characters are shown.
const LONGEST_TEXT: usize = 2048;

fn show_text(label: &str, bytes: &[u8], out: &mut Writer) {
    let characters: Vec<_> =
        String::from_utf8_lossy(bytes).chars().take(LONGEST_TEXT + 1).collect();
    out.listing(if characters.len() > LONGEST_TEXT {
        format!("the start of {label}:")
    } else {
        format!("{label}:")
    });
    for line in characters.chunks(64) {
        out.listing(format!("    {}", String::from_iter(line)));
    }
}

fn read_all(input: impl Read, limit: usize) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    input.take(limit as u64 + 1).read_to_end(&mut file).map_err(Error::read)?;
    if file.len() > limit {
        return Err(ErrorKind::Limit
            .because(format!("only a message of up to {} MiB can be explained", limit >> 20))
            .with_hint("make one with shorter content; the working is the same"));
    }
    Ok(file)
}

/// A working shows the RSA of any token, even one that has expired or has a classroom key.
const SIGNATURE_ONLY: jws::Options = jws::Options { claims: None, any_key: true, insecure: true };

pub fn signed_token(file: &[u8], options: &ExplainOptions, out: &mut Writer) -> Result<String> {
    let signatures = jws::Parts::of(file)?;
    let by_a_key = signatures.iter().find(|parts| parts.is_by_one_of(&options.public_keys()));
    let parts = by_a_key.unwrap_or(&signatures[0]);
    heading!(out, "The token");
    note!(
        out,
        "A signed token has three parts in base64url, with dots between them: a header, \
                a payload and a signature (RFC 7515, 7.1). It is not encrypted, so anyone can \
                read it."
    );
    show_text(
        "the header",
        &parts
            .signed
            .split('.')
            .next()
            .and_then(crate::file_type::Token::decode)
            .unwrap_or_default(),
        out,
    );
    show_text("the payload", &parts.payload, out);
    note!(
        out,
        "The signed message is the text of the first two parts, with the dot, as it \
                stands in the token."
    );
    show_text("message", parts.signed.as_bytes(), out);
    let keys: Vec<_> = options.keys.iter().map(jws::Key::of).collect();
    let name = parts.header["alg"].as_str().unwrap_or_default();
    let Some(algorithm) = Algorithm::from_jose_name(name) else {
        return jws::verify(&keys, file, &SIGNATURE_ONLY)
            .map(|_| String::new())
            .map_err(|error| out.wrong("alg in the header", error));
    };
    note!(out, "The header's alg stands for {} (RFC 7518, 3.1).", algorithm.to_string());
    let public_keys = options.public_keys();
    let Some(key) = likeliest_key(&public_keys, &parts.signature) else {
        return Ok(NEEDS_PUBLIC_KEY.into());
    };
    let subject = Subject { key, signature: &parts.signature, algorithm: Some(algorithm) };
    let conclusion = signature::explain(&subject, Some(&mut parts.signed.as_bytes()), out)?;
    jws::verify(&keys, file, &SIGNATURE_ONLY).map_err(|error| out.wrong("the header", error))?;
    Ok(format!("{conclusion} The claims in the payload, such as an expiry time, were not checked."))
}

pub fn ssh_signature(
    file: &[u8],
    options: &mut ExplainOptions,
    out: &mut Writer,
) -> Result<String> {
    let envelope = ssh::Envelope::read(file)
        .unwrap_or_else(|| Err(ErrorKind::BadSignature.because("the SSH signature is damaged")))?;
    heading!(out, "The SSH signature");
    note!(
        out,
        "An SSH signature (OpenSSH's PROTOCOL.sshsig) holds the signer's public key, a \
                namespace that says what it is for, and an RSA signature. Anyone can put any \
                key there, so that key proves nothing."
    );
    out.listing(format!("key: {}", envelope.fingerprint()));
    out.listing(format!("namespace: {}", text::quoted(&envelope.namespace)));
    let mut signed = None;
    if let Some(file) = options.message.take() {
        let digest = envelope.message_hash.of_stream(file)?;
        out.bytes(digest_of(envelope.message_hash, "file"), &digest);
        note!(
            out,
            "What RSA signs is the word SSHSIG and four of SSH's fields: the namespace, \
                    an empty field, the name of the hash, and that digest. Below, this is \
                    called the message."
        );
        let data = ssh::signed_data(&envelope.namespace, envelope.message_hash, &digest);
        out.bytes("message", &data);
        signed = Some(std::io::Cursor::new(data));
    }
    let keys = options.public_keys();
    let Some(key) = likeliest_key(&keys, &envelope.signature) else {
        return Ok(NEEDS_PUBLIC_KEY.into());
    };
    let subject = Subject {
        key,
        signature: &envelope.signature,
        algorithm: Some(Algorithm::new(crate::signature::Scheme::Pkcs1, envelope.hash)),
    };
    let message = signed.as_mut().map(|data| data as &mut dyn Read);
    let conclusion = signature::explain(&subject, message, out)?;
    if envelope.fingerprint() != key.fingerprint() {
        let error = ErrorKind::BadSignature
            .because("the SSH signature names another key than the one that it fits")
            .with_hint("the file was changed; ask for a new signature");
        return Err(out.wrong("the key in the signature", error));
    }
    Ok(conclusion)
}

pub fn cms_signature(
    input: impl Read,
    options: &mut ExplainOptions,
    out: &mut Writer,
) -> Result<String> {
    let file = read_all(input, MAX_MESSAGE)?;
    let found = container::read(&file[..], Kind::CmsSignature)?;
    let signed = SignedData::decode(&found.structure)?;
    heading!(out, "The CMS signature");
    note!(
        out,
        "A CMS signature (RFC 5652, section 5) may carry the content and some \
                certificates. Each signer usually signs a list of attributes, and one of those \
                is the digest of the content. The number of signers here is {}.",
        signed.signatures.len()
    );
    let is_mail = found.clear_text.is_some();
    let is_attached = is_mail || signed.content.is_some();
    let content = match (options.message.take(), found.clear_text.or(signed.content)) {
        (Some(_), Some(_)) => {
            return Err(ErrorKind::InvalidInput
                .because("this signature carries its own message")
                .with_hint(Advice::LeaveOut(Setting::MESSAGE)));
        }
        (Some(given), None) => Some(read_all(given, MAX_MESSAGE)?),
        (None, carried) => carried,
    };
    let keys = options.public_keys();
    let by_a_key = signed
        .signatures
        .iter()
        .find(|one| crate::signature::peek(&keys, one.info.signature.as_bytes()).is_some());
    let one = by_a_key
        .or(signed.signatures.first())
        .ok_or_else(|| ErrorKind::BadSignature.because("nobody has signed this CMS message"))?;
    let algorithm = cms::algorithm_of(one)?;
    if let Some(attributes) = &one.signed_bytes {
        note!(out, "These are the signed attributes. Below, they are called the message.");
        out.bytes("message", attributes);
    }
    let stated = one.info.signed_attrs.as_ref().and_then(cms::signed_digest);
    if let Some(stated) = &stated {
        out.bytes("the digest among them", stated.as_bytes());
    }
    let to_compare = stated.as_ref().zip(content.as_ref()).map(|(stated, content)| Content {
        bytes: content,
        is_mail,
        hash: algorithm.hash,
        stated_digest: stated.as_bytes(),
    });
    let signature = one.info.signature.as_bytes();
    let Some(key) = likeliest_key(&keys, signature) else {
        if to_compare.is_some_and(|content| !content.show_comparison(out)) {
            let error = ErrorKind::BadSignature
                .because("the content does not match the digest among the attributes")
                .with_hint("do not trust it; with the signer's key, the working shows who signed");
            return Err(out.wrong(OTHER_DIGEST, error));
        }
        return Ok(NEEDS_PUBLIC_KEY.into());
    };
    let mut message = one.signed_bytes.as_deref().or(content.as_deref());
    let conclusion = signature::explain(
        &Subject { key, signature, algorithm: Some(algorithm) },
        message.as_mut().map(|bytes| bytes as &mut dyn Read),
        out,
    )?;
    // Only now is it known that this key signed the attributes, as the error below says.
    if let Some(content) = to_compare.filter(|content| !content.show_comparison(out)) {
        let error = HashedMessage::read(content.bytes, [content.hash].into_iter())?
            .explain_other_digest(content.hash, content.stated_digest);
        return Err(out.wrong(OTHER_DIGEST, error));
    }
    let Some(content) = content else {
        return Ok("The signature is well formed, but only a comparison with the content can \
                   show what was signed."
            .into());
    };
    let (trust, pinned) =
        (Trust::Keys(&keys), VerifyOptions { insecure: true, ..algorithm.pinned() });
    let verdict = if is_attached {
        cms::verify_attached(trust, &file[..], &pinned)
    } else {
        cms::verify_detached(trust, &content[..], &file, &pinned)
    };
    verdict.map(|_| conclusion).map_err(|error| out.wrong("in the rest of the CMS message", error))
}

/// The content of a CMS message, and what the signed attributes say about it.
struct Content<'a> {
    bytes: &'a [u8],
    is_mail: bool,
    hash: Hash,
    stated_digest: &'a [u8],
}

impl Content<'_> {
    /// Returns whether the content has the stated digest.
    fn show_comparison(&self, out: &mut Writer) -> bool {
        heading!(out, "The comparison with the content");
        note!(out, "The digest of the content must be the digest among the attributes.");
        let digest = self.hash.of(&[self.bytes]);
        out.bytes(digest_of(self.hash, "content"), &digest);
        if digest == self.stated_digest {
            note!(out, "They are the same.");
            return true;
        }
        let as_mail = || self.hash.of(&[&cms::mail::canonical(self.bytes.into())]);
        let fits_as_mail = self.is_mail && as_mail() == self.stated_digest;
        if fits_as_mail {
            note!(out, "A mail is signed with CRLF line ends. With those, they are the same.");
        } else {
            note!(out, "They differ.");
        }
        fits_as_mail
    }
}

/// A content key that is encrypted for one recipient.
struct WrappedKey<'a> {
    block: &'a [u8],
    options: Options,
}

impl WrappedKey<'_> {
    fn padding(&self) -> Padding<'_> {
        if self.options.scheme == Scheme::Pkcs1 {
            Padding::Pkcs1
        } else {
            Padding::Oaep(self.options.oaep())
        }
    }
}

/// Shows how the content key is decrypted, and then the content that `open` returns.
fn show_unwrapping(
    wrapped: &[WrappedKey],
    keys: &[PrivateKey],
    open: impl FnOnce() -> Result<Vec<u8>>,
    out: &mut Writer,
) -> Result<String> {
    note!(
        out,
        "The content is encrypted with a random key, and that key with RSA, once for \
                each recipient. The number of RSA recipients here is {}.",
        wrapped.len()
    );
    let pairs = || keys.iter().flat_map(|key| wrapped.iter().map(move |one| (key, one)));
    let Some((key, one)) =
        pairs().find(|(key, one)| one.padding().opens(key, one.block)).or(pairs().next())
    else {
        return Ok(NEEDS_PRIVATE_KEY.into());
    };
    let content_key = ciphertext::explain(key, one.block, one.padding(), out)?;
    out.secret("the message, which is the content key", &content_key);
    heading!(out, "The content");
    note!(out, "The content key decrypts the content. RSA has no part in this step.");
    let content = open().map_err(|error| out.wrong("the encrypted content, or its tag", error))?;
    out.plaintext("the content", &content);
    Ok(format!("It decrypts to {} bytes.", content.len()))
}

pub fn cms_envelope(
    input: impl Read,
    options: &ExplainOptions,
    out: &mut Writer,
) -> Result<String> {
    let file = read_all(input, MAX_MESSAGE)?;
    let envelope = Envelope::decode(&container::read(&file[..], Kind::CmsEnvelope)?.structure)?;
    heading!(out, "The CMS envelope");
    note!(out, "This is an encrypted CMS message (RFC 5652, section 6).");
    let wrapped: Vec<_> = envelope
        .wrapped_keys
        .iter()
        .map(|one| WrappedKey { block: &one.block, options: one.options.clone() })
        .collect();
    let keys = options.private_keys();
    show_unwrapping(
        &wrapped,
        &keys,
        || {
            Ok(cms::decrypt_with(&keys, &[], &file[..], &cms::DecryptOptions { insecure: true })?
                .content)
        },
        out,
    )
}

pub fn encrypted_token(
    input: impl Read,
    options: &ExplainOptions,
    out: &mut Writer,
) -> Result<String> {
    let file = read_all(input, MAX_MESSAGE)?;
    let token = jwe::parse::Token::parse(&file)?;
    heading!(out, "The encrypted token");
    note!(
        out,
        "An encrypted token has five parts: a header, an encrypted key, an IV, the \
                ciphertext and a tag (RFC 7516, section 3)."
    );
    let mut wrapped = Vec::new();
    let mut refusal = None;
    for entry in &token.entries {
        show_text(
            "the algorithms in the header",
            serde_json::Value::from(entry.header.clone()).to_string().as_bytes(),
            out,
        );
        match jwe::Algorithms::of(entry) {
            Ok(algorithms) => wrapped.push(WrappedKey {
                block: &entry.wrapped_key,
                options: Options { hash: algorithms.oaep_hash, ..Default::default() },
            }),
            Err(error) => refusal = Some(error),
        }
    }
    if let Some(error) = refusal.filter(|_| wrapped.is_empty()) {
        return Err(out.wrong("the header", error));
    }
    out.bytes("the IV", &token.iv[..token.iv.len().min(64)]);
    out.bytes("the tag", &token.tag[..token.tag.len().min(64)]);
    let keys = options.private_keys();
    show_unwrapping(&wrapped, &keys, || jwe::decrypt(&keys, &file), out)
}
