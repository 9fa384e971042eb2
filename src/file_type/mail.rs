//! What the headers of an S/MIME mail say about its body.

use crate::text;
use mail_parser::{ContentType, HeaderName, HeaderValue, MessageParser};

/// Headers are looked for within so many bytes.
const WINDOW: usize = 1 << 16;

/// If the file is a mail of the type `multipart/signed` (RFC 1847), the line that separates its parts.
pub(crate) fn signed_mail_boundary(start: &[u8]) -> Option<String> {
    let text = text::decode(&start[..start.len().min(WINDOW)]);
    let content_type = content_type(headers(text.trim_start().as_bytes()))?;
    let is_signed = content_type.ctype() == "multipart" && content_type.subtype() == Some("signed");
    let is_smime = names_pkcs7(content_type.attribute("protocol")?.as_bytes());
    let name = content_type.attribute("boundary")?;
    (is_signed && is_smime).then(|| format!("--{name}"))
}

/// If the file is a mail whose whole body is a CMS structure (RFC 8551, 3.2), where that body starts.
pub(crate) fn cms_body_offset(start: &[u8]) -> Option<usize> {
    let headers = headers(&start[..start.len().min(WINDOW)]);
    let is_cms = names_pkcs7(content_type(headers)?.subtype()?.as_bytes());
    let body = start[headers.len()..].trim_ascii_start();
    (is_cms && !body.is_empty()).then_some(start.len() - body.len())
}

/// Whether a whole file is an S/MIME mail that is not recognised only because of its headers.
pub(super) fn is_smime_over_limit(file: &[u8]) -> bool {
    has_overlong_headers(file) && names_pkcs7(headers(file))
}

/// Whether the file starts with mail headers that do not end within the window.
pub(super) fn has_overlong_headers(start: &[u8]) -> bool {
    let Some(window) = start.get(..WINDOW) else { return false };
    let is_header = |line: &[u8]| {
        let name = line.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'-');
        line.starts_with(b" ") || line.starts_with(b"\t") || line.get(name.count()) == Some(&b':')
    };
    // The last line may be cut off.
    let mut lines = window.rsplit(|&byte| byte == b'\n').skip(1);
    window[0].is_ascii_uppercase() && window.contains(&b'\n') && lines.all(is_header)
}

/// All that comes before the first blank line.
fn headers(mail: &[u8]) -> &[u8] {
    let lines = mail.split_inclusive(|&byte| byte == b'\n');
    &mail[..lines.take_while(|line| !line.trim_ascii().is_empty()).map(<[u8]>::len).sum()]
}

fn content_type(headers: &[u8]) -> Option<ContentType<'static>> {
    // Other files are not parsed. They may be private keys, and the copies made here are not wiped.
    if !names_pkcs7(headers) {
        return None;
    }
    // The parser loses a value that starts on a new line, so folded lines are joined first.
    let unfolded = String::from_utf8_lossy(headers)
        .replace('\r', "")
        .replace("\n ", " ")
        .replace("\n\t", "\t");
    let mail = MessageParser::new().parse_headers(&unfolded)?;
    match mail.header(HeaderName::ContentType)?.clone().into_owned() {
        HeaderValue::ContentType(content_type) => Some(content_type),
        _ => None,
    }
}

/// Every S/MIME type has this in its name, as `application/x-pkcs7-signature` does.
fn names_pkcs7(text: &[u8]) -> bool {
    text.windows(6).any(|word| word.eq_ignore_ascii_case(b"pkcs7-"))
}
