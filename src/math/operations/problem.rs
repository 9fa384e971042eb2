//! From an operation by name to the algorithm that does it.

use crate::diagnostic::{Advice, Setting};
use crate::math::{Answer, Bases, Bezout, BigInt, Deadline, Observer, Operation, mistake};
use crate::{Error, Result, math};

/// An [`Operation`] with its numbers and options.
///
/// ```
/// use rsakit::math::{Deadline, Operation, Problem, Radix};
///
/// let problem = Problem::new(Operation::named("egcd").unwrap(), vec![240.into(), 46.into()]);
/// assert_eq!(problem.solve(Deadline::never(), &mut ())?.text(Radix::Decimal), "2 -9 47");
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    operation: Operation,
    numbers: Vec<BigInt>,
    /// One of the operation's methods.
    pub method: Option<String>,
    /// For `base`: the base to write in.
    pub to: Option<u32>,
    /// For `base`: so many digits, in two's complement.
    pub width: Option<u32>,
    /// For `isprime`: these bases and no others.
    pub bases: Vec<BigInt>,
    /// For `isprime`: so many random bases.
    pub rounds: Option<u64>,
    /// For `totient`: λ in place of φ.
    pub lambda: bool,
}

impl Problem {
    /// With no options.
    pub fn new(operation: Operation, numbers: Vec<BigInt>) -> Self {
        let (method, to, width, bases, rounds, lambda) = Default::default();
        Self { operation, numbers, method, to, width, bases, rounds, lambda }
    }

    /// An option that would have no effect is an error.
    pub fn solve(&self, time: Deadline, it: &mut impl Observer) -> Result<Answer> {
        use Answer::{List, Number, Tuple, Words};
        self.check_options()?;
        // Each list of methods below is in the order of the operation's.
        let method = self.method()?;
        Ok(match (self.operation.name, &self.numbers[..]) {
            ("add", [a, b]) => Number(math::add(a, b, it)),
            ("multiply", [a, b]) => {
                use math::MultiplyMethod::*;
                Number(math::multiply(a, b, [School, Halving, Karatsuba][method], it))
            }
            ("divmod", [a, n]) => {
                use math::DivmodMethod::*;
                Tuple(
                    &["q", "r"],
                    <[_; 2]>::from(math::divmod(a, n, [Floor, Binary][method], it)?).into(),
                )
            }
            ("base", [n]) => Words(math::base(n, self.to.unwrap_or_default(), self.width, it)?),
            ("gcd", [a, b]) => {
                use math::GcdMethod::*;
                Number(math::gcd(a, b, [Euclid, Nearest, Factors, Divisors][method], time, it)?)
            }
            ("egcd", [a, b]) => {
                use math::EgcdMethod::*;
                let Bezout { g, x, y, .. } =
                    math::egcd(a, b, [Table, Recursive, Substitution][method], it);
                Tuple(&["g", "x", "y"], vec![g, x, y])
            }
            ("lcm", [a, b]) => Number(math::lcm(a, b, it)),
            ("inverse", [a, n]) => Number(math::inverse(a, n, it)?),
            ("divide", [a, b, n]) => Number(math::divide(a, b, n, it)?),
            ("solve", [a, b, n]) => List(math::solve(a, b, n, it)?),
            ("crt", all @ [_, _, ..]) if all.len().is_multiple_of(2) => {
                use math::CrtMethod::*;
                let pairs: Vec<_> =
                    all.as_chunks::<2>().0.iter().map(|pair| pair.clone().into()).collect();
                let (x, modulus) = math::crt(&pairs, [Gauss, Garner][method], time, it)?;
                Tuple(&["x", "modulus"], vec![x, modulus])
            }
            ("pow", [a, e, n]) => {
                use math::PowMethod::*;
                Number(math::pow(a, e, n, [LeftToRight, RightToLeft][method], time, it)?)
            }
            ("isprime", [n]) => {
                use math::PrimalityMethod::*;
                let bases = match &self.bases[..] {
                    [] => self.rounds.map_or(Bases::Usual, Bases::Random),
                    given => Bases::Given(given.into()),
                };
                let method = [MillerRabin, Trial, Fermat, Aks][method];
                Words(math::is_prime(n, method, &bases, time, it)?.to_string())
            }
            ("factor", [n]) => {
                use math::FactorMethod::*;
                List(math::factor(
                    n,
                    [Auto, Trial, Fermat, Rho, PMinusOne, Sieve][method],
                    time,
                    it,
                )?)
            }
            ("divisors", [n]) => List(math::divisors(n, time, it)?),
            ("units", [n]) => List(math::units(n, it)?),
            ("primes", [limit]) => List(math::primes(limit, it)?),
            ("totient", [n]) if self.lambda => Number(math::lambda(n, time, it)?),
            ("totient", [n]) => Number(math::totient(n, time, it)?),
            ("root", [n, k]) => Tuple(&["r", "s"], <[_; 2]>::from(math::root(n, k, it)?).into()),
            ("order", [a, n]) => Number(math::order(a, n, time, it)?),
            ("jacobi", [a, n]) => Number(math::jacobi(a, n, it)?.into()),
            ("nextprime", [n]) => Number(math::next_prime(n, time, it)?),
            (_, all) => {
                let count = all.len();
                return Err(self.misused(format!(
                    "the count of numbers, {count}, is wrong for this operation"
                )));
            }
        })
    }

    fn check_options(&self) -> Result<()> {
        let takes = |option| self.operation.options.contains(&option);
        let uses_bases = takes("base") && !matches!(self.method.as_deref(), Some("trial" | "aks"));
        let unused = [
            (Setting::TargetBase, "a base to write in", self.to.is_some() && !takes("to")),
            (Setting::Width, "a number of digits", self.width.is_some() && !takes("width")),
            (Setting::Lambda, "Carmichael's function", self.lambda && !takes("lambda")),
            (
                Setting::Method,
                "a method",
                self.method.is_some() && self.operation.methods.is_empty(),
            ),
            (Setting::Bases, "a base to test with", !self.bases.is_empty() && !uses_bases),
            (
                Setting::Rounds,
                "a number of random bases",
                self.rounds.is_some() && !(uses_bases && self.bases.is_empty()),
            ),
        ];
        match unused.into_iter().find(|&(_, _, is_unused)| is_unused) {
            Some((setting, what, _)) => {
                Err(mistake(format!("{what} would have no effect here"), Advice::LeaveOut(setting)))
            }
            None => Ok(()),
        }
    }

    fn method(&self) -> Result<usize> {
        let Some(wanted) = &self.method else { return Ok(0) };
        let found = self.operation.methods.iter().position(|name| name == wanted);
        found.ok_or_else(|| self.misused(format!("this operation has no method {wanted:?}")))
    }

    fn misused(&self, reason: String) -> Error {
        let usage = format!("{} {}", self.operation.name, self.operation.usage());
        mistake(reason, Advice::MathUsage(usage))
    }
}

#[test]
fn every_method_solves_its_example_in_a_way_of_its_own() {
    for &operation in math::OPERATIONS {
        let numbers = math::parse_list(operation.example, math::Radix::Decimal).unwrap();
        let mut problem = Problem::new(operation, numbers);
        problem.to = operation.options.contains(&"to").then_some(2);
        let (mut seen, usual) = (Vec::new(), problem.solve(Deadline::never(), &mut ()).unwrap());
        for &method in operation.methods.iter().filter(|it| **it != "auto") {
            let mut steps = Vec::new();
            problem.method = Some(method.into());
            let answer = problem.solve(Deadline::never(), &mut steps).unwrap();
            assert!(answer == usual || operation.name == "isprime", "{method}: {answer:?}");
            assert!(!seen.contains(&steps), "{method}");
            seen.push(steps);
        }
    }
}
