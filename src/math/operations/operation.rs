//! The operations by name, from which the command and the web page build their menus.

use crate::diagnostic::Setting;
use crate::math::{
    CrtMethod, DivmodMethod, EgcdMethod, FactorMethod, GcdMethod, MultiplyMethod, PowMethod,
    PrimalityMethod,
};
use strum::VariantNames;

/// One row of [`OPERATIONS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Operation {
    /// As in `rsakit math NAME`.
    pub name: &'static str,
    /// The names of its numbers, with spaces between. `...` at the end allows more pairs.
    pub numbers: &'static str,
    /// What it finds, in words.
    pub result: &'static str,
    /// Numbers that make a good first try.
    pub example: &'static str,
    /// The names of its methods. The first is the default.
    pub methods: &'static [&'static str],
    /// Which of `to`, `width`, `base`, `rounds`, `lambda` and `seed` it takes.
    pub options: &'static [&'static str],
}

/// Everything that [`Problem`](crate::math::Problem) solves.
pub const OPERATIONS: &[Operation] = &[
    operation("add", "A B", "the sum", "45 27").with_methods(&["binary"]),
    operation("multiply", "A B", "the product", "1234 5678").with_methods(MultiplyMethod::VARIANTS),
    operation("divmod", "A N", "the quotient and the remainder", "-17 5")
        .with_methods(DivmodMethod::VARIANTS),
    operation("base", "N", "the digits", "2026").with_options(&["to", "width"]),
    operation("gcd", "A B", "the greatest common divisor", "252 198")
        .with_methods(GcdMethod::VARIANTS),
    operation("egcd", "A B", "the gcd g, then x and y with Ax + By = g", "1547 560")
        .with_methods(EgcdMethod::VARIANTS),
    operation("lcm", "A B", "the least common multiple", "60 52"),
    operation("inverse", "A N", "the inverse of A modulo N", "17 3120"),
    operation("divide", "A B N", "A times the inverse of B, modulo N", "5 7 26"),
    operation("solve", "A B N", "every x with Ax ≡ B (mod N)", "14 30 100"),
    operation(
        "crt",
        "R1 M1 R2 M2 ...",
        "the solution x of all the congruences, then its modulus M",
        "2 3 3 5 2 7",
    )
    .with_methods(CrtMethod::VARIANTS),
    operation("pow", "A E N", "A^E mod N", "65 17 3233").with_methods(PowMethod::VARIANTS),
    operation("isprime", "N", "whether it is prime", "561")
        .with_methods(PrimalityMethod::VARIANTS)
        .with_options(&["base", "rounds"]),
    operation("factor", "N", "its prime factors", "8051").with_methods(FactorMethod::VARIANTS),
    operation("divisors", "N", "its divisors", "360"),
    operation("units", "N", "the residues that have an inverse", "26"),
    operation("primes", "LIMIT", "the primes up to it", "100"),
    operation("totient", "N", "φ(N) or λ(N)", "3233").with_options(&["lambda"]),
    operation("root", "N K", "the K-th root r, rounded down, then s = N − r^K", "274630 3"),
    operation("order", "A N", "the least k with A^k ≡ 1 (mod N)", "2 101"),
    operation("jacobi", "A N", "the Jacobi symbol", "1001 9907"),
    operation("nextprime", "N", "the least prime above it", "3233"),
    operation("randomprime", "BITS", "a random prime of that length, for teaching", "16")
        .with_options(&["seed"]),
];

const fn operation(
    name: &'static str,
    numbers: &'static str,
    result: &'static str,
    example: &'static str,
) -> Operation {
    Operation { name, numbers, result, example, methods: &[], options: &[] }
}

impl Operation {
    const fn with_methods(self, methods: &'static [&'static str]) -> Self {
        Self { methods, ..self }
    }

    const fn with_options(self, options: &'static [&'static str]) -> Self {
        Self { options, ..self }
    }

    /// The operation with this name, if there is one.
    pub fn named(name: &str) -> Option<Self> {
        OPERATIONS.iter().copied().find(|operation| operation.name == name)
    }

    /// Whether `count` arguments might have been meant as more numbers than that: the operation
    /// takes a list, or it needs more.
    pub fn has_room_for_more(&self, count: usize) -> bool {
        self.numbers.ends_with("...") || count < self.numbers.split(' ').count()
    }

    /// Whether its number is a length in bits. That is read as decimal, even if the result is hex.
    pub fn takes_length(&self) -> bool {
        self.numbers == "BITS"
    }

    /// Its arguments, its result and its methods, on one line.
    pub fn usage(&self) -> String {
        let options = match self.options {
            ["to", ..] => {
                format!(" {} B [{} W]", Setting::TARGET_BASE.flag, Setting::WIDTH.flag)
            }
            ["lambda"] => format!(" [{}]", Setting::LAMBDA.flag),
            ["seed"] => format!(" [{} S]", Setting::SEED.flag),
            _ => String::new(),
        };
        let methods = match self.methods {
            [] => String::new(),
            all => format!(" (methods: {})", all.join(", ")),
        };
        format!("{}{options}: {}{methods}", self.numbers, self.result)
    }
}
