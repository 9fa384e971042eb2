//! Small helpers that take a line or a word from the start of some text.

/// Text that shows where a second key file starts, if it was appended with no line end.
const FILE_STARTS: [&str; 4] = ["-----", "ssh-rsa", "ssh-ed25519", "PuTTY-User"];

/// `text` up to its first line end.
pub fn first_line(text: &str) -> &str {
    &text[..text.find('\n').unwrap_or(text.len())]
}

/// The longest prefix of `text` whose bytes satisfy `belongs`, which must accept only ASCII.
pub fn leading(text: &str, belongs: impl Fn(u8) -> bool) -> &str {
    &text[..text.bytes().position(|byte| !belongs(byte)).unwrap_or(text.len())]
}

pub fn starts_with_any(text: &str, prefixes: &[&str]) -> bool {
    prefixes.iter().any(|prefix| text.starts_with(prefix))
}

/// Whether `byte` is a digit of standard or URL-safe base64.
pub fn is_base64(byte: u8) -> bool {
    crate::text::is_standard_digit(byte) | (byte == b'-') | (byte == b'_')
}

/// The base64 at the start of `text`, with its padding. It stops where another key file starts.
pub fn base64_word(text: &str) -> &str {
    // Each of `FILE_STARTS` has a dash, so none starts far from the end of the standard digits.
    let standard = leading(text, crate::text::is_standard_digit).len();
    let is_end =
        |&at: &usize| !is_base64(text.as_bytes()[at]) || starts_with_any(&text[at..], &FILE_STARTS);
    let digits = (standard.saturating_sub("PuTTY".len())..text.len()).find(is_end);
    let digits = digits.unwrap_or(text.len());
    let padding = text[digits..].bytes().take(2).take_while(|&byte| byte == b'=').count();
    &text[..digits + padding]
}

#[test]
fn a_word_stops_where_any_other_file_starts() {
    for start in FILE_STARTS {
        for word in ["", "A", "AAAAssh/+", "AA-AAAAAAA_A"] {
            assert_eq!(base64_word(&format!("{word}{start}")), word);
        }
    }
}
