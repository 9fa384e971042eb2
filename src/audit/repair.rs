//! Whether OpenSSL and OpenSSH can read a key file as it stands. rsakit repairs text, and they do not.
//!
//! The file is cut down to the blocks and lines that those programs take. If a key is missing from what is
//! left, the file needed repair.

use crate::diagnostic::{Advice, Code, Diagnostic, Level, Task, tasks};
use crate::key_encoding::{Format, MAX_SIZE};
use crate::keyring::{Entry, State, entries};
use crate::secret::Bytes;
use crate::text;
use base64ct::{Base64, Encoding};

tasks! {
    REPAIRS:
    REWRITE_PKCS8 = "write a clean copy", "rsakit key convert FILE --format pkcs8 -o NEW";
    REWRITE_PKCS1 = "write a clean copy", "rsakit key convert FILE --format pkcs1 -o NEW";
    REWRITE_SPKI = "write a clean copy", "rsakit key convert FILE --format spki -o NEW";
    REWRITE_OPENSSH = "write a clean copy", "rsakit key convert FILE --format openssh -o NEW";
    REWRITE_PROTECTED_OPENSSH = "write a protected copy",
        "rsakit key convert FILE --format openssh --new-passphrase -o NEW";
    REWRITE_CERTIFICATES = "write a clean copy of the certificates", "rsakit cert convert FILE -o NEW";
}

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";
const OPENSSH_START: &[u8] = b"-----BEGIN OPENSSH PRIVATE KEY-----\n";
const OPENSSH_END: &[u8] = b"-----END OPENSSH PRIVATE KEY-----\n";

/// A warning if the file called `name` has a key that only a lenient reader finds, with the way to rewrite it.
pub fn needed_repair(name: &str, file: &[u8]) -> Option<Diagnostic> {
    if file.len() > MAX_SIZE || is_format_of_its_own(file) {
        return None;
    }
    let found = keys_for_other_programs(file);
    let first = found.iter().max_by_key(|entry| entry.is_private)?;
    if keys_for_other_programs(&strict_part(file)).len() >= found.len() {
        return None;
    }
    let is_ssh = first.format == Some(Format::OpenSsh);
    let cause = if text::has_utf16_mark(file) || file.contains(&0) {
        "it is not saved as plain ASCII or UTF-8"
    } else if is_ssh && file.starts_with(BYTE_ORDER_MARK) {
        "it starts with a byte order mark"
    } else if is_ssh && first.is_private && file.contains(&b'\r') {
        "it has Windows line ends"
    } else if file.starts_with(OPENSSH_START) && file.ends_with(OPENSSH_END.trim_ascii_end()) {
        "its last line has no line end"
    } else {
        "its lines were changed, quoted or wrapped in other text"
    };
    let program = if is_ssh { "ssh-keygen" } else { "OpenSSL" };
    let message = format!("the file needed repair, and {program} may refuse it: {cause}");
    let warning = Diagnostic::new(Level::Warning, Code::Named("needed-repair"), message);
    Some(warning.in_source(name).with_advice(how_to_rewrite(&found)?))
}

/// JSON, XML and one line of base64 are ways to store a key, and not damage.
fn is_format_of_its_own(file: &[u8]) -> bool {
    let content = file.trim_ascii();
    content.starts_with(b"{") || content.starts_with(b"<") || is_base64(content)
}

/// The keys and certificates that are written as text, in a format of OpenSSL or OpenSSH.
fn keys_for_other_programs(file: &[u8]) -> Vec<Entry> {
    use Format::{Certificate, OpenSsh, Pkcs1, Pkcs8, Spki};
    let mut all = entries(file);
    all.retain(|entry| {
        entry.line.is_some()
            && matches!(entry.state, State::Live | State::Protected | State::Authority)
            && matches!(entry.format, Some(Pkcs8 | Pkcs1 | Spki | OpenSsh | Certificate))
    });
    all
}

fn how_to_rewrite(found: &[Entry]) -> Option<Advice> {
    let (certificates, keys): (Vec<_>, Vec<_>) =
        found.iter().partition(|entry| entry.format == Some(Format::Certificate));
    let mut advice = Vec::new();
    if let Some(key) = keys.iter().max_by_key(|entry| entry.is_private) {
        advice.push(Advice::Run(match (key.format?, key.state == State::Protected) {
            (Format::OpenSsh, true) => Task::REWRITE_PROTECTED_OPENSSH,
            (_, true) => Task::WRITE_PROTECTED_COPY,
            (Format::OpenSsh, _) => Task::REWRITE_OPENSSH,
            (Format::Pkcs1, _) => Task::REWRITE_PKCS1,
            (Format::Spki, _) => Task::REWRITE_SPKI,
            _ => Task::REWRITE_PKCS8,
        }));
        if keys.iter().any(|other| other.fingerprint != key.fingerprint) {
            advice.push(Advice::SelectKey);
        }
    }
    if !certificates.is_empty() {
        advice.push(Task::REWRITE_CERTIFICATES.into());
    }
    Some(Advice::All(advice))
}

/// The PEM blocks and SSH public keys in `file` that need no repair.
fn strict_part(file: &[u8]) -> Bytes {
    // This is never outgrown, so no copy of a secret is left behind.
    let mut kept = Bytes::new(Vec::with_capacity(2 * file.len() + 2));
    // OpenSSL passes over a byte order mark. OpenSSH does not.
    let unmarked = file.strip_prefix(BYTE_ORDER_MARK).filter(|rest| rest.starts_with(b"-----"));
    let lines: Vec<_> = unmarked.unwrap_or(file).split_inclusive(|&byte| byte == b'\n').collect();
    let mut start = None;
    for (index, &line) in lines.iter().enumerate() {
        if line.starts_with(b"-----BEGIN ") {
            start = Some(index);
        } else if line.starts_with(b"-----END ") {
            let block = start.take().map(|start| &lines[start..=index]);
            let block = block.filter(|block| is_strict_block(block, file));
            block.into_iter().flatten().for_each(|line| kept.extend_from_slice(line));
        } else if has_whole_ssh_key(line) {
            kept.extend_from_slice(line);
        }
    }
    kept
}

/// `block` has the lines from BEGIN to END, each with its line end.
fn is_strict_block(block: &[&[u8]], file: &[u8]) -> bool {
    let [first, body @ .., last] = block else { return false };
    let label = first.trim_ascii_end().strip_prefix(b"-----BEGIN ");
    let Some(label) = label.filter(|label| label.ends_with(b"-----")) else { return false };
    if last.trim_ascii_end().strip_prefix(b"-----END ") != Some(label) {
        return false;
    }
    if label.starts_with(b"OPENSSH") {
        return file.starts_with(OPENSSH_START) && *last == OPENSSH_END && is_base64_in_lines(body);
    }
    // For OpenSSL, an empty line ends the headers, and the lines after it have at most 64 characters.
    match body.iter().position(|line| line.trim_ascii().is_empty()) {
        None => is_base64_in_lines(body),
        Some(gap) => {
            let (headers, digits) = (&body[..gap], &body[gap + 1..]);
            let width = |line: &&[u8]| line.trim_ascii_end().len();
            let Some((last, full)) = digits.split_last() else { return false };
            headers.first().is_none_or(|header| header.starts_with(b"Proc-Type:"))
                && full.iter().all(|line| width(line) == 64)
                && (1..=64).contains(&width(last))
                && is_base64_in_lines(digits)
        }
    }
}

fn has_whole_ssh_key(line: &[u8]) -> bool {
    let words: Vec<_> =
        line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect();
    words.windows(2).any(|pair| {
        // Only the type and the first word after it are read, so the key must be whole there.
        let is_whole = || {
            let key = [pair[0], b" ", pair[1]].concat();
            !keys_for_other_programs(&key).is_empty()
        };
        pair[0].starts_with(b"ssh-rsa") && is_base64(pair[1]) && is_whole()
    })
}

fn is_base64_in_lines(lines: &[&[u8]]) -> bool {
    let mut digits = Bytes::new(Vec::with_capacity(lines.iter().map(|line| line.len()).sum()));
    digits.extend(lines.iter().copied().flatten().filter(|byte| !byte.is_ascii_whitespace()));
    is_base64(&digits)
}

/// With the standard alphabet, and with its padding.
fn is_base64(digits: &[u8]) -> bool {
    Base64::decode(digits, &mut Bytes::new(vec![0; digits.len()])).is_ok()
}
