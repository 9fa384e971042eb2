//! Matching comments, as configuration files and programming languages write them.
//!
//! A sign that can only start a comment gives `Kind::Comment`, and a key in that is ignored silently.
//! A sign that might mean something else gives `Kind::PossibleComment`, and the user is told of any
//! key in that.

use super::span::{ESCAPED_LINE_END, Kind, Match};
use super::start::starts_like_key;
use super::words::{base64_word, first_line, leading, starts_with_any};
use crate::key_encoding::ssh::is_type;
use crate::text::{self, Text};

/// The signs around a comment that may span several lines.
#[derive(Clone, Copy)]
pub struct BlockComment {
    pub opening: &'static str,
    pub closing: &'static str,
}

/// Those of C, HTML and PowerShell.
pub const BLOCK_COMMENTS: [BlockComment; 3] = [
    BlockComment { opening: "/*", closing: "*/" },
    BlockComment { opening: "<!--", closing: "-->" },
    BlockComment { opening: "<#", closing: "#>" },
];
/// The punctuation that comment signs are made of.
pub const SIGN_CHARACTERS: [char; 9] = ['#', '/', ';', '-', '%', '!', ':', '*', '<'];

/// If `line` starts with a comment sign, returns the sign and the text after it.
pub fn split_sign(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_start();
    let word = leading(line, |byte| byte.is_ascii_graphic());
    // The first character with its repeats, such as `###`.
    let repeated = || leading(line, |byte| byte == line.as_bytes()[0]);
    let is_pem_line =
        || starts_with_any(line[repeated().len()..].trim_start(), &["BEGIN ", "END "]);
    let sign = match line.as_bytes() {
        _ if word == "#define" => return None,
        [b'#' | b';' | b'%' | b'!', ..] => repeated(),
        // A third slash with no space after it may be a digit of base64.
        [b'/', b'/', ..] if matches!(word, "///" | "//!") => word,
        [b'/', b'/', ..] => &line[..2],
        // `::` starts a comment in a batch file, but `::1` is an IPv6 address.
        [b':', b':', next, ..] if !next.is_ascii_hexdigit() => repeated(),
        [b'-', b'-', ..] if repeated().len() <= 3 && !is_pem_line() => repeated(),
        _ if word.trim_start_matches('@').eq_ignore_ascii_case("rem") => word,
        _ => return None,
    };
    Some((sign, &line[sign.len()..]))
}

pub fn is_comment_line(line: &str) -> bool {
    split_sign(line).is_some()
}

/// Whether a line that starts with `//` is more of the base64 above it, as one line in 4,096 is.
fn continues_base64(before: &str, line: &str) -> bool {
    let previous = before.trim_end().rsplit('\n').next().unwrap_or_default().trim_start();
    let is_base64 = |line: &str| base64_word(line).len() == line.len();
    let follows_full_line =
        previous.len() >= line.len().max(16) && is_base64(previous) && !previous.ends_with('=');
    follows_full_line && is_base64(line) && !starts_like_key(&line[2..])
}

/// Matches consecutive lines that have the same comment sign. `rest` must start a line.
pub fn line_comments<'a>(before: &str, rest: &'a str) -> Option<Match<'a>> {
    let first = first_line(rest);
    let (sign, after_sign) = split_sign(first)?;
    // In `allowed_signers`, a list of principals may start with a negated one: `!guest@a,*@a`.
    let first_word = leading(after_sign, |byte| byte.is_ascii_graphic());
    let is_principals = sign == "!" && first_word.contains(',');
    if is_principals || (sign == "//" && continues_base64(before, first.trim())) {
        return None;
    }
    // These signs have other uses, as in `--flag`, `%PATH%` and YAML's `---`.
    let is_ambiguous_sign = sign.starts_with(['-', '%', '!', ':']);
    let is_written_as_comment =
        after_sign.is_empty() || (sign != "---" && after_sign.starts_with([' ', '\t']));
    if is_ambiguous_sign && !is_written_as_comment {
        return Some(Match::new(Kind::PossibleComment, first.len()));
    }
    let has_same_sign = |line: &&str| split_sign(line).is_some_and(|(other, _)| other == sign);
    let length = rest.split_inclusive('\n').take_while(has_same_sign).map(str::len).sum();
    let text = rest[..length].strip_suffix('\n').unwrap_or(&rest[..length]);
    let content = strip_each_line(text, |line| split_sign(line).map_or(line, |(_, after)| after));
    Some(Match::new(Kind::Comment { sign, content }, text.len()))
}

/// What surrounds the current position.
pub struct Context {
    /// The character before it.
    pub previous: Option<char>,
    pub starts_line: bool,
    /// Whether a span has ended earlier on this line.
    pub follows_span: bool,
    /// For each of [`BLOCK_COMMENTS`], whether its closing sign occurs later in the text.
    pub is_closed_later: [bool; 3],
}

/// Matches a block comment, or a comment that starts in the middle of a line.
pub fn inline<'a>(rest: &'a str, context: &Context) -> Option<Match<'a>> {
    let previous = context.previous.unwrap_or('\n');
    let starts_token = previous.is_whitespace()
        || "[](){},;=>".contains(previous)
        || (context.follows_span && "\"'-".contains(previous));
    for (block, is_closed) in BLOCK_COMMENTS.into_iter().zip(context.is_closed_later) {
        if rest.starts_with(block.opening) && (starts_token || block.opening.starts_with('<')) {
            return block_comment(rest, block, is_closed, context.starts_line);
        }
    }
    if "\"'`".contains(previous) && starts_with_any(rest, &["#", "// "]) {
        return Some(comment_in_string(rest, previous));
    }
    let may_be_comment = match rest.as_bytes() {
        _ if !starts_token || rest.starts_with("#define") => false,
        // In prose, this is a number, as in "key #2".
        [b'#', b'0'..=b'9', ..] => context.follows_span,
        [b'#', ..] => true,
        // Base64 can start with two slashes too.
        [b'/', b'/', ..] => previous != '=' && base64_word(rest).len() < 16,
        [b';', b' ', ..] => previous.is_whitespace(),
        _ => false,
    };
    may_be_comment.then(|| Match::new(Kind::PossibleComment, first_line(rest).len()))
}

fn block_comment(
    rest: &str,
    block: BlockComment,
    is_closed: bool,
    starts_line: bool,
) -> Option<Match<'_>> {
    let BlockComment { opening, closing } = block;
    if !is_closed {
        let is_path_pattern = opening == "/*" && !starts_line;
        return (!is_path_pattern).then(|| Match::new(Kind::PossibleComment, rest.len()));
    }
    let inner = rest[opening.len()..].split(closing).next().unwrap_or_default();
    let content =
        strip_each_line(inner, |line| line.trim_start().strip_prefix('*').unwrap_or(line));
    let length = rest.len().min(opening.len() + inner.len() + closing.len());
    Some(Match::new(Kind::Comment { sign: opening, content }, length))
}

/// A comment that starts a string literal ends at the closing quote.
fn comment_in_string(rest: &str, quote: char) -> Match<'_> {
    let text = &rest[..rest.find([quote, '\n']).unwrap_or(rest.len())];
    let sign = if text.starts_with('#') { "#" } else { "//" };
    let content = strip_each_line(text, |line| &line[sign.len()..]);
    Match::new(Kind::Comment { sign, content }, text.len())
}

/// The offset of a block comment that `line` opens and does not close.
pub fn unclosed_block_start(line: &str) -> Option<usize> {
    let start = |BlockComment { opening, closing }| {
        line.rfind(&format!(" {opening}")).filter(|&at| !line[at..].contains(closing))
    };
    BLOCK_COMMENTS.into_iter().filter_map(start).min()
}

/// Applies `strip` to each line. Every line of the result has a line end.
pub fn strip_each_line<'a>(text: &'a str, strip: impl Fn(&'a str) -> &'a str) -> Text {
    let mut content = text::with_capacity(text.len() + 1);
    for line in text.split('\n') {
        content.push_str(strip(line));
        content.push('\n');
    }
    content
}

/// Whether a comment starts a key and does not finish it, so that the next lines may be the rest.
pub fn leaves_key_open(comment: &str) -> bool {
    let comment = text::replaced(comment, ESCAPED_LINE_END, '\n');
    let has_open_block = text::blocks(&comment)
        .last()
        .is_some_and(|block| !block.has_end && is_key_label(&block.label));
    let last_word = comment.split_whitespace().next_back().unwrap_or_default();
    has_open_block || is_type(last_word.trim_start_matches(SIGN_CHARACTERS))
}

/// Whether a PEM label is that of a key, a certificate or a bundle.
pub fn is_key_label(label: &str) -> bool {
    ["KEY", "CERTIFICATE", "PKCS"].iter().any(|word| label.contains(word))
}
