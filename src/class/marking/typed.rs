//! Reading the number in an answer as a student typed it, or as a web form or a spreadsheet changed it.
//!
//! Whatever could mean two numbers is not read at all, so that a person decides.

use crate::math::{self, BigInt, Radix};
use num_integer::Integer;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive};

/// A spreadsheet keeps this many digits of a number.
const KEPT_DIGITS: usize = 15;
/// No answer needs more bytes.
pub const MAX_LENGTH: usize = 8000;
/// The words that may stand before the number. Others, such as "not" or "minus", could change its meaning.
const LEAD_WORDS: [&str; 25] = [
    "the",
    "my",
    "so",
    "is",
    "final",
    "answer",
    "ans",
    "result",
    "solution",
    "message",
    "plaintext",
    "ciphertext",
    "signature",
    "private",
    "exponent",
    "key",
    "therefore",
    "gcd",
    "inverse",
    "prime",
    "d",
    "m",
    "c",
    "s",
    "x",
];

/// The one number that an answer states.
pub struct Typed {
    pub number: CellNumber,
    /// The m of a final "(mod m)".
    pub modulus: Option<BigInt>,
    /// Every run of digits in the text. Any of them may be what the student meant.
    pub runs: Vec<BigInt>,
}

impl Typed {
    pub fn read(written: &str) -> Option<Self> {
        if written.len() > MAX_LENGTH {
            return None;
        }
        let text = without_markup(written);
        let text = text
            .trim_matches(|c: char| c.is_whitespace() || "\"'".contains(c))
            .trim_end_matches(['.', ',', ';', '。', ' ']);
        // In a calculation such as `c = 65^17 mod 3233 = 2790`, the result is last.
        let (calculation, result) = text.rsplit_once(['=', '≡']).unwrap_or(("", text));
        let has_other_statement = calculation.contains([';', '\n', '?', '!', '≠', '<', '>'])
            || (calculation.contains(['=', '≡']) && calculation.contains(','))
            || calculation.split(|c: char| !c.is_alphabetic()).any(is_remark)
            || calculation.split(['=', '≡']).skip(1).any(starts_another_statement);
        if has_other_statement {
            return None;
        }
        let (result, modulus) = match result.split_once("mod") {
            Some((result, modulus)) => (
                result.trim_end_matches([' ', '(']),
                Some(modulus.trim_start_matches("ulo").trim_matches([' ', '(', ')'])),
            ),
            None => (result, None),
        };
        let modulus = match modulus {
            None | Some("n" | "φ" | "phi" | "φ(n" | "phi(n" | "λ" | "λ(n") => None,
            Some(digits) => Some(CellNumber::parse(digits)?.value).filter(BigInt::is_positive),
        };
        let digits = without_lead_words(result.trim());
        let runs =
            text.split(|c: char| !c.is_ascii_digit()).filter_map(|run| run.parse().ok()).collect();
        Some(Self { number: CellNumber::parse(digits)?, modulus, runs })
    }
}

/// Whether a word is not part of a formula. It may then say anything about the numbers around it.
fn is_remark(word: &str) -> bool {
    const IN_FORMULAS: [&str; 7] = ["mod", "modulo", "phi", "pow", "inv", "cdot", "times"];
    word.chars().count() > 1 && !LEAD_WORDS.contains(&word) && !IN_FORMULAS.contains(&word)
}

/// Whether the text between two equals signs is a number and then a name, as in `d = 205 k = 3`.
fn starts_another_statement(between: &str) -> bool {
    let words: Vec<_> = between.split_whitespace().collect();
    let [.., number, name] = words[..] else { return false };
    number.ends_with(|c: char| c.is_ascii_digit() || ".)".contains(c))
        && name.chars().all(char::is_alphabetic)
}

fn without_lead_words(mut text: &str) -> &str {
    while let Some((word, rest)) = text.split_once([' ', ':'])
        && (word.is_empty() || LEAD_WORDS.contains(&word))
    {
        text = rest;
    }
    text
}

/// The text in lower case with ASCII digits, and without the marks of HTML, Markdown and LaTeX.
pub fn without_markup(written: &str) -> String {
    let mut text = String::new();
    let mut rest = written;
    while let Some((before, after)) = rest.split_once('<')
        && let Some((tag, after)) = after.split_once('>')
    {
        let name =
            tag.trim_start_matches('/').split([' ', '/']).next().unwrap_or_default().to_lowercase();
        text += before;
        // A tag that is not known to be harmless, such as that of a superscript, stays and makes the text unreadable.
        text += match name.as_str() {
            "p" | "div" | "br" | "pre" => "\n",
            "span" | "b" | "i" | "u" | "em" | "strong" | "code" | "font" => "",
            "sup" | "sub" => "^",
            _ => "<",
        };
        rest = after;
    }
    let mut text: String = (text + rest).chars().map(in_ascii).collect::<String>().to_lowercase();
    for (mark, meaning) in [
        ("&nbsp;", " "),
        ("&#160;", " "),
        ("&equiv;", "≡"),
        ("\\equiv", "≡"),
        ("\\pmod", " mod "),
        ("\\bmod", " mod "),
        ("\\mod", " mod "),
        ("\\boxed", ""),
        ("\\(", ""),
        ("\\)", ""),
    ] {
        text = text.replace(mark, meaning);
    }
    text.replace(['{', '}'], " ").replace(['$', '`'], "").trim().trim_matches('*').into()
}

/// Turns full-width characters, and the digits of some other scripts, into ASCII.
fn in_ascii(c: char) -> char {
    // The zeros of Arabic, Persian, Devanagari, Bengali and Thai. The other digits follow each.
    const ZEROS: [u32; 5] = [0x660, 0x6f0, 0x966, 0x9e6, 0xe50];
    let code = u32::from(c);
    let digit = ZEROS.iter().find_map(|&zero| char::from_digit(code.checked_sub(zero)?, 10));
    let narrow =
        char::from_u32(code.wrapping_sub(0xfee0)).filter(|_| (0xff01..=0xff5e).contains(&code));
    digit.or(narrow).unwrap_or(c)
}

/// A whole number as a spreadsheet may have written it.
pub struct CellNumber {
    pub value: BigInt,
    /// The place value of the last digit that can be trusted. It is 1 for an exact number.
    pub precision: BigInt,
}

impl CellNumber {
    /// Accepts `2753`, `0xac1`, `2.753E+3` and `2,753.00`.
    fn parse(text: &str) -> Option<Self> {
        if text.len() > 2000 {
            return None;
        }
        let is_hex = text.starts_with("0x") && text[2..].chars().all(|c| c.is_ascii_hexdigit());
        if is_hex {
            let value = math::parse(text, Radix::Decimal).ok()?;
            return Some(Self { value, precision: BigInt::one() });
        }
        match text.split_once('e') {
            // With no point and no sign, as in 7e5, this may as well be hex.
            Some(_) if !text.contains(['.', ',', '+']) => None,
            Some((mantissa, exponent)) => Self::parse_scientific(mantissa, exponent),
            None => Self::parse_decimal(text),
        }
    }

    fn parse_scientific(mantissa: &str, exponent: &str) -> Option<Self> {
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        let digits = format!("{whole}{fraction}").parse::<BigInt>().ok()?;
        let exponent = exponent.parse::<u16>().ok().filter(|&exponent| exponent < 2000)?;
        let scale = ten_to(exponent.into());
        let (value, remainder) = (digits * &scale).div_rem(&ten_to(fraction.len()));
        let precision = (scale / ten_to(fraction.len().min(KEPT_DIGITS - 1))).max(BigInt::one());
        (remainder == BigInt::ZERO).then_some(Self { value, precision })
    }

    fn parse_decimal(text: &str) -> Option<Self> {
        // One or two zeros after a point come from the cell's format. Groups of three are thousands.
        let endings = [".00", ",00", ".0", ",0"];
        let whole = endings.iter().find_map(|ending| text.strip_suffix(ending)).unwrap_or(text);
        let groups: Vec<_> = whole.split([',', '.', ' ', '\'', '_']).collect();
        let digits = groups[1..].iter().all(|group| group.len() == 3).then(|| groups.concat())?;
        // A spreadsheet replaces the digits that it cannot keep with zeros.
        let lost = digits.len().saturating_sub(KEPT_DIGITS);
        let is_cut = digits.bytes().rev().take(lost).all(|digit| digit == b'0');
        Some(Self { value: digits.parse().ok()?, precision: ten_to(if is_cut { lost } else { 0 }) })
    }

    /// Whether this is `right` as a double, or `right` rounded to three or more digits.
    pub fn is_rounding_of(&self, right: &BigInt) -> bool {
        let as_double = right.to_f64().and_then(BigInt::from_f64);
        let is_within_precision = (right - &self.value).abs() < self.precision;
        let has_enough_digits = &self.precision * 100u8 <= *right;
        as_double.as_ref() == Some(&self.value) || (is_within_precision && has_enough_digits)
    }
}

fn ten_to(power: usize) -> BigInt {
    BigInt::from(10).pow(power as u32)
}
