//! Whether an answer is right, and if not, how it may have come about.

use super::{Exercise, Mark, Task};
use crate::math::{self, BigInt, Radix};
use num_integer::Integer;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive};

/// A spreadsheet keeps so many digits of a number.
const KEPT_DIGITS: usize = 15;

fn totients(Exercise { p, q, .. }: &Exercise) -> (BigInt, BigInt) {
    ((p - 1u8) * (q - 1u8), (p - 1u8).lcm(&(q - 1u8)))
}

pub fn is_right(exercise: &Exercise, x: &BigInt) -> bool {
    let Exercise { task, n, e, input, .. } = exercise;
    match (task, input) {
        _ if !x.is_positive() => false,
        (Task::Key, _) => (e * x - 1u8).is_multiple_of(&totients(exercise).1),
        (Task::Encrypt, Some(m)) => m.modpow(e, n) == *x,
        (_, input) => x < n && Some(x.modpow(e, n)) == *input,
    }
}

pub fn judge(exercise: &Exercise, written: &str) -> (Mark, &'static str) {
    let Some((x, precision)) = number(written) else {
        return (Mark::Wrong, "this is not a whole number");
    };
    let lambda = totients(exercise).1;
    let least_d = (exercise.task == Task::Key).then(|| &exercise.answer % lambda);
    let is_near = |right: &BigInt| {
        let is_its_float = right.to_f64().and_then(BigInt::from_f64).as_ref() == Some(&x);
        is_its_float || (right - &x).abs() < precision && &precision * 100u8 <= *right
    };
    match slip(exercise, &x) {
        _ if is_right(exercise, &x) => (Mark::Right, ""),
        _ if least_d.iter().chain([&exercise.answer]).any(is_near) => (
            Mark::Rounded,
            "a spreadsheet seems to have rounded this, and the digits that are left are right; ask for it as text",
        ),
        Some(slip) => (Mark::Wrong, slip),
        None if precision > BigInt::one() => {
            (Mark::Wrong, "this looks rounded by a spreadsheet, but its first digits are wrong too")
        }
        None => (Mark::Wrong, ""),
    }
}

/// The number in a cell, and the place value of its last digit that can be trusted.
fn number(written: &str) -> Option<(BigInt, BigInt)> {
    let text = written.rsplit('=').next()?.trim().to_lowercase();
    let ten_to = |power: usize| BigInt::from(10).pow(power as u32);
    if text.len() > 2000 {
        return None;
    } else if text.starts_with("0x") && text[2..].chars().all(|c| c.is_ascii_hexdigit()) {
        return Some((math::parse(text, Radix::Decimal).ok()?, BigInt::one()));
    } else if let Some((mantissa, exponent)) = text.split_once('e') {
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        let digits = format!("{whole}{fraction}").parse::<BigInt>().ok()?;
        let (up, down) = (
            ten_to(exponent.parse::<u16>().ok().filter(|&it| it < 2000)?.into()),
            ten_to(fraction.len()),
        );
        let (x, rest) = (digits * &up).div_rem(&down);
        let precision = &up / ten_to(fraction.len().min(KEPT_DIGITS - 1));
        return (rest == BigInt::ZERO).then(|| (x, precision.max(BigInt::one())));
    }
    // Groups of three are thousands, and one or two zeros after a point are a cell's format.
    let whole =
        [".00", ",00", ".0", ",0"].iter().find_map(|it| text.strip_suffix(it)).unwrap_or(&text);
    let groups: Vec<_> = whole.split([',', '.', ' ', '\'', '_']).collect();
    let digits = groups[1..].iter().all(|group| group.len() == 3).then(|| groups.concat())?;
    let lost = digits.len().saturating_sub(KEPT_DIGITS);
    let is_cut = digits.bytes().rev().take(lost).all(|digit| digit == b'0');
    Some((digits.parse().ok()?, ten_to(if is_cut { lost } else { 0 })))
}

fn slip(exercise: &Exercise, x: &BigInt) -> Option<&'static str> {
    let Exercise { task, n, e, p, q, input, answer, .. } = exercise;
    let (phi, lambda) = totients(exercise);
    let inverts = |x: &BigInt, m: &BigInt| (e * x - 1u8).is_multiple_of(m);
    let Some(input) = input else {
        let slips = [
            (inverts(x, &lambda), "this inverse is negative; add φ to it"),
            (inverts(x, n), "this is the inverse of e modulo n, not modulo φ"),
            (
                inverts(&-x, &phi),
                "the sign of the Bézout coefficient was dropped; d is φ minus this",
            ),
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
        return slips.into_iter().find(|slip| slip.0).map(|slip| slip.1);
    };
    if x == answer {
        return None;
    }
    let d = e.modinv(&phi)?;
    let (exponent, other) = if *task == Task::Encrypt { (e, &d) } else { (&d, e) };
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
            *task != Task::Encrypt && x.is_positive() && inverts(x, &lambda),
            "this is d; the answer is the given number to that power",
        ),
        (
            *task == Task::Break && (x == p || x == q),
            "this is a factor of n; the answer is the message",
        ),
        (*x == answer % p || *x == answer % q, "this is the result modulo one prime only"),
    ];
    slips.into_iter().find(|slip| slip.0).map(|slip| slip.1)
}
