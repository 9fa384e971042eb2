//! What the headers of an S/MIME mail say about its body.

use crate::text;
use mail_parser::{Message, MessageParser, MimeHeaders};

/// Headers are looked for within so many bytes.
const WINDOW: usize = 1 << 16;

/// If the file is a mail of the type `multipart/signed` (RFC 1847), the line that separates its parts.
pub(crate) fn signed_mail_boundary(start: &[u8]) -> Option<String> {
    let text = text::decode(&start[..start.len().min(WINDOW)]);
    let mail = headers(text.trim_start().as_bytes())?;
    let content_type =
        mail.content_type().filter(|_| mail.is_content_type("multipart", "signed"))?;
    let is_smime = names_pkcs7(content_type.attribute("protocol")?.as_bytes());
    content_type.attribute("boundary").filter(|_| is_smime).map(|name| format!("--{name}"))
}

/// If the file is a mail whose whole body is a CMS structure (RFC 8551, 3.2), where that body starts.
pub(crate) fn cms_body_offset(start: &[u8]) -> Option<usize> {
    let mail = headers(&start[..start.len().min(WINDOW)])?;
    let is_cms = names_pkcs7(mail.content_type()?.subtype()?.as_bytes());
    Some(mail.root_part().raw_body_offset() as usize).filter(|&at| is_cms && at < start.len())
}

/// Other files are not parsed. They may be private keys, and the parser does not wipe its copies.
fn headers(start: &[u8]) -> Option<Message<'_>> {
    names_pkcs7(start).then(|| MessageParser::new().parse_headers(start)).flatten()
}

/// Every S/MIME type has this in its name, as `application/x-pkcs7-signature` does.
fn names_pkcs7(text: &[u8]) -> bool {
    text.windows(6).any(|word| word.eq_ignore_ascii_case(b"pkcs7-"))
}
