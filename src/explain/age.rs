//! An age file: its header, the file key under RSA, the keys derived from that, and the chunks.

use super::ciphertext::{self, Padding};
use super::layouts;
use super::options::ExplainOptions;
use super::writer::Writer;
use crate::secret::Bytes;
use crate::stream::header::{self, Header};
use crate::stream::payload::{self, CHUNK, Cipher, Position, TAG};
use crate::stream::{Source, recipient};
use crate::working::Observer;
use crate::working::steps::{heading, note};
use crate::{Error, Result};
use std::collections::VecDeque;
use std::io::{BufRead, Cursor, Read};

/// So many chunks are listed from each end of the file.
const LISTED_CHUNKS: usize = 2;
/// So many lines are listed from each end of the header.
const LISTED_LINES: usize = 16;

pub fn explain(input: impl Read, options: &ExplainOptions, out: &mut Writer) -> Result<String> {
    let mut source = Source::new(input)?;
    let header = show_header(&mut source, options, out)?;
    let file_key = show_file_key(&header, options, out)?;
    if let Some(file_key) = &file_key {
        show_derived_keys(&header, file_key, out)?;
    }
    let cipher = file_key.map(|file_key| Cipher::new(&file_key, &header.nonce));
    let length = show_chunks(&mut source, cipher.as_ref(), out)?;
    note!(out, "So the whole file is laid out like this:");
    out.step(layouts::age_file(header.length() as usize - header.nonce.len(), length));
    Ok(match cipher {
        Some(_) => "The file decrypts, and nothing in it has been changed.".into(),
        None => "The header is well formed. Nothing was decrypted or checked, because that \
                 needs a recipient's private key."
            .into(),
    })
}

fn show_header<R: Read>(
    source: &mut Source<R>,
    options: &ExplainOptions,
    out: &mut Writer,
) -> Result<Header> {
    heading!(out, "The header");
    note!(
        out,
        "RSA is slow, and can encrypt only a short message. So an age file encrypts its \
                data with a random file key of 16 bytes, and only that key with RSA. The \
                format is defined at c2sp.org/age."
    );
    if source.is_armored() {
        note!(
            out,
            "This file is armored, which means that it is written in base64. The rest \
                    of this working is about the decoded bytes."
        );
    }
    let mut bytes = header_bytes(source)?;
    let text_length = bytes.len();
    source.take(16).read_to_end(&mut bytes).map_err(Error::read)?;
    let mut cursor = Cursor::new(&bytes[..]);
    let header = Header::read(&mut cursor);
    // The parser stops after the last line that it has read, so a bad line is the last one shown.
    let end = (cursor.position() as usize).min(text_length);
    let lines: Vec<_> = bytes[..end].split_inclusive(|&byte| byte == b'\n').collect();
    for (index, line) in lines.iter().enumerate() {
        if index < LISTED_LINES || index + LISTED_LINES >= lines.len() {
            let line = line.strip_suffix(b"\n").unwrap_or(line);
            out.listing(line[..line.len().min(80)].escape_ascii().to_string());
        } else if index == LISTED_LINES {
            out.listing("...");
        }
    }
    let header = header.map_err(|error| {
        let is_nonce_cut = cursor.position() as usize == bytes.len()
            && lines.last().is_some_and(|line| line.starts_with(b"--- ") && line.ends_with(b"\n"))
            && bytes.len() < text_length + 16;
        let value = if is_nonce_cut {
            "the salt after the header, which is cut off".into()
        } else {
            format!("line {} of the header", lines.len())
        };
        out.wrong(&value, error)
    })?;
    note!(
        out,
        "A line that starts with an arrow names one recipient, and the base64 below it is the \
         file key, encrypted for that recipient. For RSA, the line has a short name for the \
         key: the first four bytes of the key's SHA-256 fingerprint. The last line holds a \
         MAC, a checksum that only the file key can make."
    );
    for recipient in
        recipient::describe(&header.stanzas, &options.public_keys()).iter().take(LISTED_LINES)
    {
        note!(
            out,
            "The file is for {}{}.",
            recipient.to_string(),
            if recipient.key.is_some() { ", which is a key that you gave" } else { "" }
        );
    }
    Ok(header)
}

/// The lines up to the MAC. A damaged header may have no such line, so there is a limit.
fn header_bytes(source: &mut impl BufRead) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut limited = source.take(header::MAX_HEADER_LENGTH as u64 + 1);
    let mut line_start = 0;
    while limited.read_until(b'\n', &mut bytes).map_err(Error::read)? > 0
        && !bytes[line_start..].starts_with(b"--- ")
    {
        line_start = bytes.len();
    }
    Ok(bytes)
}

/// None if no private key was given.
fn show_file_key(
    header: &Header,
    options: &ExplainOptions,
    out: &mut Writer,
) -> Result<Option<Bytes>> {
    let keys = options.private_keys();
    if keys.is_empty() {
        return Ok(None);
    }
    let file_key = recipient::unwrap(&keys, &header.stanzas);
    let named = keys
        .iter()
        .find_map(|key| Some((key, recipient::stanza_for(key.public_key(), &header.stanzas)?)));
    let Some((key, stanza)) = named else {
        return file_key
            .map(Some)
            .map_err(|error| out.wrong("the key, since no line of the header names it", error));
    };
    note!(out, "The base64 under your key's line is an RSA-OAEP ciphertext, $c$.");
    let shown = ciphertext::explain(key, &stanza.body, Padding::Oaep(recipient::OAEP), out);
    let file_key = file_key.map_err(|error| {
        if shown.is_ok() { out.wrong("the length of the file key", error) } else { error }
    })?;
    out.secret("file_key, which is that message", &file_key);
    Ok(Some(file_key))
}

fn show_derived_keys(header: &Header, file_key: &[u8], out: &mut Writer) -> Result<()> {
    heading!(out, "Two keys from the file key");
    note!(
        out,
        "One key should have only one job. So HKDF (RFC 5869) derives a key for the \
                header and a key for the data. The word that it is given keeps the two apart."
    );
    out.listing("def HKDF(key, salt, word):");
    out.listing(
        r#"    return hmac.digest(hmac.digest(salt, key, "sha256"), word + b"\x01", "sha256")"#,
    );
    out.secret(r#"mac_key = HKDF(file_key, b"", b"header")"#, &header::mac_key(file_key));
    out.bytes("salt, the random bytes after the header", &header.nonce);
    out.secret(
        r#"payload_key = HKDF(file_key, salt, b"payload")"#,
        &payload::key(file_key, &header.nonce),
    );

    heading!(out, "The header's MAC");
    note!(
        out,
        "The MAC is HMAC (RFC 2104) over the header: the first {} bytes, which end with the three \
                dashes. It shows that nobody without the file key has added or removed a \
                recipient.",
        header.covered.len()
    );
    out.bytes("the MAC in the file", &header.mac);
    let verdict = header.authenticate(file_key);
    let label = r#"hmac.digest(mac_key, header, "sha256")"#;
    // The right MAC for an altered header would let anyone who reads it finish the forgery.
    let computed = header::mac(file_key, &header.covered);
    if verdict.is_ok() {
        out.bytes(label, &computed)
    } else {
        out.secret(label, &computed)
    }
    verdict.map_err(|error| out.wrong("the MAC, or the header that it covers", error))?;
    note!(out, "They are the same.");
    Ok(())
}

/// What is listed of one chunk.
struct Chunk {
    position: Position,
    length: usize,
    tag: Vec<u8>,
    plaintext: Option<Vec<u8>>,
}

impl Chunk {
    fn show(&self, out: &mut Writer) {
        let Position { counter, is_last } = self.position;
        note!(
            out,
            "Chunk {}{} has {} bytes before its tag.",
            (counter + 1),
            if is_last { ", the last," } else { "" },
            self.length.saturating_sub(TAG)
        );
        out.bytes("nonce", &self.position.nonce_bytes());
        out.bytes("tag", &self.tag);
        if let Some(plaintext) = &self.plaintext {
            out.plaintext("the plaintext", plaintext);
        }
    }
}

/// Reads the chunks one at a time, and returns their length. With a cipher, each is also checked.
fn show_chunks(
    source: &mut impl BufRead,
    cipher: Option<&Cipher>,
    out: &mut Writer,
) -> Result<u64> {
    heading!(out, "The chunks");
    note!(
        out,
        "The data is cut into chunks of 65536 bytes, so that a file of any size needs \
                little memory. Each is encrypted with ChaCha20-Poly1305 (RFC 8439) under the \
                payload key, and ends with a tag of 16 bytes that detects any change."
    );
    note!(
        out,
        "The cipher needs a nonce, a value that is used only once. It has the number of chunks \
         before this one, in 11 bytes. One more byte is 01 for the last chunk, and otherwise \
         00. So chunks cannot be swapped, and the file cannot be cut short, without a tag \
         failing."
    );
    let mut latest = VecDeque::new();
    let mut total = 0;
    let mut work = vec![0; CHUNK];
    let mut counter = 0;
    let outcome = loop {
        // The cipher wants room for the plaintext before the chunk.
        work.truncate(CHUNK);
        let read = source
            .take((CHUNK + TAG) as u64)
            .read_to_end(&mut work)
            .and_then(|_| Ok(source.fill_buf()?.is_empty()));
        let position = match read {
            Ok(is_last) => Position { counter, is_last },
            Err(cause) => break Err(Error::read(cause)),
        };
        let length = work.len() - CHUNK;
        let tag = work[work.len() - length.min(TAG)..].to_vec();
        let (opened, verdict) = match cipher {
            Some(cipher) => cipher.open_chunk(position, &mut work),
            None if length < TAG => (
                0,
                Err(crate::ErrorKind::DamagedPayload
                    .because("the file is cut off: its last chunk has no whole tag")
                    .with_hint(header::FRESH_COPY)),
            ),
            None => (0, Ok(())),
        };
        let plaintext = (cipher.is_some() && verdict.is_ok()).then(|| work[..opened].to_vec());
        let chunk = Chunk { position, length, tag, plaintext };
        total += length as u64;
        if counter < LISTED_CHUNKS as u64 {
            chunk.show(out);
        } else {
            latest.push_back(chunk);
            latest.drain(..latest.len().saturating_sub(LISTED_CHUNKS));
        }
        if position.is_last || verdict.is_err() {
            break verdict;
        }
        counter += 1;
    };
    if let Some(next) = latest
        .front()
        .map(|chunk| chunk.position.counter)
        .filter(|&next| next > LISTED_CHUNKS as u64)
    {
        note!(out, "The chunks from {} to {} are not listed.", (LISTED_CHUNKS + 1), next);
    }
    latest.iter().for_each(|chunk| chunk.show(out));
    outcome
        .map_err(|error| out.wrong(&format!("chunk {}, or what follows it", counter + 1), error))?;
    Ok(total)
}
