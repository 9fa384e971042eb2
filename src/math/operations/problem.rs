//! Running an operation that was chosen by name, after checking its numbers and options.

use crate::diagnostic::{Advice, Setting};
use crate::math::{
    Answer, Bases, Bezout, BigInt, Deadline, Observer, Operation, PrimalityMethod, mistake,
};
use crate::{Error, Result, math};
use std::str::FromStr;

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
    /// For `base`: the number of digits, in two's complement.
    pub width: Option<u32>,
    /// For `isprime`: the bases to test with, in place of the usual ones.
    pub bases: Vec<BigInt>,
    /// For `isprime`: the number of random bases.
    pub rounds: Option<u64>,
    /// For `totient`: λ in place of φ.
    pub lambda: bool,
    /// For `randomprime`: text that fixes the random choices.
    pub seed: Option<String>,
}

impl Problem {
    /// A problem with these numbers and no options.
    pub fn new(operation: Operation, numbers: Vec<BigInt>) -> Self {
        Self {
            operation,
            numbers,
            method: None,
            to: None,
            width: None,
            bases: Vec::new(),
            rounds: None,
            lambda: false,
            seed: None,
        }
    }

    /// Runs the operation.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) for the wrong count of numbers, an unknown
    /// method, or an option that would have no effect. Otherwise, the errors of the function of
    /// [`math`] that does the operation.
    pub fn solve(&self, deadline: Deadline, observer: &mut dyn Observer) -> Result<Answer> {
        use Answer::{List, Number, Tuple, Words};
        self.check_options()?;
        self.check_method()?;
        Ok(match (self.operation.name, &self.numbers[..]) {
            ("add", [a, b]) => Number(math::add(a, b, observer)),
            ("multiply", [a, b]) => Number(math::multiply(a, b, self.method(), observer)),
            ("divmod", [a, n]) => {
                let (q, r) = math::divmod(a, n, self.method(), observer)?;
                Tuple(&["q", "r"], vec![q, r])
            }
            ("base", [n]) => {
                Words(math::base(n, self.to.unwrap_or_default(), self.width, observer)?)
            }
            ("gcd", [a, b]) => Number(math::gcd(a, b, self.method(), deadline, observer)?),
            ("egcd", [a, b]) => {
                let Bezout { g, x, y } = math::egcd(a, b, self.method(), observer);
                Tuple(&["g", "x", "y"], vec![g, x, y])
            }
            ("lcm", [a, b]) => Number(math::lcm(a, b, observer)),
            ("inverse", [a, n]) => Number(math::inverse(a, n, observer)?),
            ("divide", [a, b, n]) => Number(math::divide(a, b, n, observer)?),
            ("solve", [a, b, n]) => List(math::solve(a, b, n, observer)?),
            ("crt", numbers @ [_, _, ..]) if numbers.len().is_multiple_of(2) => {
                let (pairs, _) = numbers.as_chunks();
                let congruences: Vec<_> =
                    pairs.iter().map(|[r, m]| (r.clone(), m.clone())).collect();
                let (x, modulus) = math::crt(&congruences, self.method(), deadline, observer)?;
                Tuple(&["x", "modulus"], vec![x, modulus])
            }
            ("pow", [a, e, n]) => Number(math::pow(a, e, n, self.method(), deadline, observer)?),
            ("isprime", [n]) => {
                let verdict =
                    math::is_prime(n, self.method(), &self.chosen_bases(), deadline, observer)?;
                Words(verdict.to_string())
            }
            ("factor", [n]) => List(math::factor(n, self.method(), deadline, observer)?),
            ("divisors", [n]) => List(math::divisors(n, deadline, observer)?),
            ("units", [n]) => List(math::units(n, deadline, observer)?),
            ("primes", [limit]) => List(math::primes(limit, deadline, observer)?),
            ("totient", [n]) if self.lambda => Number(math::lambda(n, deadline, observer)?),
            ("totient", [n]) => Number(math::totient(n, deadline, observer)?),
            ("root", [n, k]) => {
                let (r, s) = math::root(n, k, observer)?;
                Tuple(&["r", "s"], vec![r, s])
            }
            ("order", [a, n]) => Number(math::order(a, n, deadline, observer)?),
            ("jacobi", [a, n]) => Number(math::jacobi(a, n, observer)?.into()),
            ("nextprime", [n]) => Number(math::next_prime(n, deadline, observer)?),
            ("randomprime", [bits]) => {
                Number(math::random_prime(bits, self.seed.as_deref(), deadline, observer)?)
            }
            _ => return Err(self.wrong_count()),
        })
    }

    fn chosen_bases(&self) -> Bases {
        match &self.bases[..] {
            [] => self.rounds.map_or(Bases::Usual, Bases::Random),
            given => Bases::Given(given.into()),
        }
    }

    fn wrong_count(&self) -> Error {
        let Operation { name, numbers: names, .. } = self.operation;
        let given = self.numbers.len();
        let reason = if name == "crt" {
            let flaw =
                if given == 0 { "none was given" } else { "the last remainder has no modulus" };
            format!("crt needs pairs of a remainder and a modulus, and {flaw}")
        } else {
            let needed = names.split(' ').count();
            let noun = if needed == 1 { "number" } else { "numbers" };
            let verb = if given == 1 { "was" } else { "were" };
            format!("{name} needs {needed} {noun}, but {given} {verb} given")
        };
        self.usage_error(reason)
    }

    /// Refuses the first option that is set but would have no effect.
    fn check_options(&self) -> Result<()> {
        let no_effect = |setting, what: &str| {
            Err(mistake(format!("{what} would have no effect here"), Advice::LeaveOut(setting)))
        };
        let takes = |option| self.operation.options.contains(&option);
        let uses_bases = takes("base")
            && !matches!(self.method(), PrimalityMethod::Trial | PrimalityMethod::Aks);
        let uses_random_bases = uses_bases && self.bases.is_empty();
        if self.to.is_some() && !takes("to") {
            no_effect(Setting::TARGET_BASE, "a base to write in")
        } else if self.width.is_some() && !takes("width") {
            no_effect(Setting::WIDTH, "a number of digits")
        } else if self.lambda && !takes("lambda") {
            no_effect(Setting::LAMBDA, "Carmichael's function")
        } else if self.seed.is_some() && !takes("seed") {
            no_effect(Setting::SEED, "a seed")
        } else if self.method.is_some() && self.operation.methods.is_empty() {
            no_effect(Setting::METHOD, "a method")
        } else if !self.bases.is_empty() && !uses_bases {
            no_effect(Setting::BASES, "a base to test with")
        } else if self.rounds.is_some() && !uses_random_bases {
            no_effect(Setting::ROUNDS, "a number of random bases")
        } else {
            Ok(())
        }
    }

    fn check_method(&self) -> Result<()> {
        match self.method.as_deref() {
            Some(wanted) if !self.operation.methods.contains(&wanted) => {
                let name = self.operation.name;
                Err(self.usage_error(format!("{name} has no method called {wanted:?}")))
            }
            _ => Ok(()),
        }
    }

    /// The method that was named, or else the default. `check_method` refuses an unknown name.
    fn method<M: FromStr + Default>(&self) -> M {
        self.method.as_deref().and_then(|name| name.parse().ok()).unwrap_or_default()
    }

    fn usage_error(&self, reason: String) -> Error {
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
        problem.seed = operation.options.contains(&"seed").then(|| "1".into());
        let (mut seen, usual) = (Vec::new(), problem.solve(Deadline::never(), &mut ()).unwrap());
        let mut by_default = Vec::new();
        problem.solve(Deadline::never(), &mut by_default).unwrap();
        for &method in operation.methods.iter().filter(|name| **name != "auto") {
            let mut steps = Vec::new();
            problem.method = Some(method.into());
            let answer = problem.solve(Deadline::never(), &mut steps).unwrap();
            assert!(answer == usual || operation.name == "isprime", "{method}: {answer:?}");
            assert!(!seen.contains(&steps), "{method}");
            assert!(method != operation.methods[0] || steps == by_default, "{method}");
            seen.push(steps);
        }
    }
}

#[test]
fn a_wrong_count_of_numbers_says_what_is_needed() {
    let message = |name, count| {
        let problem = Problem::new(Operation::named(name).unwrap(), vec![3.into(); count]);
        problem.solve(Deadline::never(), &mut ()).unwrap_err().to_string()
    };
    assert_eq!(message("gcd", 1), "gcd needs 2 numbers, but 1 was given");
    assert_eq!(message("factor", 2), "factor needs 1 number, but 2 were given");
    let pairs = "crt needs pairs of a remainder and a modulus";
    assert_eq!(message("crt", 5), format!("{pairs}, and the last remainder has no modulus"));
    assert_eq!(message("crt", 0), format!("{pairs}, and none was given"));
}
