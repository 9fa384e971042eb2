//! One block between BEGIN and END lines. Its content decides what it is, not its label.

use crate::formats::foreign::{self, Foreign};
use crate::formats::item::{Content, Fallback, Item, Status, Wrapped};
use crate::key_encoding::Format;
use crate::key_encoding::asn1::Node;
use crate::key_encoding::errors::{malformed, not_rsa};
use crate::secret::Bytes;
use crate::x509::Crl;
use crate::{ErrorKind, Result, text};

/// `block` is all of it, and `content` what stands between its two lines.
pub fn read(block: &str, label: &str, prefix: &str, content: &str, has_end: bool) -> Vec<Item> {
    if label == "X509 CRL" {
        return vec![Item { crl: Some(read_crl(content, prefix)), ..foreign::CRL_PEM.into() }];
    } else if let Some(foreign) = Foreign::of_block(label, content) {
        return vec![foreign.into()];
    } else if let Some(what) = other_content(label) {
        return vec![not_rsa(what).into()];
    } else if label.ends_with("PARAMETERS") {
        // These only accompany a key.
        let is_plain = !text::base64_readings(content, prefix).is_empty();
        return vec![Item::text(if is_plain { "" } else { content })];
    }
    let (headers, body) = content.split_at(headers_length(content, prefix));
    let mut readings = match read_public(block, label, content) {
        Some(bytes) => vec![bytes],
        None => text::base64_readings(body, prefix),
    };
    let mut has_trust_settings = false;
    if label == "TRUSTED CERTIFICATE" {
        for bytes in &mut readings {
            has_trust_settings |= remove_trust_settings(bytes);
        }
    }
    let problem = match has_end {
        false if label.ends_with("CERTIFICATE") => {
            Some(format!("the certificate is cut off: the {label} block has no END line"))
        }
        false => Some(format!("the file is truncated: the {label} block has no END line")),
        true if readings.iter().all(|bytes| bytes.is_empty()) => {
            Some(format!("the {label} block is damaged or incomplete: it is not valid base64"))
        }
        true => None,
    };
    let error = problem.map(malformed).map(|error| match label.contains("CERTIFICATE") {
        true => error.with_hint("get a fresh copy of the whole file"),
        false => error,
    });
    let fallback = error.map_or(Fallback::KeepFindings, Fallback::Damaged);
    let mut item = Item::from(Wrapped {
        readings,
        fallback,
        is_binary: true,
        name: None,
        label: Some(label.into()),
    });
    item.has_trust_settings = has_trust_settings;
    if !has_end {
        item.warn("the END line is missing, but the key is complete");
    }
    vec![item, Item::text(headers).with_status(Status::InComment)]
}

fn read_crl(content: &str, prefix: &str) -> Result<Crl> {
    match text::decode_base64(&text::strip_layout(content, prefix)) {
        Some(der) => Crl::from_der(&der),
        None => Err(ErrorKind::MalformedKey
            .because("the CRL is damaged or cut off: it is not valid base64")
            .with_hint("get a fresh copy of the CRL")),
    }
}

/// Removes what OpenSSL puts after a certificate, and returns whether that lists trusted or rejected uses.
fn remove_trust_settings(bytes: &mut Bytes) -> bool {
    let irregularities = Default::default();
    let Ok((certificate, rest)) = Node::first(bytes, &irregularities) else { return false };
    let settings = Node::root(rest, &irregularities).and_then(|settings| settings.children());
    // The lists are a SEQUENCE and a `[0]`. The other members only name the certificate.
    let lists_uses = settings
        .is_ok_and(|members| members.iter().any(|member| matches!(member.encoded[0], 0x30 | 0xa0)));
    let length = certificate.encoded.len();
    bytes.truncate(length);
    lists_uses
}

/// The length of the headers that start `content`. They have a colon, which base64 never has.
fn headers_length(content: &str, prefix: &str) -> usize {
    let is_header_or_blank = |line: &&str| line.contains(':') || line.trim().len() <= prefix.len();
    let length = content.split_inclusive('\n').take_while(is_header_or_blank).map(str::len).sum();
    let headers: &str = &content[..length];
    if headers.contains(':') { headers.trim_end().len() } else { 0 }
}

/// Decodes a well-formed block of public data. A private key is refused, whatever its label says,
/// because the `pem` crate's base64 looks digits up in a table and its buffers are not wiped.
fn read_public(block: &str, label: &str, content: &str) -> Option<Bytes> {
    let start = text::decode_base64(content.trim_start().get(..12)?)?;
    // A sequence that starts with a sequence or a long integer. A private key starts with its version.
    let is_public = matches!(
        start[..],
        [0x30, 0x82, _, _, 0x30, ..]
            | [0x30, 0x81, _, 0x30, ..]
            | [0x30, 0x82, _, _, 2, 0x82, ..]
            | [0x30, 0x81, _, 2, 0x81, ..]
    );
    if !is_public || label.contains("PRIVATE") || content.contains(' ') || content.contains(':') {
        return None;
    }
    Some(Bytes::new(pem::parse(block).ok()?.into_contents()))
}

/// What a block with this label holds, if that is not an RSA key.
fn other_content(label: &str) -> Option<&'static str> {
    match label {
        "EC PRIVATE KEY" => Some("an EC (elliptic curve) key"),
        "DSA PRIVATE KEY" => Some("a DSA key"),
        "SSH SIGNATURE" => Some("an SSH signature"),
        "AGE ENCRYPTED FILE" => Some("an encrypted age file"),
        _ => None,
    }
}

/// Warns of a label that contradicts the key in its block. A damaged key takes its format from the label.
pub fn check_label(given: &str, item: &mut Item) {
    if matches!(item.content, Content::Damaged(_)) {
        let has_this_label = |&format: &Format| {
            [true, false].map(|is_private| format.pem_label(is_private)).contains(&given)
        };
        let written_as_pem = [Format::Spki, Format::Pkcs1, Format::OpenSsh, Format::Request];
        let is_pkcs8 = given.trim_start_matches("ENCRYPTED ") == Format::Pkcs8.pem_label(true);
        item.format = if is_pkcs8 {
            Some(Format::Pkcs8)
        } else {
            written_as_pem.into_iter().find(has_this_label)
        };
    }
    let (Some(format), Content::Key(_), None) = (item.format, &item.content, &item.certificate)
    else {
        return;
    };
    if format.is_container() {
        return;
    }
    let right = format.pem_label(item.is_private());
    if given != right && given.strip_prefix("NEW ") != Some(right) {
        item.warn(format!(
            "the label says {given}, but the content is {format} and should say {right}"
        ));
    }
}
