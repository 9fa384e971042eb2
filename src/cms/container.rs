//! From a file to the bytes of a CMS structure. The file is binary, PEM, base64 or a mail.

use super::structure::damaged;
use super::{armor, mail};
use crate::diagnostic::{Advice, Task};
use crate::file_type::{self, FileType, Kind};
use crate::stream::sniff;
use crate::wrapped::{self, Surroundings};
use crate::{Error, ErrorKind, Result, text};
use std::io::{BufReader, Cursor, Read, Seek, SeekFrom};

/// The most bytes of content in a signed message or an envelope.
pub const MAX_SIZE: usize = 1 << 30;

/// Leaves room for certificates, for BER's header on each piece, and for a signed message inside an envelope.
pub const MAX_STRUCTURE_SIZE: usize = MAX_SIZE + MAX_SIZE / 32;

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

/// The length of an input that is at its start. None if it cannot seek, as a pipe cannot.
///
/// # Errors
///
/// [`ErrorKind::Read`] if it cannot return to its start.
pub fn length_of(input: &mut (impl Seek + ?Sized)) -> Result<Option<u64>> {
    let Ok(length) = input.seek(SeekFrom::End(0)) else { return Ok(None) };
    input.rewind().map_err(Error::read)?;
    Ok(Some(length))
}

pub fn too_large() -> Error {
    ErrorKind::Limit
        .because(format!(
            "a CMS message may have to be held in memory, and this one is over the limit of {} \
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

fn read_all(input: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(MAX_STRUCTURE_SIZE as u64 + 1).read_to_end(&mut bytes).map_err(Error::read)?;
    if bytes.len() > MAX_STRUCTURE_SIZE { Err(too_large()) } else { Ok(bytes) }
}

/// What a CMS file holds.
pub struct Container<S> {
    /// A ContentInfo, in DER or BER.
    pub structure: S,
    /// In a mail of the type `multipart/signed`, the readable part that the structure signs.
    pub clear_text: Option<Vec<u8>>,
}

/// As [`open`], with the structure in memory.
pub fn read(input: impl Read, expected: Kind) -> Result<Container<Vec<u8>>> {
    let Container { structure, clear_text } = open(input, expected)?;
    Ok(Container { structure: read_all(structure)?, clear_text })
}

/// Fails unless the file is of the `expected` kind. Only a signed mail is read whole.
pub fn open<'a>(input: impl Read + 'a, expected: Kind) -> Result<Container<Box<dyn Read + 'a>>> {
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

    if start[0] == 0x30 && !text::looks_like_text(start) {
        let structure = Box::new(BufReader::with_capacity(1 << 15, input));
        return Ok(Container { structure, clear_text: None });
    }
    let Some(boundary) = file_type::signed_mail_boundary(start) else {
        return Ok(Container {
            structure: Box::new(armor::decoder(input, start)),
            clear_text: None,
        });
    };
    let mut whole_mail = read_all(input)?;
    if wrapped::is_utf16(start) {
        whole_mail = text::decode(&whole_mail).as_bytes().into();
    }
    let mail::Parts { before, content, signature, after } =
        mail::parts(&whole_mail, boundary.as_bytes()).ok_or_else(damaged)?;
    for outside in [before, after] {
        Surroundings::default().check(&text::repair(outside))?;
    }
    let structure = Box::new(armor::decoder(Cursor::new(signature.to_vec()), signature));
    Ok(Container { structure, clear_text: Some(content.into()) })
}
