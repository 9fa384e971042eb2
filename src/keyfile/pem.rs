//! One block between BEGIN and END lines. Its content decides what it is, not its label.

use super::item::{Item, malformed, not_rsa};
use super::{Format, asn1, detect, legacy_pem, openssh};
use crate::text::{self, Block, Text};
use crate::{ErrorKind, Result};

/// None for a block that only accompanies a key.
pub(super) fn read(block: &Block) -> Option<Item> {
    (!block.label.ends_with("PARAMETERS") && block.label != "X509 CRL")
        .then(|| read_content(block).into())
}

fn read_content(block: &Block) -> Result<Item> {
    let label = block.label.as_str();
    let unsupported = |what: &str, hint: &str| {
        Err(ErrorKind::Unsupported.because(format!("this is {what}")).with_hint(hint))
    };
    match label {
        _ if label.starts_with("PGP") => return Err(detect::pgp()),
        "PKCS7" | "CMS" => return Err(asn1::pkcs7()),
        "EC PRIVATE KEY" => return Err(not_rsa("an EC (elliptic curve) key")),
        "DSA PRIVATE KEY" => return Err(not_rsa("a DSA key")),
        "AGE ENCRYPTED FILE" => return Err(detect::encrypted_file()),
        "SSH2 ENCRYPTED PRIVATE KEY" => {
            return unsupported(
                "an ssh.com private key",
                "convert it with `ssh-keygen -i -f FILE`",
            );
        }
        _ => {}
    }

    let Headers { dek_info, comment, body } = Headers::split(block);
    let mut readings = text::base64_readings(&body, block.prefix);
    if let Some(info) = dek_info.filter(|_| block.has_end) {
        readings.sort_by_key(|bytes| !bytes.len().is_multiple_of(8));
        return legacy_pem::read(&info, readings.into_iter().next().unwrap_or_default());
    }
    let mut attempts = readings.iter().map(|bytes| match label {
        // OpenSSL's trust settings follow the certificate.
        "TRUSTED CERTIFICATE" => {
            asn1::read(asn1::Node::first(bytes, &Default::default())?.0.encoded)
        }
        _ => detect::read_binary(bytes).unwrap_or_else(|| Err(asn1::damaged())),
    });
    let first = attempts.next().unwrap_or_else(|| {
        Err(malformed(format!(
            "the {label} block is damaged or incomplete: it is not valid base64"
        )))
    });
    let item = match first.or_else(|error| attempts.find_map(Result::ok).ok_or(error)) {
        Ok(item) if block.has_end => item,
        Ok(item) => item.warn("the END line is missing, but the key is whole".into()),
        Err(error) if block.has_end || error.kind() != ErrorKind::MalformedKey => {
            return Err(error);
        }
        Err(_) => {
            return Err(malformed(format!(
                "the file is truncated: the {label} block has no END line"
            )));
        }
    };

    let Item::Key(mut entry) = item else { return Ok(item) };
    if label == "SSH2 PUBLIC KEY" && entry.format == Format::OpenSsh {
        entry.format = Format::Rfc4716;
        return Ok(entry.with_comment(comment.trim().trim_matches('"')).into());
    }
    let right = self::label(entry.format, entry.is_private());
    if !(label == right || label.strip_prefix("NEW ") == Some(right)) {
        entry.warnings.push(format!(
            "the label says {label}, but the content is {} and should say {right}",
            entry.format
        ));
    }
    Ok(Item::Key(entry))
}

pub(super) fn label(format: Format, is_private: bool) -> &'static str {
    match (format, is_private) {
        (Format::Pkcs1, true) => "RSA PRIVATE KEY",
        (Format::Pkcs1, false) => "RSA PUBLIC KEY",
        (Format::OpenSsh, true) => "OPENSSH PRIVATE KEY",
        (Format::OpenSsh, false) => "SSH2 PUBLIC KEY",
        (Format::Request, _) => "CERTIFICATE REQUEST",
        (_, true) => "PRIVATE KEY",
        (_, false) => "PUBLIC KEY",
    }
}

struct Headers {
    dek_info: Option<String>,
    comment: String,
    body: Text,
}

impl Headers {
    /// A header is a line with a colon, which base64 never has.
    fn split(block: &Block) -> Self {
        let mut content = block.content;
        // Line ends may have become spaces or nothing, so this header ends where its IV does.
        let dek_info = content.split_once("DEK-Info:").and_then(|(_, value)| {
            let (cipher, rest) = value.trim_start().split_once(',')?;
            let digits = if cipher.to_ascii_uppercase().starts_with("DES") { 16 } else { 32 };
            let iv;
            (iv, content) = rest.split_at_checked(digits)?;
            Some(format!("{cipher},{iv}"))
        });
        let (mut comment, mut body) =
            (String::new(), Text::new(String::with_capacity(content.len())));
        if block.label == "SSH2 PUBLIC KEY" {
            // Its headers continue over lines in any way, but the blob's start is unmistakable.
            let (headers, blob) = content.split_at(content.find(openssh::BLOB_START).unwrap_or(0));
            comment.extend(headers.split_once("Comment:").and_then(|it| it.1.lines().next()));
            content = blob;
        }
        content
            .split_inclusive('\n')
            .filter(|line| !line.contains(':'))
            .for_each(|line| body.push_str(line));
        Self { dek_info, comment, body }
    }
}
