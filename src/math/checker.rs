//! For the tests: an observer that redoes the arithmetic of every equation that it is shown.

use super::{BigInt, Observer, Radix, Step, Value, parse};
use num_integer::Integer;
use num_traits::{One, Signed};

#[derive(Default)]
pub struct Checker {
    pub checked: usize,
    pub rows: Vec<Vec<Value>>,
}

impl Observer for Checker {
    fn step(&mut self, step: Step) {
        let line = match step {
            Step::Equation(line, _) => line,
            Step::Row(_, cells) => return self.rows.push(cells),
            Step::Heading(line) | Step::Subheading(_, line) | Step::Note(line) => {
                assert_eq!(line.template.matches("{}").count(), line.values.len(), "{line:?}");
                return assert!(line.template.matches('$').count().is_multiple_of(2), "{line:?}");
            }
            _ => return,
        };
        assert_eq!(line.template.matches("{}").count(), line.values.len(), "{line:?}");
        let written = line.values.iter().fold(line.template.clone(), |text, value| {
            // As the renderer does, a negative base of a power is put in brackets.
            let is_base = text.split_once("{}").is_some_and(|(_, after)| after.starts_with('^'));
            match number(value).to_string().replace('-', "~") {
                x if is_base && x.starts_with('~') => text.replacen("{}", &format!("({x})"), 1),
                x => text.replacen("{}", &x, 1),
            }
        });
        let (sides, modulus) =
            written.split_once(" (mod ").map_or((&*written, None), |(sides, m)| {
                (sides, evaluate(m.trim_end_matches(')'), None))
            });
        let values: Vec<_> = sides
            .split(['=', '≡'])
            .filter_map(|side| evaluate(side.trim(), modulus.as_ref()))
            .collect();
        assert!(values.windows(2).all(|pair| pair[0] == pair[1]), "{written} is false: {values:?}");
        self.checked += values.len().saturating_sub(1);
    }
}

pub fn number(value: &Value) -> BigInt {
    match value {
        Value::Number(x) => x.clone(),
        Value::Count(x) => (*x).into(),
        Value::Text(_) => BigInt::ZERO,
    }
}

/// None for a side with a variable in it. `~` is the sign of a negative value.
fn evaluate(side: &str, modulus: Option<&BigInt>) -> Option<BigInt> {
    let plain = |text: &str| parse(text.replace('~', "-"), Radix::Decimal).ok();
    let arguments = |name| {
        side.strip_prefix(name)?
            .strip_suffix(')')?
            .split(", ")
            .map(plain)
            .collect::<Option<Vec<_>>>()
    };
    let modular_power = || {
        let (base, exponent) = side.split_once('^').filter(|_| !side.contains('·'))?;
        Some(
            plain(base)?
                .modpow(&plain(exponent).filter(|exponent| !exponent.is_negative())?, modulus?),
        )
    };
    if let Some((x, m)) = side.split_once(" mod ") {
        let m = plain(m)?;
        return match x.strip_suffix("^(−1)") {
            Some(x) => plain(x)?.modinv(&m),
            None => evaluate(x, Some(&m)),
        };
    }
    let value = arguments("gcd(").map(|x| x[0].gcd(&x[1]));
    let value =
        value.or_else(|| arguments("lcm(").map(|x| x.iter().fold(BigInt::one(), |a, b| a.lcm(b))));
    let value = value.or_else(modular_power).or_else(|| plain(side))?;
    Some(modulus.map_or(value.clone(), |m| value.mod_floor(m)))
}

#[test]
#[should_panic(expected = "is false")]
fn the_checker_catches_a_false_step() {
    let checker = &mut Checker::default();
    crate::working::steps::equation!(checker, "{}^{} ≡ {} (mod {})", 2u64, 10u64, 3u64, 7u64);
}
