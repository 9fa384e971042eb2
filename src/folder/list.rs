//! Writing and reading a list of files in the format of `sha256sum`.

use super::digests::{Digest, Progress, about, digests};
use super::walk::{EntryKind, walk};
use crate::{Error, ErrorKind, Result};
use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{MAIN_SEPARATOR, Path};

/// The longest list, in bytes. That is enough for several million files.
pub const MAX_LIST_SIZE: usize = 1 << 30;

/// Each byte that is escaped in a name, and the letter that follows the backslash in its place.
const ESCAPES: [(u8, u8); 3] = [(b'\\', b'\\'), (b'\n', b'n'), (b'\r', b'r')];

/// The list of the files in `folder`, as `sha256sum` writes it, sorted by the bytes of their paths.
///
/// # Errors
///
/// There is one for each file at fault: [`ErrorKind::Read`] if it cannot be read, and
/// [`ErrorKind::Unsupported`] for a link or a special file. A list over [`MAX_LIST_SIZE`] is
/// [`ErrorKind::Limit`].
pub fn list(
    folder: impl AsRef<Path>,
    on_progress: impl Fn(Progress) + Sync,
) -> std::result::Result<Vec<u8>, Vec<Error>> {
    let folder = folder.as_ref();
    let mut paths = Vec::new();
    let mut errors = Vec::new();
    for entry in walk(folder) {
        let error = match entry.kind {
            EntryKind::File { .. } => {
                paths.push(entry.path);
                continue;
            }
            EntryKind::Folder => continue,
            EntryKind::Link => ErrorKind::Unsupported
                .because("this is a link, which is never followed, so the folder cannot be signed")
                .with_hint("move it out of the folder, or put a copy of its target in its place"),
            EntryKind::Special => ErrorKind::Unsupported
                .because("this is a pipe, a socket or a device, so the folder cannot be signed")
                .with_hint("move it out of the folder"),
            EntryKind::Unreadable(cause) => Error::read(cause),
        };
        errors.push(about(&folder.join(entry.path), error));
    }
    paths.sort_by_cached_key(|path| listed_name(path));
    let mut list = Vec::new();
    for (path, digest) in paths.iter().zip(digests(folder, &paths, &on_progress)) {
        match digest {
            Ok(digest) => write_line(&mut list, &digest, &listed_name(path)),
            Err(error) => errors.push(error),
        }
    }
    if list.len() > MAX_LIST_SIZE {
        let error = ErrorKind::Limit.because("the list of its files is over the limit of 1 GiB");
        errors.push(about(folder, error.with_hint("sign each of its subfolders")));
    }
    if errors.is_empty() { Ok(list) } else { Err(errors) }
}

/// The bytes of a relative path, with `/` between its parts on every system.
pub(super) fn listed_name(path: &Path) -> Vec<u8> {
    let bytes = path.as_os_str().as_encoded_bytes().iter();
    bytes.map(|&byte| if char::from(byte) == MAIN_SEPARATOR { b'/' } else { byte }).collect()
}

fn write_line(list: &mut Vec<u8>, digest: &Digest, name: &[u8]) {
    let letter_for = |byte| ESCAPES.iter().find(|(plain, _)| *plain == byte).map(|escape| escape.1);
    if name.iter().any(|&byte| letter_for(byte).is_some()) {
        list.push(b'\\');
    }
    list.extend(base16ct::lower::encode_string(digest).as_bytes());
    // `sha256sum` takes the name `-` for stdin.
    list.extend(if name == b"-" { &b"  ./"[..] } else { b"  " });
    for &byte in name {
        match letter_for(byte) {
            Some(letter) => list.extend([b'\\', letter]),
            None => list.push(byte),
        }
    }
    list.push(b'\n');
}

/// The digest for each name in a list. The names are spelled as [`listed_name`] spells them.
pub(super) fn parse(list: &[u8]) -> Result<HashMap<Cow<'_, [u8]>, Digest>> {
    let mut files =
        HashMap::with_capacity(list.iter().filter(|&&byte| byte == b'\n').count().min(1 << 20));
    for (index, line) in list.split(|&byte| byte == b'\n').enumerate() {
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        if line.is_empty() || line.starts_with(b"#") {
            continue;
        }
        let refuse = |problem: String| {
            let error = ErrorKind::InvalidInput.because(problem).at(None, Some(index + 1));
            error.with_hint("ask the signer for a list of each file once, made inside the folder")
        };
        let (digest, name) = parse_line(line)
            .ok_or_else(|| refuse("this is not a line that `sha256sum` writes".into()))?;
        let shown = String::from_utf8_lossy(&name);
        let parts: Vec<_> =
            name.split(|&byte| byte == b'/').filter(|part| !matches!(part, [] | [b'.'])).collect();
        let leads_out = name.starts_with(b"/") || parts.contains(&&b".."[..]);
        if leads_out || parts.is_empty() {
            return Err(refuse(format!("the path {shown} leads out of the folder")));
        }
        // Most names stand in the list as they are, and borrowing them saves memory.
        let plain = parts.join(&b'/');
        let plain = match line.ends_with(&plain) {
            true => Cow::Borrowed(&line[line.len() - plain.len()..]),
            false => Cow::Owned(plain),
        };
        if files.insert(plain, digest).is_some() {
            return Err(refuse(format!("the path {shown} is listed twice")));
        }
    }
    Ok(files)
}

/// Reads `DIGEST  NAME`, `DIGEST *NAME` or `SHA256 (NAME) = DIGEST`. A backslash before any of them
/// says that the name has escapes.
fn parse_line(line: &[u8]) -> Option<(Digest, Vec<u8>)> {
    const DIGITS: usize = 64;
    let escaped_line = line.strip_prefix(b"\\");
    let line = escaped_line.unwrap_or(line);
    let (hex, name) = if let Some(tagged) = line.strip_prefix(b"SHA256 (") {
        let (rest, hex) = tagged.split_last_chunk::<DIGITS>()?;
        (hex, rest.strip_suffix(b") = ")?)
    } else {
        let (hex, rest) = line.split_first_chunk::<DIGITS>()?;
        (hex, rest.strip_prefix(b"  ").or(rest.strip_prefix(b" *"))?)
    };
    let mut digest = Digest::default();
    base16ct::mixed::decode(hex, &mut digest).ok()?;
    let name = if escaped_line.is_some() { unescape(name)? } else { name.to_vec() };
    (!name.is_empty()).then_some((digest, name))
}

fn unescape(escaped: &[u8]) -> Option<Vec<u8>> {
    let mut name = Vec::new();
    let mut bytes = escaped.iter();
    while let Some(&byte) = bytes.next() {
        if byte == b'\\' {
            let next = bytes.next()?;
            name.push(ESCAPES.iter().find(|(_, letter)| letter == next)?.0);
        } else {
            name.push(byte);
        }
    }
    Some(name)
}
