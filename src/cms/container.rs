//! From a file to the bytes of a CMS structure, and back. The file is binary, PEM, base64 or a mail.

use super::mail;
use super::structure::{Encoded, damaged};
use crate::diagnostic::{Advice, Task};
use crate::file_type::{self, FileType, Kind};
use crate::stream::sniff;
use crate::text::{self, Pieces};
use crate::wrapped::{self, Surroundings};
use crate::{Encoding, Error, ErrorKind, Result};
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use std::io::{Read, Write};

/// The most bytes of content in a signed message or an envelope.
pub const MAX_SIZE: usize = 1 << 30;

/// Leaves room for certificates, for BER's header on each piece, and for a signed message inside an envelope.
const MAX_STRUCTURE_SIZE: usize = MAX_SIZE + MAX_SIZE / 32;

/// The PEM labels of RFC 7468. Readers that are older than CMS know only the second.
pub const LABEL: &str = "CMS";
pub const OLD_LABEL: &str = "PKCS7";

/// Lets a caller that knows the length of some content refuse it before reading it.
///
/// # Errors
///
/// [`ErrorKind::Limit`] if `length` is over [`MAX_SIZE`].
pub fn require_size(length: u64) -> Result<()> {
    if length > MAX_SIZE as u64 { Err(too_large()) } else { Ok(()) }
}

fn too_large() -> Error {
    ErrorKind::Limit
        .because(format!(
            "a CMS message is held in memory, and this one is over the limit of {} \
                          GiB",
            MAX_SIZE >> 30
        ))
        .with_hint(
            Advice::text(
                "the default format, age, has no limit, and neither has a \
                                 detached signature",
            )
            .and(Advice::Run(Task::ENCRYPT).or(Task::SIGN)),
        )
}

/// The content that is to be signed or encrypted.
pub fn read_content(input: impl Read) -> Result<Vec<u8>> {
    read_up_to(MAX_SIZE, input)
}

fn read_up_to(limit: usize, input: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(Error::read)?;
    if bytes.len() > limit { Err(too_large()) } else { Ok(bytes) }
}

/// What a CMS file holds.
pub struct Container {
    /// A ContentInfo, in DER or BER.
    pub structure: Vec<u8>,
    /// In a mail of the type `multipart/signed`, the readable part that the structure signs.
    pub clear_text: Option<Vec<u8>>,
}

/// Fails unless the file is of the `expected` kind.
pub fn read(input: impl Read, expected: Kind) -> Result<Container> {
    let mut input = sniff::peek(input)?;
    let start = input.start().to_vec();
    if FileType::of_start(&start).kind != expected {
        let found = FileType::of_peeked(&start, &[]);
        let name = if expected == Kind::CmsEnvelope { "a CMS envelope" } else { "a CMS signature" };
        let error = found.instead_of(name, ErrorKind::Unsupported);
        return Err(match (expected, found.kind) {
            // This may be the content that was signed.
            (Kind::CmsSignature, Kind::Unknown) => {
                error.with_hint("give the signed message, whose name usually ends in .p7m")
            }
            (Kind::CmsSignature, Kind::Block) => {
                let advice = Advice::text("a plain signature holds no message").and(Task::VERIFY);
                error.with_hint(advice)
            }
            _ => error,
        });
    }
    let (headers, start) = start.split_at(file_type::cms_body_offset(&start).unwrap_or(0));
    Surroundings::default().check(&text::repair(headers))?;
    input.read_exact(&mut vec![0; headers.len()]).map_err(Error::read)?;

    if let [0x30, 0x84, a, b, c, d, ..] = start[..]
        && u32::from_be_bytes([a, b, c, d]) as usize > MAX_STRUCTURE_SIZE
    {
        return Err(too_large());
    }
    if start[0] == 0x30 && !text::looks_like_text(start) {
        return Ok(Container {
            structure: read_up_to(MAX_STRUCTURE_SIZE, input)?,
            clear_text: None,
        });
    }
    let Some(boundary) = file_type::signed_mail_boundary(start) else {
        return Ok(Container { structure: decode_text(input, start)?, clear_text: None });
    };
    let mut whole_mail = read_up_to(MAX_STRUCTURE_SIZE, input)?;
    if wrapped::is_utf16(start) {
        whole_mail = text::decode(&whole_mail).as_bytes().into();
    }
    let mail::Parts { before, content, signature, after } =
        mail::parts(&whole_mail, boundary.as_bytes()).ok_or_else(damaged)?;
    for outside in [before, after] {
        Surroundings::default().check(&text::repair(outside))?;
    }
    Ok(Container {
        structure: decode_text(signature, signature)?,
        clear_text: Some(content.into()),
    })
}

/// Decodes the base64 in PEM, in a mail or on its own. The text is never in memory as a whole.
fn decode_text(input: impl Read, start: &[u8]) -> Result<Vec<u8>> {
    let mut pieces = Pieces::new(input, start);
    let mut decoded = Vec::new();
    let mut digits = String::new();
    let mut is_first = true;
    while let Some(piece) = pieces.next().map_err(Error::read)? {
        let (heading, body) =
            if std::mem::take(&mut is_first) { split_heading(&piece) } else { ("", &piece[..]) };
        Surroundings::default().check(heading)?;
        let end = text::find_marker(body, "END");
        digits.push_str(&text::strip_layout(end.as_ref().map_or(body, |end| end.before), ""));
        digits.retain(|c| c != '=');
        // Whole groups of four digits are decoded now, and the rest waits for the next piece.
        let whole_groups = digits.get(..digits.len() / 4 * 4).ok_or_else(damaged)?;
        STANDARD_NO_PAD.decode_vec(whole_groups, &mut decoded).map_err(|_| damaged())?;
        digits.drain(..whole_groups.len());
        if decoded.len() > MAX_STRUCTURE_SIZE {
            return Err(too_large());
        }
        if let Some(end) = end {
            require_no_more_messages(end.after, &mut pieces)?;
            break;
        }
    }
    STANDARD_NO_PAD.decode_vec(&digits, &mut decoded).map_err(|_| damaged())?;
    Ok(decoded)
}

/// Reads all that follows the END line. `rest` is the part of it that `pieces` has given already.
fn require_no_more_messages(rest: &str, pieces: &mut Pieces<impl Read>) -> Result<()> {
    let mut surroundings = Surroundings::default();
    surroundings.check(rest)?;
    while let Some(piece) = pieces.next().map_err(Error::read)? {
        surroundings.check(&piece)?;
    }
    Ok(())
}

/// The text before the BEGIN line or the headers of a mail, and then the base64.
fn split_heading(text: &str) -> (&str, &str) {
    if let Some(begin) = text::find_marker(text, "BEGIN") {
        return (begin.before, begin.after);
    }
    // Base64 has no colon, and every header has one.
    let after_last_header = text.rfind(':').and_then(|colon| text[colon..].split_once("\n\n"));
    text.split_at(text.len() - after_last_header.map_or(text, |(_, body)| body).len())
}

/// Writes a structure as DER, or as PEM if there is a `label`.
pub fn write(structure: &Encoded, label: Option<&str>, mut output: impl Write) -> Result<()> {
    let mut bytes = structure.reader();
    let written = if let Some(label) = label {
        write_pem(label, bytes, &mut output)
    } else {
        std::io::copy(&mut bytes, &mut output).map(drop)
    };
    written.and_then(|()| output.flush()).map_err(Error::write)
}

fn write_pem(label: &str, mut bytes: impl Read, output: &mut impl Write) -> std::io::Result<()> {
    const BYTES_PER_LINE: usize = 48;
    writeln!(output, "-----BEGIN {label}-----")?;
    let mut batch = Vec::new();
    while (&mut bytes).take(1024 * BYTES_PER_LINE as u64).read_to_end(&mut batch)? > 0 {
        let lines: Vec<_> =
            batch.chunks(BYTES_PER_LINE).map(|line| Encoding::Base64.encode(line)).collect();
        output.write_all(&lines.concat())?;
        batch.clear();
    }
    writeln!(output, "-----END {label}-----")
}
