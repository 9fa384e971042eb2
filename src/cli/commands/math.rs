use super::numbers::Board;
use crate::io::context::Context;
use crate::io::failure::Outcome;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use rsakit::math::{OPERATIONS, Operation, Problem};

/// Number theory, with the working on request
#[derive(clap::Args)]
#[command(after_help = "\
A number may be 1000003, -5, 0xFF, 0b101, 00:a1:ff, 1,000,003, 2^127-1 or @FILE.

Example:
  rsakit math egcd 1547 560 --steps")]
pub struct Math {
    /// What to work out; the first method of each is its default
    #[arg(value_parser = operation())]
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

fn operation() -> impl TypedValueParser<Value = Operation> {
    let choices = OPERATIONS.iter().map(|it| PossibleValue::new(it.name).help(it.usage()));
    PossibleValuesParser::new(choices)
        .try_map(|name| Operation::named(&name).ok_or("unknown value"))
}

impl Math {
    pub fn run(self, context: &Context) -> Outcome {
        let read = |arguments: &[String]| -> Outcome<Vec<_>> {
            arguments.iter().map(|it| self.board.reader.number(context, it)).collect()
        };
        let mut problem = Problem::new(self.operation, read(&self.numbers)?);
        (problem.bases, problem.rounds, problem.lambda) =
            (read(&self.bases)?, self.rounds, self.lambda);
        (problem.method, problem.to, problem.width) = (self.method.clone(), self.to, self.width);
        self.board.show(context, |deadline, observer| Ok(problem.solve(deadline, observer)?))
    }
}
