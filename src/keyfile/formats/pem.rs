//! One block between BEGIN and END lines. Its content decides what it is, not its label.

use crate::keyfile::errors::{malformed, not_rsa};
use crate::keyfile::foreign::Foreign;
use crate::keyfile::format::Format;
use crate::keyfile::item::{Content, Fallback, Item, Status, Wrapped};
use crate::keyfile::syntax::asn1::Node;
use crate::secret::Bytes;
use crate::text;

/// `block` is all of it, and `content` what stands between its two lines.
pub fn read(block: &str, label: &str, prefix: &str, content: &str, has_end: bool) -> Vec<Item> {
    if let Some(foreign) = Foreign::of_block(label, content) {
        return vec![foreign.into()];
    } else if let Some(what) = other_content(label) {
        return vec![not_rsa(what).into()];
    } else if label.ends_with("PARAMETERS") {
        // These only accompany a key.
        let is_plain = !text::base64_readings(content, prefix).is_empty();
        return vec![Item::text(if is_plain { "" } else { content })];
    }
    // A header is a leading line with a colon, which base64 never has.
    let is_header = |line: &&str| line.contains(':') || line.trim().len() <= prefix.len();
    let headers: usize = content.split_inclusive('\n').take_while(is_header).map(str::len).sum();
    let headers =
        if content[..headers].contains(':') { content[..headers].trim_end().len() } else { 0 };
    let mut readings = read_public(block, label, content)
        .map_or_else(|| text::base64_readings(&content[headers..], prefix), |it| vec![it]);
    if label == "TRUSTED CERTIFICATE" {
        // OpenSSL's trust settings follow the certificate.
        for bytes in &mut readings {
            let length = Node::first(bytes, &Default::default())
                .map_or(bytes.len(), |it| it.0.encoded.len());
            bytes.truncate(length);
        }
    }
    let problem = match has_end {
        false => Some(format!("the file is truncated: the {label} block has no END line")),
        true if readings.iter().all(|it| it.is_empty()) => {
            Some(format!("the {label} block is damaged or incomplete: it is not valid base64"))
        }
        true => None,
    };
    let fallback =
        problem.map_or(Fallback::KeepFindings, |problem| Fallback::Damaged(malformed(problem)));
    let mut item = Item::from(Wrapped {
        readings,
        fallback,
        is_binary: true,
        name: None,
        label: Some(label.into()),
    });
    if !has_end {
        item.warn("the END line is missing, but the key is whole");
    }
    vec![item, Item::text(&content[..headers]).with_status(Status::InComment)]
}

/// A well-formed block of public material. A private body never comes here, whatever its label says,
/// because the `pem` crate's base64 looks digits up in a table and its buffers are not wiped.
fn read_public(block: &str, label: &str, content: &str) -> Option<Bytes> {
    let start = text::decode_base64(content.trim_start().get(..12)?)?;
    let is_public = matches!(
        start[..],
        [0x30, 0x82, _, _, 0x30, ..]
            | [0x30, 0x81, _, 0x30, ..]
            | [0x30, 0x82, _, _, 2, 0x82, ..]
            | [0x30, 0x81, _, 2, 0x81, ..]
    );
    let parsed = (is_public && !label.contains("PRIVATE") && !content.contains([' ', ':']))
        .then(|| pem::parse(block).ok());
    parsed.flatten().map(|it| Bytes::new(it.into_contents()))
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
            [true, false].map(|is_private| label(format, is_private)).contains(&given)
        };
        let written_as_pem = [Format::Spki, Format::Pkcs1, Format::OpenSsh, Format::Request];
        let is_pkcs8 = given.trim_start_matches("ENCRYPTED ") == label(Format::Pkcs8, true);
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
    let right = label(format, item.is_private());
    if given != right && given.strip_prefix("NEW ") != Some(right) {
        item.warn(format!(
            "the label says {given}, but the content is {format} and should say {right}"
        ));
    }
}

pub fn label(format: Format, is_private: bool) -> &'static str {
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
