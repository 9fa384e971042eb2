//! The syntax of an age header, and its MAC.

use crate::primitives::mac::{hkdf_sha256, hmac_sha256};
use crate::secret::{Bytes, Mask, Public};
use crate::stream::support::retry::fill;
use crate::{Error, ErrorKind, Result};
use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD as BASE64};
use std::io::{BufRead, Read};

pub const VERSION_LINE: &[u8] = b"age-encryption.org/v1\n";
pub const MAX_RECIPIENTS: usize = 1024;
pub const MAX_HEADER_LENGTH: usize = 4 << 20;
const COLUMNS: usize = 64;

/// One recipient's copy of the file key.
#[derive(Debug, PartialEq)]
pub struct Stanza {
    /// Separated by single spaces. The first is the type.
    pub arguments: String,
    pub body: Vec<u8>,
}

impl Stanza {
    pub fn kind(&self) -> &str {
        self.arguments.split(' ').next().unwrap_or_default()
    }

    /// Whether this is one of the meaningless random stanzas that rage adds, to make sure that
    /// readers skip types that they do not know.
    pub fn is_grease(&self) -> bool {
        self.kind().ends_with("-grease")
    }
}

pub struct Header {
    pub stanzas: Vec<Stanza>,
    /// The salt of the payload key, which follows the header.
    pub nonce: [u8; 16],
    /// The bytes that the MAC covers: everything up to and including `---`.
    pub covered: Vec<u8>,
    pub mac: Vec<u8>,
}

/// Serialises the header, followed by the nonce.
pub fn write(stanzas: &[Stanza], file_key: &[u8], nonce: &[u8; 16]) -> Vec<u8> {
    let mut header = VERSION_LINE.to_vec();
    for Stanza { arguments, body } in stanzas {
        header.extend(format!("-> {arguments}\n").bytes());
        // The last line is always short, even if that makes it empty.
        let body = BASE64.encode(body);
        let (full_lines, last_line) = body.as_bytes().as_chunks::<COLUMNS>();
        for line in full_lines.iter().map(|line| &line[..]).chain([last_line]) {
            header.extend([line, b"\n"].concat());
        }
    }
    header.extend(b"---");
    header.extend(format!(" {}\n", BASE64.encode(mac(file_key, &header))).bytes());
    header.extend(nonce);
    header
}

pub fn mac_key(file_key: &[u8]) -> Bytes {
    hkdf_sha256(file_key, b"", b"header")
}

pub fn mac(file_key: &[u8], covered: &[u8]) -> Bytes {
    hmac_sha256(&mac_key(file_key), &[covered])
}

impl Header {
    pub fn read(input: &mut impl BufRead) -> Result<Self> {
        let mut lines = Lines { input, seen: Vec::new() };
        if lines.next()? != VERSION_LINE.trim_ascii_end() {
            return Err(damaged("its first line is altered, or names a later version than v1"));
        }
        let mut stanzas = Vec::<Stanza>::new();
        loop {
            let line = lines.next()?;
            if let Some(mac) = line.strip_prefix(b"--- ") {
                let mac = BASE64.decode(mac).ok().filter(|mac| mac.len() == 32);
                let mac = mac.ok_or_else(|| damaged("its MAC is malformed"))?;
                // The MAC covers the three dashes, but neither the rest of this line nor its LF.
                let uncovered = line.len() - "---".len() + "\n".len();
                let mut covered = lines.seen;
                covered.truncate(covered.len() - uncovered);
                let mut nonce = [0; 16];
                if fill(input, &mut nonce).map_err(Error::read)? < nonce.len() {
                    return Err(cut_off());
                }
                return Ok(Self { stanzas, nonce, covered, mac });
            }
            let arguments = line.strip_prefix(b"-> ").and_then(arguments);
            let arguments = arguments.ok_or_else(|| damaged("a recipient line is malformed"))?;
            stanzas.push(Stanza { arguments, body: lines.body()? });
            if stanzas.len() > MAX_RECIPIENTS {
                // One grease stanza is allowed on top of the limit.
                let grease = usize::from(stanzas.iter().any(Stanza::is_grease));
                check_recipient_count(stanzas.len() - grease)?;
            }
        }
    }

    /// The offset of the payload: the length in bytes of the header, its MAC line and the nonce.
    pub fn length(&self) -> u64 {
        (self.covered.len() + " \n".len() + BASE64.encode(&self.mac).len() + self.nonce.len())
            as u64
    }

    pub fn authenticate(&self, file_key: &[u8]) -> Result<()> {
        if !Mask::equal_bytes(&mac(file_key, &self.covered), &self.mac).reveal(Public::Output) {
            return Err(ErrorKind::HeaderMac
                .because("the header was altered after the file was encrypted: its MAC is wrong")
                .with_hint(FRESH_COPY));
        }
        Ok(())
    }
}

/// The arguments of a stanza, if they are printable ASCII words with single spaces between them.
fn arguments(line: &[u8]) -> Option<String> {
    let is_argument = |word: &[u8]| !word.is_empty() && word.iter().all(u8::is_ascii_graphic);
    line.split(|&byte| byte == b' ').all(is_argument).then(|| String::from_utf8_lossy(line).into())
}

/// Reads lines, and keeps all of their bytes for the MAC.
struct Lines<'a, R> {
    input: &'a mut R,
    seen: Vec<u8>,
}

impl<R: BufRead> Lines<'_, R> {
    /// The next line, without its LF.
    fn next(&mut self) -> Result<&[u8]> {
        let start = self.seen.len();
        let mut room = self.input.take((MAX_HEADER_LENGTH + 1 - start) as u64);
        room.read_until(b'\n', &mut self.seen).map_err(Error::read)?;
        if self.seen.len() > MAX_HEADER_LENGTH {
            return Err(ErrorKind::Limit
                .because("the age header is over the limit of 4 MiB")
                .with_hint("no genuine header is that long; check where the file came from"));
        }
        self.seen[start..].strip_suffix(b"\n").ok_or_else(cut_off)
    }

    /// The base64 body of a stanza, which ends with its first short line.
    fn body(&mut self) -> Result<Vec<u8>> {
        let mut body = Vec::new();
        loop {
            let line = self.next()?;
            if line.len() > COLUMNS || BASE64.decode_vec(line, &mut body).is_err() {
                return Err(damaged("a recipient's wrapped key is not well-formed base64"));
            }
            if line.len() < COLUMNS {
                return Ok(body);
            }
        }
    }
}

pub const FRESH_COPY: &str = "get a fresh, byte-exact copy of the file";

pub fn check_recipient_count(count: usize) -> Result<()> {
    if count > MAX_RECIPIENTS {
        return Err(ErrorKind::Limit
            .because("the number of recipients is over the limit of 1,024")
            .with_hint("encrypt the data several times, each time for at most 1,024 recipients"));
    }
    Ok(())
}

pub fn damaged(flaw: &str) -> Error {
    ErrorKind::DamagedHeader
        .because(format!("the age header is damaged: {flaw}"))
        .with_hint(FRESH_COPY)
}

fn cut_off() -> Error {
    damaged("the file is cut off (truncated) inside the header")
}
