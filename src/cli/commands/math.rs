use super::numbers::{Answer, Board, Listener};
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use clap::ValueEnum;
use rsakit::math::{self, *};

/// Number theory, with the working on request
#[derive(clap::Args)]
#[command(after_help = "\
A number may be 1000003, -5, 0xFF, 0b101, 00:a1:ff, 1,000,003, 2^127-1 or @FILE.

Example:
  rsakit math egcd 1547 560 --steps")]
pub struct Math {
    /// What to work out; the first method of each is its default
    operation: Operation,
    /// The operation's numbers
    #[arg(value_name = "NUMBER")]
    numbers: Vec<String>,
    /// The algorithm
    #[arg(long, value_name = "M")]
    method: Option<String>,
    /// For base: the base to write in
    #[arg(long, value_name = "B", required_if_eq("operation", "base"))]
    to: Option<u32>,
    /// For base: write so many digits, in two's complement
    #[arg(long, value_name = "W")]
    width: Option<u32>,
    /// For isprime: use this base and no other; may be repeated
    #[arg(long = "base", value_name = "A", conflicts_with = "rounds")]
    bases: Vec<String>,
    /// For isprime: use so many random bases
    #[arg(long, value_name = "K")]
    rounds: Option<u64>,
    /// For totient: Carmichael's λ in place of Euler's φ
    #[arg(long)]
    lambda: bool,
    #[command(flatten)]
    board: Board,
}

/// Each description starts with the operation's numbers, and serves as the hint when they are wrong.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Operation {
    /// A B: the sum (binary)
    Add,
    /// A B: the product (school, halving, karatsuba)
    Multiply,
    /// A N: quotient and remainder (floor, binary)
    Divmod,
    /// N --to B [--width W]: the digits
    Base,
    /// A B: the greatest common divisor (euclid, nearest, factors, divisors)
    Gcd,
    /// A B: g x y with Ax + By = g (table, recursive, substitution)
    Egcd,
    /// A B: the least common multiple
    Lcm,
    /// A N: the inverse of A modulo N
    Inverse,
    /// A B N: A times the inverse of B, modulo N
    Divide,
    /// A B N: every x with Ax ≡ B (mod N)
    Solve,
    /// R1 M1 R2 M2 ...: x M with x ≡ Ri (mod Mi) (gauss, garner)
    Crt,
    /// A E N: A^E mod N (left-to-right, right-to-left)
    Pow,
    /// N: whether it is prime (miller-rabin, trial, fermat, aks)
    Isprime,
    /// N: its prime factors (auto, trial, fermat, rho, p-1, sieve)
    Factor,
    /// N: its divisors
    Divisors,
    /// N: the residues that have an inverse
    Units,
    /// LIMIT: the primes up to it
    Primes,
    /// N [--lambda]: φ(N) or λ(N)
    Totient,
    /// N K: r s with N = r^K + s, and r as large as it can be
    Root,
    /// A N: the least k with A^k ≡ 1 (mod N)
    Order,
    /// A N: the Jacobi symbol
    Jacobi,
    /// N: the least prime above it
    Nextprime,
}

impl Math {
    pub fn run(self, context: &Context) -> Outcome {
        use Operation::*;
        let flags = [
            ("--to", self.to.is_some(), self.operation == Base),
            ("--width", self.width.is_some(), self.operation == Base),
            ("--lambda", self.lambda, self.operation == Totient),
            (
                "--method",
                self.method.is_some(),
                [Add, Multiply, Divmod, Gcd, Egcd, Crt, Pow, Isprime, Factor]
                    .contains(&self.operation),
            ),
            (
                "--base and --rounds",
                !self.bases.is_empty() || self.rounds.is_some(),
                self.operation == Isprime
                    && !matches!(self.method.as_deref(), Some("trial" | "aks")),
            ),
        ];
        if let Some((flag, ..)) =
            flags.into_iter().find(|&(_, is_given, applies)| is_given && !applies)
        {
            return Err(self.misused(format!("`{flag}` would have no effect here")));
        }
        let read = |arguments: &[String]| {
            arguments
                .iter()
                .map(|it| self.board.reader.number(context, it))
                .collect::<Outcome<Vec<_>>>()
        };
        let numbers = read(&self.numbers)?;
        let bases = if self.bases.is_empty() {
            self.rounds.map_or(Bases::Usual, Bases::Random)
        } else {
            Bases::Given(read(&self.bases)?)
        };
        self.board
            .show(context, |deadline, observer| self.answer(&numbers, &bases, deadline, observer))
    }

    fn answer(
        &self,
        numbers: &[BigInt],
        bases: &Bases,
        time: Deadline,
        it: &mut Listener,
    ) -> Outcome<Answer> {
        use Operation::*;
        let board = &self.board;
        Ok(match (self.operation, numbers) {
            (Add, [a, b]) => {
                board.one(&self.method(&[("binary", ())]).map(|()| math::add(a, b, it))?)
            }
            (Multiply, [a, b]) => {
                use MultiplyMethod::*;
                board.one(&math::multiply(
                    a,
                    b,
                    self.method(&[
                        ("school", School),
                        ("halving", Halving),
                        ("karatsuba", Karatsuba),
                    ])?,
                    it,
                ))
            }
            (Divmod, [a, n]) => {
                let method = self
                    .method(&[("floor", DivmodMethod::Floor), ("binary", DivmodMethod::Binary)])?;
                board.tuple(["q", "r"], math::divmod(a, n, method, it)?.into())
            }
            (Base, [n]) => {
                Answer::words(math::base(n, self.to.unwrap_or_default(), self.width, it)?)
            }
            (Gcd, [a, b]) => {
                use GcdMethod::{Euclid, Factors, Nearest};
                let method = self.method(&[
                    ("euclid", Euclid),
                    ("nearest", Nearest),
                    ("factors", Factors),
                    ("divisors", GcdMethod::Divisors),
                ])?;
                board.one(&math::gcd(a, b, method, time, it)?)
            }
            (Egcd, [a, b]) => {
                use EgcdMethod::*;
                let method = self.method(&[
                    ("table", Table),
                    ("recursive", Recursive),
                    ("substitution", Substitution),
                ])?;
                let Bezout { g, x, y, .. } = math::egcd(a, b, method, it);
                board.tuple(["g", "x", "y"], [g, x, y])
            }
            (Lcm, [a, b]) => board.one(&math::lcm(a, b, it)),
            (Inverse, [a, n]) => board.one(&math::inverse(a, n, it)?),
            (Divide, [a, b, n]) => board.one(&math::divide(a, b, n, it)?),
            (Solve, [a, b, n]) => board.list(&math::solve(a, b, n, it)?, " "),
            (Crt, [_, _, ..]) if numbers.len().is_multiple_of(2) => {
                let pairs: Vec<_> =
                    numbers.as_chunks::<2>().0.iter().map(|pair| pair.clone().into()).collect();
                let method =
                    self.method(&[("gauss", CrtMethod::Gauss), ("garner", CrtMethod::Garner)])?;
                board.tuple(["x", "modulus"], math::crt(&pairs, method, time, it)?.into())
            }
            (Pow, [a, e, n]) => {
                let method = self.method(&[
                    ("left-to-right", PowMethod::LeftToRight),
                    ("right-to-left", PowMethod::RightToLeft),
                ])?;
                board.one(&math::pow(a, e, n, method, time, it)?)
            }
            (Isprime, [n]) => {
                use PrimalityMethod::*;
                let method = self.method(&[
                    ("miller-rabin", MillerRabin),
                    ("trial", Trial),
                    ("fermat", Fermat),
                    ("aks", Aks),
                ])?;
                Answer::words(math::is_prime(n, method, bases, time, it)?)
            }
            (Factor, [n]) => {
                use FactorMethod::*;
                let method = self.method(&[
                    ("auto", Auto),
                    ("trial", Trial),
                    ("fermat", Fermat),
                    ("rho", Rho),
                    ("p-1", PMinusOne),
                    ("sieve", Sieve),
                ])?;
                board.list(&math::factor(n, method, time, it)?, " ")
            }
            (Divisors, [n]) => board.list(&math::divisors(n, time, it)?, " "),
            (Root, [n, k]) => board.tuple(["r", "s"], math::root(n, k, it)?.into()),
            (Order, [a, n]) => board.one(&math::order(a, n, time, it)?),
            (Jacobi, [a, n]) => board.one(&math::jacobi(a, n, it)?.into()),
            (Nextprime, [n]) => board.one(&math::next_prime(n, time, it)?),
            (Units, [n]) => board.list(&math::units(n, it)?, " "),
            (Primes, [limit]) => board.list(&math::primes(limit, it)?, " "),
            (Totient, [n]) => board.one(&if self.lambda {
                math::lambda(n, time, it)
            } else {
                math::totient(n, time, it)
            }?),
            _ => {
                return Err(self.misused(format!(
                    "the count of numbers, {}, is wrong for this operation",
                    numbers.len()
                )));
            }
        })
    }

    /// The first is the default.
    fn method<T: Copy>(&self, choices: &[(&str, T)]) -> Outcome<T> {
        let wanted = self.method.as_deref().unwrap_or(choices[0].0);
        let found = choices.iter().find(|(name, _)| *name == wanted);
        found
            .map(|&(_, method)| method)
            .ok_or_else(|| self.misused(format!("this operation has no method {wanted:?}")))
    }

    fn misused(&self, message: String) -> Failure {
        let value = self.operation.to_possible_value().unwrap_or_default();
        Failure::new(
            message,
            format!(
                "rsakit math {} {}",
                value.get_name(),
                value.get_help().cloned().unwrap_or_default()
            ),
        )
    }
}
