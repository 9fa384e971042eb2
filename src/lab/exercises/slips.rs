//! Whether an answer is right, and if not, which common mistake may have produced it.

use super::course::{Exercise, Task};
use crate::math::{self, BigInt, Radix};
use num_integer::Integer;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive};

/// A spreadsheet keeps this many digits of a number.
const KEPT_DIGITS: usize = 15;

/// The verdict on one answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// It is the answer, or for a key any valid d.
    Right,
    /// It is not the answer.
    Wrong,
    /// Nothing was handed in.
    Missing,
    /// Its first digits are right, but a spreadsheet has rounded away the rest.
    Rounded,
    /// The set has no such student or task.
    Unknown,
}

impl Mark {
    /// The mark's name in the CSV of marks.
    pub fn name(self) -> &'static str {
        match self {
            Self::Right => "right",
            Self::Wrong => "wrong",
            Self::Missing => "missing",
            Self::Rounded => "rounded",
            Self::Unknown => "unknown",
        }
    }
}

/// Euler's φ(n).
fn phi(Exercise { p, q, .. }: &Exercise) -> BigInt {
    (p - 1u8) * (q - 1u8)
}

/// Carmichael's λ(n).
fn lambda(Exercise { p, q, .. }: &Exercise) -> BigInt {
    (p - 1u8).lcm(&(q - 1u8))
}

pub fn is_right(exercise: &Exercise, x: &BigInt) -> bool {
    let Exercise { task, n, e, input, .. } = exercise;
    match (task, input) {
        _ if !x.is_positive() => false,
        (Task::Key, _) => (e * x - 1u8).is_multiple_of(&lambda(exercise)),
        (Task::Encrypt, Some(m)) => m.modpow(e, n) == *x,
        (_, input) => x < n && Some(x.modpow(e, n)) == *input,
    }
}

/// The mark for an answer as the student wrote it, and a comment, which may be empty.
pub fn judge(exercise: &Exercise, written: &str) -> (Mark, &'static str) {
    let Some(cell) = CellNumber::parse(written) else {
        return (Mark::Wrong, "this is not a whole number");
    };
    if is_right(exercise, &cell.value) {
        return (Mark::Right, "");
    }
    let least_d = (exercise.task == Task::Key).then(|| &exercise.answer % lambda(exercise));
    if least_d.iter().chain([&exercise.answer]).any(|right| cell.is_rounding_of(right)) {
        return (
            Mark::Rounded,
            "a spreadsheet seems to have rounded this, and the digits that are left are right; \
             ask for it as text",
        );
    }
    let slip = match &exercise.input {
        Some(input) => slip_in_power(exercise, input, &cell.value),
        None => slip_in_key(exercise, &cell.value),
    };
    let if_rounded = (cell.precision > BigInt::one())
        .then_some("this looks rounded by a spreadsheet, but its first digits are wrong too");
    (Mark::Wrong, slip.or(if_rounded).unwrap_or_default())
}

/// A whole number as a spreadsheet may have written it.
struct CellNumber {
    value: BigInt,
    /// The place value of the last digit that can be trusted. It is 1 for an exact number.
    precision: BigInt,
}

impl CellNumber {
    /// Accepts `d = 2753`, `0xAC1`, `2.753E+3` and `2,753.00`.
    fn parse(written: &str) -> Option<Self> {
        let text = written.rsplit('=').next()?.trim().to_lowercase();
        if text.len() > 2000 {
            return None;
        }
        let is_hex = text.starts_with("0x") && text[2..].chars().all(|c| c.is_ascii_hexdigit());
        if is_hex {
            let value = math::parse(text, Radix::Decimal).ok()?;
            return Some(Self { value, precision: BigInt::one() });
        }
        match text.split_once('e') {
            Some((mantissa, exponent)) => Self::parse_scientific(mantissa, exponent),
            None => Self::parse_decimal(&text),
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
    fn is_rounding_of(&self, right: &BigInt) -> bool {
        let as_double = right.to_f64().and_then(BigInt::from_f64);
        let is_within_precision = (right - &self.value).abs() < self.precision;
        let has_enough_digits = &self.precision * 100u8 <= *right;
        as_double.as_ref() == Some(&self.value) || (is_within_precision && has_enough_digits)
    }
}

fn ten_to(power: usize) -> BigInt {
    BigInt::from(10).pow(power as u32)
}

/// The comment of the first slip that applies.
fn first_match(slips: &[(bool, &'static str)]) -> Option<&'static str> {
    slips.iter().find_map(|&(applies, comment)| applies.then_some(comment))
}

/// The mistake that would give `x` in place of d.
fn slip_in_key(exercise: &Exercise, x: &BigInt) -> Option<&'static str> {
    let Exercise { n, e, p, q, .. } = exercise;
    let phi = phi(exercise);
    let lambda = lambda(exercise);
    let inverts = |x: &BigInt, modulus: &BigInt| (e * x - 1u8).is_multiple_of(modulus);
    let slips = [
        (inverts(x, &lambda), "this inverse is negative; add φ to it"),
        (inverts(x, n), "this is the inverse of e modulo n, not modulo φ"),
        (inverts(&-x, &phi), "the sign of the Bézout coefficient was dropped; d is φ minus this"),
        (*x == phi, "this is φ; d is the inverse of e modulo it"),
        (x == n, "this is n, not d"),
        (inverts(x, &(n - 1u8)), "this is the inverse of e modulo n − 1, not modulo φ"),
        (
            (&phi * x.abs() + 1u8).is_multiple_of(e) && x.abs() < *e,
            "this is the coefficient of φ in Bézout's identity, not that of e",
        ),
        (
            inverts(x, &(p - 1u8)) || inverts(x, &(q - 1u8)),
            "this inverts e modulo only one of p − 1 and q − 1",
        ),
    ];
    first_match(&slips)
}

/// The mistake that would give `x` in place of the power of `input`.
fn slip_in_power(exercise: &Exercise, input: &BigInt, x: &BigInt) -> Option<&'static str> {
    let Exercise { task, n, e, p, q, answer, .. } = exercise;
    let phi = phi(exercise);
    if x == answer {
        return None;
    }
    let d = e.modinv(&phi)?;
    let (exponent, other) = if *task == Task::Encrypt { (e, &d) } else { (&d, e) };
    let is_private_exponent = x.is_positive() && (e * x - 1u8).is_multiple_of(&lambda(exercise));
    let is_power = |exponent: &BigInt, modulus: &BigInt| input.modpow(exponent, modulus) == *x;
    let slips = [
        ((x - answer).is_multiple_of(n), "this is right modulo n, but not between 0 and n − 1"),
        (x == input, "this is the number that was given"),
        (
            is_power(other, n),
            if *task == Task::Encrypt {
                "the exponent was d, not e"
            } else {
                "the exponent was e, not d"
            },
        ),
        (
            *task != Task::Encrypt && e.modinv(n).is_some_and(|d| is_power(&d, n)),
            "d was taken as the inverse of e modulo n, not modulo φ",
        ),
        (is_power(exponent, &phi), "the power was taken modulo φ, not modulo n"),
        (input * exponent % n == *x, "this is a product with the exponent, not a power"),
        (exponent.modpow(input, n) == *x, "the base and the exponent were swapped"),
        (
            *task != Task::Encrypt && is_private_exponent,
            "this is d; the answer is the given number to that power",
        ),
        (
            *task == Task::Break && (x == p || x == q),
            "this is a factor of n; the answer is the message",
        ),
        (*x == answer % p || *x == answer % q, "this is the result modulo one prime only"),
    ];
    first_match(&slips)
}
