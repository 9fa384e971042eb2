//! Numbers as people write them.

use super::{BigInt, mistake};
use crate::diagnostic::{Advice, Setting, Task};
use crate::working::Radix;
use crate::{Error, ErrorKind, Result, text};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

const MAX_BITS: u64 = 65_536;
/// Intermediate values may be longer, as in 2^65536 − 1.
const MAX_INTERMEDIATE_BITS: u64 = 2 * MAX_BITS;
/// This bounds both the depth of the recursion and the work.
const MAX_OPERATORS: usize = 200;

/// A number of up to 65,536 bits, from text in any encoding.
///
/// It may be negative, have a `0x` or `0b` prefix, be colon-separated hex, be grouped as in `1_000`
/// or `1,000,003`, or be an expression with `+ - * / ^` and brackets, also as pasted from a PDF.
///
/// ```
/// use rsakit::math::{Radix, parse};
///
/// assert_eq!(parse("2⁷ − 1", Radix::Decimal)?, 127.into());
/// assert_eq!(parse("00:7f", Radix::Decimal)?, 127.into());
/// # Ok::<(), rsakit::Error>(())
/// ```
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if the text is not a whole number, and [`ErrorKind::Limit`] if
/// the number is too long or the expression has over 200 operators.
pub fn parse(text: impl AsRef<[u8]>, radix: Radix) -> Result<BigInt> {
    number(&to_ascii(text.as_ref()), radix)
}

/// The numbers of a list. Where a comma may group digits, as in `5,101`, it does.
pub(super) fn list(text: &[u8], radix: Radix) -> Result<Vec<BigInt>> {
    let text = without_list_brackets(&to_ascii(text));
    let words = text
        .split(|c: char| c.is_whitespace() || ";[]".contains(c))
        .map(|word| word.trim_matches(','));
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    let is_operator = |c| "+-*/^(:\\".contains(c);
    let is_one_expression = words.iter().any(|word| word.ends_with(is_operator));
    if words.is_empty() || is_one_expression {
        return Ok(vec![number(&text, radix)?]);
    }
    let mut numbers = Vec::new();
    for word in words {
        match number(word, radix) {
            Ok(x) => numbers.push(x),
            // The commas do not group digits, so they must separate numbers.
            Err(_) => numbers.extend(
                word.split(',').map(|part| number(part, radix)).collect::<Result<Vec<_>>>()?,
            ),
        }
    }
    Ok(numbers)
}

/// Puts spaces in place of each pair of round brackets that has no operator beside it. Such a pair
/// encloses a list, or makes no difference.
fn without_list_brackets(text: &str) -> String {
    let is_apart = |beside: &mut dyn Iterator<Item = char>| {
        let mut beside = beside.peekable();
        let is_touching = beside.peek().is_some_and(|&c| !c.is_whitespace() && !",;[]".contains(c));
        let nearest = beside.find(|c| !c.is_whitespace());
        !is_touching && !nearest.is_some_and(|c| "+-*/^".contains(c))
    };
    let (mut result, mut depth, mut start) = (text.to_string(), 0usize, 0);
    for (at, c) in text.char_indices() {
        if c == '(' {
            start = if depth == 0 { at } else { start };
            depth += 1;
        } else if c == ')' && depth > 0 {
            depth -= 1;
            if depth == 0
                && is_apart(&mut text[..start].chars().rev())
                && is_apart(&mut text[at + 1..].chars())
            {
                result.replace_range(start..=start, " ");
                result.replace_range(at..=at, " ");
            }
        }
    }
    result.trim().into()
}

/// Rewrites typeset mathematics in ASCII, so that `2⁷ × 3` becomes `2^(7) * 3`.
pub(super) fn to_ascii(bytes: &[u8]) -> String {
    const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
    let (mut ascii, mut in_superscript) = (String::new(), false);
    for c in text::plain_characters(&text::decode(bytes)).chars().chain([' ']) {
        let superscript =
            SUPERSCRIPTS.chars().zip("0123456789-".chars()).find(|&(high, _)| high == c);
        if superscript.is_some() != in_superscript {
            ascii.push_str(if in_superscript { ")" } else { "^(" });
        }
        in_superscript = superscript.is_some();
        ascii.push(match c {
            '×' | '·' | '⋅' | '∙' | '∗' => '*',
            'ˆ' => '^',
            '{' => '(',
            '}' => ')',
            _ => superscript.map_or(c, |(_, low)| low),
        });
    }
    // `bc` ends the lines of a long number with a backslash.
    ascii.replace("**", "^").replace("\\\n", "").trim().into()
}

fn number(text: &str, radix: Radix) -> Result<BigInt> {
    let unprefixed = text::without_hex_prefix(text);
    let is_colon_hex = text.contains(':')
        && unprefixed.chars().all(|c| c.is_ascii_hexdigit() || c.is_whitespace() || c == ':');
    let value = if is_colon_hex {
        let bytes = unprefixed.split(':').map(str::trim).filter(|digits| !digits.is_empty());
        from_digits(&bytes.map(|digits| format!("{digits:0>2}")).collect::<String>(), 16, text)?
    } else if text.matches(['+', '-', '*', '/', '^', '(']).count() > MAX_OPERATORS {
        return Err(ErrorKind::Limit
            .because("the expression is over the limit of 200 operators")
            .with_hint("work it out in parts"));
    } else {
        let mut parser = Parser { whole: text, rest: text, radix };
        let value = parser.sum()?;
        parser.rest.is_empty().then_some(value).ok_or_else(|| not_a_number(text))?
    };
    check_size(value, MAX_BITS)
}

/// A recursive-descent parser that computes the value as it reads.
struct Parser<'a> {
    /// The whole expression, for messages.
    whole: &'a str,
    rest: &'a str,
    radix: Radix,
}

impl Parser<'_> {
    /// Consumes the next character if it is one of `symbols`, which must be ASCII.
    fn take(&mut self, symbols: &str) -> Option<char> {
        self.rest = self.rest.trim_start();
        let symbol = self.rest.chars().next().filter(|&c| symbols.contains(c))?;
        self.rest = &self.rest[1..];
        Some(symbol)
    }

    fn sum(&mut self) -> Result<BigInt> {
        let mut sum = self.product()?;
        while let Some(operator) = self.take("+-") {
            sum += if operator == '+' { self.product()? } else { -self.product()? };
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<BigInt> {
        let mut product = self.signed_power()?;
        while let Some(operator) = self.take("*/") {
            let operand = self.signed_power()?;
            if operator == '/' && (operand.is_zero() || !product.is_multiple_of(&operand)) {
                let reason = format!("the division in {} is not exact", text::quoted(self.whole));
                return Err(mistake(
                    reason,
                    Advice::Run(Task::DIVIDE_WITH_REMAINDER).or(Task::DIVIDE_MODULO),
                ));
            }
            product = check_size(
                if operator == '*' { product * operand } else { product / operand },
                MAX_INTERMEDIATE_BITS,
            )?;
        }
        Ok(product)
    }

    /// Powers group to the right, and bind tighter than a sign.
    fn signed_power(&mut self) -> Result<BigInt> {
        if let Some(sign) = self.take("+-") {
            return self.signed_power().map(|x| if sign == '-' { -x } else { x });
        }
        let base = self.atom()?;
        if self.take("^").is_none() {
            return Ok(base);
        }
        let exponent = self.signed_power()?;
        if exponent.is_negative() {
            return Err(mistake(
                format!(
                    "{} has a negative exponent, so it is not a whole number",
                    text::quoted(self.whole)
                ),
                Task::INVERT,
            ));
        }
        // Powers of 0 and ±1 depend only on whether the exponent is zero, odd or even.
        let exponent =
            if base.bits() <= 1 && !exponent.is_zero() { exponent % 2u8 + 2u8 } else { exponent };
        let fits = |&count: &u32| {
            base.bits().saturating_sub(1) * u64::from(count) <= MAX_INTERMEDIATE_BITS
        };
        let exponent = exponent.to_u32().filter(fits).ok_or_else(too_long)?;
        check_size(base.pow(exponent), MAX_INTERMEDIATE_BITS)
    }

    /// An expression in brackets, or a single number.
    fn atom(&mut self) -> Result<BigInt> {
        if self.take("(").is_some() {
            let value = self.sum()?;
            return self.take(")").map(|_| value).ok_or_else(|| not_a_number(self.whole));
        }
        self.literal()
    }

    /// The digits up to the next operator, with their prefix and separators.
    fn literal(&mut self) -> Result<BigInt> {
        let end = self.rest.find(['+', '-', '*', '/', '^', '(', ')']).unwrap_or(self.rest.len());
        let (literal, rest) = self.rest.split_at(end);
        self.rest = rest;
        let literal = literal.trim_end().to_ascii_lowercase();
        let (base, digits) = match (text::strip_hex_prefix(&literal), literal.strip_prefix("0b")) {
            (Some(digits), _) => (16, digits),
            // In hex, 0B is two digits and no prefix.
            _ if self.radix == Radix::Hex => (16, &*literal),
            (_, Some(digits)) => (2, digits),
            _ => (10, &*literal),
        };
        let mut groups = digits.split([',', ' ']).map(str::trim);
        let is_grouped_in_threes =
            groups.next().is_some_and(|first| (1..=3).contains(&first.len()))
                && groups.all(|group| group.len() == 3);
        // Commas and spaces may separate decimal digits only in groups of three. Otherwise
        // "12,5" or "12 34" would silently be read as another number.
        let separators: &[char] = match base {
            10 if is_grouped_in_threes => &['_', ',', ' '],
            10 => &['_'],
            _ => &['_', ' '],
        };
        let digits: String =
            digits.lines().flat_map(|line| line.trim().split(separators)).collect();
        from_digits(&digits, base, self.whole)
    }
}

pub(super) fn from_digits(digits: &str, base: u32, whole: &str) -> Result<BigInt> {
    if digits.is_empty() || !digits.chars().all(|c| c.is_digit(base)) {
        return Err(not_a_number(whole));
    }
    // Conversion is quadratic, so the length is checked first.
    if digits.trim_start_matches('0').len() as u64 * u64::from(base.ilog2()) > MAX_INTERMEDIATE_BITS
    {
        return Err(too_long());
    }
    BigInt::parse_bytes(digits.as_bytes(), base).ok_or_else(|| not_a_number(whole))
}

fn check_size(x: BigInt, bits: u64) -> Result<BigInt> {
    if x.bits() > bits { Err(too_long()) } else { Ok(x) }
}

fn too_long() -> Error {
    ErrorKind::Limit
        .because("the number is over the limit of 65,536 bits")
        .with_hint(Task::RAISE_TO_POWER)
}

fn not_a_number(text: &str) -> Error {
    let looks_like_hex =
        !text.is_empty() && text.trim_start_matches('-').chars().all(|c| c.is_ascii_hexdigit());
    let hint = if looks_like_hex {
        Advice::text("if it is hexadecimal, write 0x before it").or(Advice::give(&[Setting::HEX]))
    } else {
        "write a whole number such as 1000003, 1,000,003, 0xFF or 2^127-1".into()
    };
    mistake(format!("{} is not a number", text::quoted(text)), hint)
}
