//! The questions on number theory: their wording, their working and their answers.

use crate::Result;
use crate::math::{self, Bases, Bezout, BigInt, Deadline, Observer, Primality, PrimalityMethod};
use crate::working::steps::note;

/// Up to this size, the model solution tests for primes by trial division.
const MAX_BITS_FOR_TRIAL: u64 = 16;

/// What a task on number theory gives. Every number is positive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Question {
    /// a and b.
    Gcd([BigInt; 2]),
    /// a and b, for a·x + b·y = gcd(a, b).
    Egcd([BigInt; 2]),
    /// a and n, for a·x ≡ 1 (mod n).
    Inverse([BigInt; 2]),
    /// a, e and n, for aᵉ mod n.
    Pow([BigInt; 3]),
    /// a, b and n, for a·x ≡ b (mod n).
    Solve([BigInt; 3]),
    /// Three pairs of a remainder and a modulus.
    Crt([[BigInt; 2]; 3]),
    /// One prime and three composites. With a single number, "wrong" would give the answer away.
    IsPrime([BigInt; 4]),
}

impl Question {
    /// The given numbers, in the order in which `rsakit math` takes them.
    pub fn numbers(&self) -> &[BigInt] {
        match self {
            Self::Gcd(numbers) | Self::Egcd(numbers) | Self::Inverse(numbers) => numbers,
            Self::Pow(numbers) | Self::Solve(numbers) => numbers,
            Self::Crt(pairs) => pairs.as_flattened(),
            Self::IsPrime(numbers) => numbers,
        }
    }

    /// The modulus, if the answer is one residue class.
    pub fn modulus(&self) -> Option<BigInt> {
        match self {
            Self::Inverse([_, n]) | Self::Pow([_, _, n]) => Some(n.clone()),
            Self::Crt(pairs) => Some(pairs.iter().map(|[_, modulus]| modulus).product()),
            _ => None,
        }
    }

    pub fn ask(&self, paper: &mut dyn Observer) {
        match self {
            Self::Gcd([a, b]) => {
                note!(paper, "Find the greatest common divisor of ${}$ and ${}$.", a, b)
            }
            Self::Egcd([a, b]) => note!(
                paper,
                "Find the greatest common divisor $g$ of ${}$ and ${}$, and whole numbers $x$ and \
                 $y$ with ${}·x + {}·y = g$. Hand in $g$, $x$ and $y$, with commas between them.",
                a,
                b,
                a,
                b
            ),
            Self::Inverse([a, n]) => note!(paper, "Find the inverse of ${}$ modulo ${}$.", a, n),
            Self::Pow([a, e, n]) => note!(paper, "Find ${}^{} mod {}$.", a, e, n),
            Self::Solve([a, b, n]) => note!(
                paper,
                "Solve ${}·x ≡ {} (mod {})$. Hand in every solution modulo ${}$, with commas \
                 between them.",
                a,
                b,
                n,
                n
            ),
            Self::Crt([[r1, m1], [r2, m2], [r3, m3]]) => note!(
                paper,
                "Find a number $x$ with $x ≡ {} (mod {})$, $x ≡ {} (mod {})$ and $x ≡ {} (mod {})$.",
                r1,
                m1,
                r2,
                m2,
                r3,
                m3
            ),
            Self::IsPrime([a, b, c, d]) => note!(
                paper,
                "Exactly one of the numbers ${}$, ${}$, ${}$ and ${}$ is prime. Which one?",
                a,
                b,
                c,
                d
            ),
        }
    }

    /// The numbers of the model answer.
    pub fn solve(&self, working: &mut dyn Observer) -> Result<Vec<BigInt>> {
        let never = Deadline::never();
        Ok(match self {
            Self::Gcd([a, b]) => vec![math::gcd(a, b, Default::default(), never, working)?],
            Self::Egcd([a, b]) => {
                let Bezout { g, x, y } = math::egcd(a, b, Default::default(), working);
                vec![g, x, y]
            }
            Self::Inverse([a, n]) => vec![math::inverse(a, n, working)?],
            Self::Pow([a, e, n]) => vec![math::pow(a, e, n, Default::default(), never, working)?],
            Self::Solve([a, b, n]) => math::solve(a, b, n, working)?,
            Self::Crt(pairs) => {
                let congruences = pairs.clone().map(|[remainder, modulus]| (remainder, modulus));
                vec![math::crt(&congruences, Default::default(), never, working)?.0]
            }
            Self::IsPrime(numbers) => {
                let mut primes = Vec::new();
                for n in numbers {
                    let method = match n.bits() {
                        ..=MAX_BITS_FOR_TRIAL => PrimalityMethod::Trial,
                        _ => PrimalityMethod::MillerRabin,
                    };
                    let verdict = math::is_prime(n, method, &Bases::Usual, never, working)?;
                    if matches!(verdict, Primality::Prime | Primality::ProbablyPrime) {
                        primes.push(n.clone());
                    }
                }
                primes
            }
        })
    }
}

/// Numbers as an answer lists them.
pub fn listed(numbers: &[BigInt], separator: &str) -> String {
    numbers.iter().map(BigInt::to_string).collect::<Vec<_>>().join(separator)
}
