//! The headers of a mail.

use crate::text::charset::{decode, lines};

/// Headers are looked for within so many bytes.
const WINDOW: usize = 1 << 16;

/// If the file is a mail of the type `multipart/signed` (RFC 1847), the line that separates its parts.
pub(crate) fn signed_mail_boundary(start: &[u8]) -> Option<String> {
    let content_type = content_type(&decode(&start[..start.len().min(WINDOW)]))?;
    let lower_case = content_type.to_ascii_lowercase();
    if !lower_case.trim_start().starts_with("multipart/signed") || !lower_case.contains("pkcs7-") {
        return None;
    }
    let rest = &content_type[lower_case.find("boundary=")? + "boundary=".len()..];
    let name = match rest.strip_prefix('"') {
        Some(quoted) => quoted.split('"').next()?,
        None => rest.split([';', ' ', '\t']).next()?,
    };
    Some(format!("--{name}"))
}

/// The value of the Content-Type header, with its continuation lines.
fn content_type(mail: &str) -> Option<String> {
    let mut headers = lines(mail.trim_start()).take_while(|line| !line.trim().is_empty());
    let first = headers.find_map(|line| {
        let (name, value) = line.split_once(':')?;
        name.eq_ignore_ascii_case("content-type").then_some(value)
    })?;
    Some(
        headers
            .take_while(|line| line.starts_with([' ', '\t']))
            .fold(first.into(), |all, line| all + line),
    )
}
