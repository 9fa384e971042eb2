use super::numbers::OutputOptions;
use crate::io::context::Context;
use crate::io::failure::Outcome;
use clap::builder::{PossibleValue, PossibleValuesParser, StringValueParser, TypedValueParser};
use rsakit::internal::math::{self, OPERATIONS, Operation, Problem, Radix};
use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};

const FOR_ONE: &str = "Options of one operation";

/// Solve a number theory problem, and optionally show the working
#[derive(clap::Args)]
#[command(after_help = "\
A number may be 1000003, -5, 0xFF, 0b101, 00:a1:ff, 1,000,003, 2^127-1 or @FILE.

Example:
  rsakit math egcd 1547 560 --steps")]
pub struct Math {
    /// The operation; the first method listed for each is its default
    #[arg(value_parser = operation())]
    operation: Operation,
    /// The operation's numbers
    #[arg(value_name = "NUMBER")]
    numbers: Vec<String>,
    /// The algorithm; `--help` lists those of each operation
    #[arg(long, value_name = "M", value_parser = MethodName, hide_possible_values = true)]
    method: Option<String>,
    #[command(flatten)]
    options: OutputOptions,
    /// For base: the base to write in
    #[arg(long, value_name = "B", required_if_eq("operation", "base"), help_heading = FOR_ONE)]
    to: Option<u32>,
    /// For base: write this many digits, in two's complement
    #[arg(long, value_name = "W", help_heading = FOR_ONE)]
    width: Option<u32>,
    /// For isprime: use this base and no other; may be repeated
    #[arg(long = "base", value_name = "A", conflicts_with = "rounds", help_heading = FOR_ONE)]
    bases: Vec<String>,
    /// For isprime: use this many random bases
    #[arg(long, value_name = "K", help_heading = FOR_ONE)]
    rounds: Option<u64>,
    /// For totient: Carmichael's λ in place of Euler's φ
    #[arg(long, help_heading = FOR_ONE)]
    lambda: bool,
    /// For randomprime: any text; the same seed gives the same prime
    #[arg(long, value_name = "S", help_heading = FOR_ONE)]
    seed: Option<String>,
}

fn operation() -> impl TypedValueParser<Value = Operation> {
    let choices = OPERATIONS
        .iter()
        .map(|operation| PossibleValue::new(operation.name).help(operation.usage()));
    PossibleValuesParser::new(choices)
        .try_map(|name| Operation::named(&name).ok_or("unknown value"))
}

/// `top`, with the help of `math` narrowed to the operation that `arguments` name, if they name one.
pub fn with_help_for_operation(top: clap::Command, arguments: &[OsString]) -> clap::Command {
    let mut words = arguments.iter().skip_while(|word| *word != "math");
    let Some(operation) = words.find_map(|word| Operation::named(word.to_str()?)) else {
        return top;
    };
    let narrowed = |argument: clap::Arg| {
        let is_own = argument.get_long().is_some_and(|flag| operation.options.contains(&flag));
        if argument.get_id() == "operation" {
            argument
                .help(format!("{} {}", operation.name, operation.usage()))
                .hide_possible_values(true)
        } else if argument.get_id() == "method" {
            argument
                .help("The algorithm; the first one listed is the default")
                .hide(operation.methods.is_empty())
        } else if argument.get_help_heading() == Some(FOR_ONE) {
            argument.hide(!is_own)
        } else {
            argument
        }
    };
    top.mut_subcommand("math", |math| math.mut_args(narrowed))
}

/// Offers every method for completion, and takes any name. [`Problem`] refuses one that the
/// operation lacks, and names those that it has.
#[derive(Clone)]
struct MethodName;

impl TypedValueParser for MethodName {
    type Value = String;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        name: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, argument, name)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let names: BTreeSet<_> =
            OPERATIONS.iter().flat_map(|operation| operation.methods).collect();
        Some(Box::new(names.into_iter().map(PossibleValue::new)))
    }
}

impl Math {
    pub fn run(self, context: &Context) -> Outcome {
        let reader = &self.options.reader;
        let numbers = if self.operation.takes_length() {
            let lengths = self.numbers.iter().map(|text| math::parse(text, Radix::Decimal));
            lengths.collect::<Result<_, _>>()?
        } else if self.operation.has_room_for_more(self.numbers.len()) {
            reader.numbers(context, &self.numbers)?
        } else {
            let numbers = self.numbers.iter().map(|argument| reader.number(context, argument));
            numbers.collect::<Outcome<_>>()?
        };
        let mut problem = Problem::new(self.operation, numbers);
        problem.bases = reader.repeated(context, "--base", &self.bases)?;
        problem.rounds = self.rounds;
        problem.lambda = self.lambda;
        problem.method = self.method.clone();
        problem.seed = self.seed.clone();
        problem.to = self.to;
        problem.width = self.width;
        self.options.show(context, |deadline, observer| Ok(problem.solve(deadline, observer)?))
    }
}
