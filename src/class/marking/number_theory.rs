//! The usual slips in number theory, and the answers that have several numbers.
//!
//! A comment names the slip, but never a number of the answer: students read it, and may try again.

use super::lists::{self, List};
use super::verdict::{Mark, first_match};
use crate::class::set::question::{Question, listed};
use crate::math::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::collections::HashSet;

type Verdict = (Mark, &'static str);

const RIGHT: Verdict = (Mark::Right, "");
const UNREADABLE: Verdict =
    (Mark::Review, "this cannot be read as the numbers that were asked for");

/// None if the answer is to be read as one number. `results` is the model answer.
pub fn judge_list(question: &Question, results: &[BigInt], written: &str) -> Option<Verdict> {
    let text = lists::plain(written).unwrap_or_default();
    match question {
        Question::Egcd([a, b]) => {
            let text = text.replace(&format!("gcd({a},{b})"), "g");
            let text = text.replace(&format!("gcd({a}, {b})"), "g");
            let read = |text: &str| List::read(text).or_else(|| lists::read_identity(text, a, b));
            Some(either_reading(&text, |text| judge_bezout(a, b, &read(text)?)))
        }
        // A spreadsheet takes 101,205,309 for one number.
        Question::Solve(_) if text == listed(results, "") => Some(UNREADABLE),
        Question::Solve(numbers) => {
            let read = |text: &str| List::read(text).or_else(|| lists::read_progression(text));
            Some(either_reading(&text, |text| judge_solutions(numbers, &read(text)?)))
        }
        Question::Crt(_) | Question::Inverse(_) => {
            let list = lists::read_progression(&text).or_else(|| List::read(&text))?;
            let (x, stated) = match (&list.numbers()[..], &list.modulus) {
                (&[x], Some(stated)) => (x, stated),
                // `rsakit math crt` prints the solution and then its modulus.
                (&[x, stated], _) if matches!(question, Question::Crt(_)) => (x, stated),
                _ => return None,
            };
            let modulus = question.modulus()?;
            (*stated == modulus && x.mod_floor(&modulus) == results[0]).then_some(RIGHT)
        }
        _ => None,
    }
}

/// A comma may separate numbers or thousands. The reading that is better for the student counts.
fn either_reading(text: &str, judge: impl Fn(&str) -> Option<Verdict>) -> Verdict {
    match (judge(text), judge(&lists::without_thousands(text))) {
        (Some(RIGHT), _) | (_, Some(RIGHT)) => RIGHT,
        (as_list, with_thousands) => as_list.or(with_thousands).unwrap_or(UNREADABLE),
    }
}

fn judge_bezout(a: &BigInt, b: &BigInt, list: &List) -> Option<Verdict> {
    let gcd = a.gcd(b);
    let named = |letters: &str| {
        let has_name = |name: &Option<char>| name.is_some_and(|name| letters.contains(name));
        list.items.iter().find(|(name, _)| has_name(name)).map(|(_, number)| number)
    };
    let has_names = list.items.iter().any(|(name, _)| name.is_some());
    let (g, x, y) = match list.numbers()[..] {
        _ if list.modulus.is_some() => return None,
        [_, _] if has_names => (&gcd, named("xsu")?, named("ytv")?),
        [_, _, _] if has_names => (named("gd")?, named("xsu")?, named("ytv")?),
        // The pair alone shows the gcd too.
        [x, y] => (&gcd, x, y),
        [x, y, g] if *g == gcd && a * x + b * y == gcd => (g, x, y),
        [g, x, y] => (g, x, y),
        _ => return None,
    };
    let works = |x: &BigInt, y: &BigInt| a * x + b * y == gcd;
    if works(x, y) && *g == gcd {
        return Some(RIGHT);
    }
    let slips = [
        (works(x, y), "x and y are right, but g is not"),
        (works(y, x), "x and y were swapped"),
        (works(&-x, y) || works(x, &-y) || works(&-x, &-y), "check the signs of x and y"),
        ((a * x + b * y).is_zero(), "these give 0, so the table was taken one row too far"),
        (*g != gcd, "g is not the greatest common divisor"),
    ];
    Some((Mark::Wrong, first_match(&slips).unwrap_or("these x and y do not give the gcd")))
}

fn judge_solutions([a, b, n]: &[BigInt; 3], list: &List) -> Option<Verdict> {
    let count = a.gcd(n);
    let spacing = n / &count;
    let modulus = list.modulus.as_ref().unwrap_or(n);
    let numbers = list.numbers();
    let solves = |x: &BigInt| (a * x - b).is_multiple_of(n);
    let all_solve = numbers.iter().all(|x| solves(x));
    let classes: HashSet<_> = numbers.iter().map(|x| x.mod_floor(n)).collect();
    let is_complete = *modulus == spacing || (modulus == n && count == classes.len().into());
    if all_solve && is_complete {
        return Some(RIGHT);
    }
    let has_other_modulus = modulus != n && *modulus != spacing;
    // Too many numbers may be fewer, with spaces between their thousands.
    if has_other_modulus || count < numbers.len().into() {
        return None;
    }
    let slips = [
        (all_solve, "there are more solutions: as many as the gcd of the factor and the modulus"),
        (numbers.iter().all(|x| solves(&-*x)), "check the sign of the Bézout coefficient"),
        (
            numbers.iter().all(|x| (a * *x - &count).is_multiple_of(n)),
            "this gives the gcd on the right side, and not the number that was asked for",
        ),
        (
            numbers.iter().all(|x| (a * *x - b * &count).is_multiple_of(n)),
            "the right side was not divided by the gcd",
        ),
    ];
    Some((Mark::Wrong, first_match(&slips).unwrap_or_default()))
}

/// The mistake that would give `x` in place of `answer`.
pub fn slip(question: &Question, answer: &BigInt, x: &BigInt) -> Option<&'static str> {
    match question {
        Question::Gcd([a, b]) => first_match(&[
            (x.is_negative(), "a greatest common divisor is positive"),
            (x.is_zero(), "the gcd is the last remainder that is not 0"),
            (answer.is_multiple_of(x), "this is a common divisor, but not the greatest"),
            (*x == a.lcm(b), "this is the least common multiple"),
            (
                x.is_multiple_of(answer),
                "this does not divide both numbers; go on until the remainder is 0",
            ),
        ]),
        Question::Inverse([a, n]) => first_match(&[
            ((x + answer).is_multiple_of(n), "check the sign of the Bézout coefficient"),
            (
                (n * x.abs() % a).is_one() || (n * x.abs() + 1u8).is_multiple_of(a),
                "this is the coefficient of the modulus in Bézout's identity",
            ),
            ((x + a).is_multiple_of(n), "this is the inverse for addition, not for multiplication"),
        ]),
        Question::Pow([a, e, n]) => {
            let is_power = |exponent: BigInt| a.modpow(&exponent, n) == *x;
            let reversed: String = e.to_str_radix(2).chars().rev().collect();
            first_match(&[
                (a * e % n == *x, "this is a product with the exponent, not a power"),
                (e.modpow(a, n) == *x, "the base and the exponent were swapped"),
                (is_power(e - 1u8) || is_power(e + 1u8), "the exponent is off by one"),
                (
                    is_power(e / 2u8) || is_power(e * 2u8),
                    "there is one squaring too few or too many",
                ),
                (
                    BigInt::parse_bytes(reversed.as_bytes(), 2).is_some_and(is_power),
                    "the bits of the exponent were read from the wrong end",
                ),
            ])
        }
        Question::Crt(pairs) => {
            let product = question.modulus()?;
            let without_inverses: BigInt = pairs.iter().map(|[r, m]| r * &product / m).sum();
            let holding = pairs.iter().filter(|[r, m]| (x - r).is_multiple_of(m)).count();
            first_match(&[
                ((x - without_inverses).is_multiple_of(&product), "the inverses were left out"),
                (*x == product, "this is the product of the moduli"),
                (holding == 2, "this fits only two of the three congruences"),
            ])
        }
        Question::IsPrime(numbers) if numbers.contains(x) => {
            Some("this is composite, although it has no small factor")
        }
        Question::IsPrime(_) => Some("this is not one of the four numbers"),
        Question::Egcd(_) | Question::Solve(_) => None,
    }
}
