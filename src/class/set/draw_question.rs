//! Draws the questions on number theory, so that each takes every student the same number of steps.
//! They are a stored format: no change here may alter the numbers, or the order in which they are drawn.

use super::course::Task;
use super::generator::{Draws, two_to};
use super::question::Question;
use crate::Result;
use crate::math::{self, BigInt};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

/// Needs a task on number theory, and at least 8 bits.
pub fn draw(task: Task, bits: u64, draws: &mut Draws) -> Result<Question> {
    Ok(match task {
        Task::Gcd => Question::Gcd(pair_with_gcd(11, 100, bits, draws)),
        Task::Egcd => Question::Egcd(pair_with_gcd(2, 10, bits, draws)),
        Task::Inverse => {
            let [n, a] = coprime_pair(bits, draws);
            Question::Inverse([a, n])
        }
        Task::Pow => power(bits, draws),
        Task::Solve => {
            let [n, a] = pair_with_gcd(3, 6, bits, draws);
            let x = draws.between(&2.into(), &(&n / n.gcd(&a)));
            let b = &a * x % &n;
            Question::Solve([a, b, n])
        }
        Task::Crt => congruences(bits, draws),
        Task::IsPrime => candidates(bits, draws)?,
        _ => unreachable!("{task:?} is a task on RSA"),
    })
}

fn with_bits(bits: u64, draws: &mut Draws) -> BigInt {
    draws.between(&two_to(bits - 1), &two_to(bits))
}

/// About the mean number of divisions in Euclid's algorithm, for numbers of this size.
fn usual_divisions(bits: u64) -> u64 {
    bits * 7 / 12
}

fn divisions(a: &BigInt, b: &BigInt) -> u64 {
    math::euclid_steps(a, b).0 as u64
}

/// The larger number is first, and the other is not its own inverse modulo it.
fn coprime_pair(bits: u64, draws: &mut Draws) -> [BigInt; 2] {
    loop {
        let a = with_bits(bits, draws);
        let b = draws.between(&(&a / 4u8), &a);
        let is_own_inverse = (&b * &b % &a).is_one();
        if divisions(&a, &b) == usual_divisions(bits) && a.gcd(&b).is_one() && !is_own_inverse {
            return [a, b];
        }
    }
}

/// A coprime pair, multiplied by a number in [low, high). That leaves the number of divisions as it is.
fn pair_with_gcd(low: u8, high: u8, bits: u64, draws: &mut Draws) -> [BigInt; 2] {
    let gcd = draws.between(&low.into(), &high.into());
    coprime_pair(bits, draws).map(|x| x * &gcd)
}

/// Every exponent has the same length, and the same number of bits set.
fn power(bits: u64, draws: &mut Draws) -> Question {
    let length = (bits - 3).min(16);
    loop {
        let n = with_bits(bits, draws) | BigInt::one();
        let a = draws.between(&2.into(), &(&n - 1u8));
        let e = with_bits(length, draws);
        if e.magnitude().count_ones() != length / 2 + 1 || !a.gcd(&n).is_one() {
            continue;
        }
        let power = a.modpow(&e, &n);
        let is_trivial = power.is_one() || power == a;
        let hides_a_slip = power == e.modpow(&a, &n) || power == &a * &e % &n;
        if !is_trivial && !hides_a_slip {
            return Question::Pow([a, e, n]);
        }
    }
}

/// The three inverses of Gauss's method take the same number of divisions in all.
fn congruences(bits: u64, draws: &mut Draws) -> Question {
    let length = (bits / 3 + 1).max(5);
    loop {
        let moduli = [(); 3].map(|()| with_bits(length, draws));
        let product: BigInt = moduli.iter().product();
        let x = draws.between(&two_to(length), &product);
        let others = |modulus: &BigInt| &product / modulus % modulus;
        let is_usable = |modulus: &BigInt| {
            let needs_inverse = !others(modulus).is_one();
            others(modulus).gcd(modulus).is_one() && needs_inverse && !(&x % modulus).is_zero()
        };
        let effort = || moduli.iter().map(|modulus| divisions(modulus, &others(modulus)));
        if moduli.iter().all(is_usable) && effort().sum::<u64>() == 3 * usual_divisions(length) + 3
        {
            return Question::Crt(moduli.map(|modulus| [&x % &modulus, modulus]));
        }
    }
}

/// Each composite has two primes, and the smaller is not far below its square root.
fn candidates(bits: u64, draws: &mut Draws) -> Result<Question> {
    let (low, high) = (two_to(bits - 1), two_to(bits));
    let mut numbers = [(); 4].map(|()| BigInt::ZERO);
    numbers[0] = draws.prime(&low, &high)?;
    for place in 1..numbers.len() {
        numbers[place] = loop {
            let p = draws.prime(&two_to(bits / 2 - 1), &two_to(bits / 2))?;
            let composite = draws.prime(&(&low / &p + 1u8), &(&high / &p + 1u8))? * p;
            if !numbers.contains(&composite) {
                break composite;
            }
        };
    }
    let place_of_prime = draws.between(&BigInt::ZERO, &numbers.len().into());
    numbers.swap(0, place_of_prime.to_usize().unwrap_or_default());
    Ok(Question::IsPrime(numbers))
}
