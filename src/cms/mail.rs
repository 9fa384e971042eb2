//! Mail of the type `multipart/signed` (RFC 1847), which has readable content and then its signature.
//!
//! `mail-parser` reads the headers, but cannot cut the parts exactly: it takes a boundary in the middle
//! of a line for a real one, and drops a CR from the end of binary content.

/// A signed mail, cut at its boundaries.
pub struct Parts<'a> {
    /// The mail's headers, and any text before the first boundary.
    pub before: &'a [u8],
    /// This and the signature each have their own headers.
    pub content: &'a [u8],
    pub signature: &'a [u8],
    pub after: &'a [u8],
}

/// None unless there are exactly two parts between the boundaries.
pub fn parts<'a>(mail: &'a [u8], boundary: &[u8]) -> Option<Parts<'a>> {
    let mut boundary_lines = Vec::new();
    let mut offset = 0;
    for line in mail.split_inclusive(|&byte| byte == b'\n') {
        if matches!(line.trim_ascii_end().strip_prefix(boundary), Some(b"" | b"--"))
            && boundary_lines.len() < 4
        {
            boundary_lines.push(offset..offset + line.len());
        }
        offset += line.len();
    }
    let [first, second, last] = &boundary_lines[..] else { return None };
    // The line end before a boundary belongs to the boundary.
    let line_end: &[u8] = if mail[..first.end].ends_with(b"\r\n") { b"\r\n" } else { b"\n" };
    let content = mail[first.end..second.start].strip_suffix(line_end)?;
    let signature = &mail[second.end..last.start];
    Some(Parts { before: &mail[..first.start], content, signature, after: &mail[last.end..] })
}

/// Text in the form in which mail is signed, with CRLF line ends (RFC 8551, 3.1.1).
pub fn canonical(text: Vec<u8>) -> Vec<u8> {
    let mut converted = Vec::with_capacity(text.len());
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        match line.strip_suffix(b"\n").filter(|bare| !bare.ends_with(b"\r")) {
            Some(bare) => converted.extend(bare.iter().chain(b"\r\n")),
            None => converted.extend(line),
        }
    }
    converted
}
