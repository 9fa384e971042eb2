//! `rsakit math`.

use crate::command::Command;
use crate::problem::{self, At, Outcome};
use crate::reply::Reply;
use crate::request::Request;
use rsakit::ErrorKind;
use rsakit::internal::math::{self, Deadline, Operation, Problem, Radix};
use std::time::Duration;

/// A field of an operation's form.
pub struct Field {
    pub name: String,
    /// A value that is valid in this field.
    pub example: &'static str,
}

/// Whether its numbers are any count of rows, each with a remainder Ri and a modulus Mi.
pub fn takes_congruences(operation: &Operation) -> bool {
    operation.numbers.ends_with("...")
}

/// The fields that hold the operation's example.
pub fn example_fields(operation: &Operation) -> Vec<Field> {
    let examples = operation.example.split(' ');
    let field = |(name, example)| Field { name, example };
    if takes_congruences(operation) {
        return (1..).flat_map(congruence).zip(examples).map(field).collect();
    }
    operation.numbers.split(' ').map(String::from).zip(examples).map(field).collect()
}

fn congruence(row: usize) -> [String; 2] {
    [format!("R{row}"), format!("M{row}")]
}

/// The fields that hold the user's numbers. An empty row is left out, unless all are empty.
fn fields(operation: &Operation, request: &Request) -> Vec<Field> {
    let rows = (1..).map(congruence).take_while(|[first, _]| request.control(first).is_some());
    let filled: Vec<_> = rows
        .filter(|row| row.iter().any(|name| request.is_set(name)))
        .flatten()
        .map(|name| Field { name, example: "1" })
        .collect();
    if filled.is_empty() { example_fields(operation) } else { filled }
}

pub fn solve(request: &Request, reply: &mut Reply) -> Outcome {
    let unknown =
        || problem::Problem::new("there is no such operation", "choose one from the list");
    let operation =
        request.text("operation").and_then(Operation::named).ok_or_else(unknown).at("operation")?;
    let (problem, command) = read_problem(operation, request)?;
    if takes_congruences(&operation) {
        for Field { name, .. } in fields(&operation, request) {
            math::parse_entry(request.needed_text(&name)?, request.radix()).at(&name)?;
        }
    }
    let deadline = request.deadline()?;
    let mut title = format!("The answer: {}", operation.result);
    if request.radix() == Radix::Hex {
        // `base` writes digits in a base of its own.
        if !operation.options.contains(&"to") {
            title = format!("The answer, in hexadecimal: {}", operation.result);
        }
    }
    if request.radix() == Radix::Hex && !operation.takes_length() {
        let numbers = fields(&operation, request).into_iter();
        let decimal = numbers.map(|field| Ok(request.needed_number(&field.name)?.to_string()));
        let decimal: Vec<_> = decimal.collect::<Outcome<_>>()?;
        reply.note(format!(
            "your numbers are read as hexadecimal; in decimal, they are {}",
            decimal.join(", ")
        ));
    }
    reply.worked(&title, command, |reply| match problem.solve(deadline, reply) {
        Err(error) if error.kind() == ErrorKind::InvalidInput => {
            Err(error).at(&field_at_fault(operation, request))
        }
        outcome => Ok(outcome?),
    })
}

/// Finds the field that makes the input invalid, by trying each field's example in its place.
/// If no single change helps, the last number is blamed.
fn field_at_fault(operation: Operation, request: &Request) -> String {
    let options = [("rounds", ""), ("width", ""), ("base", ""), ("to", "2")]
        .map(|(name, example)| Field { name: name.into(), example });
    let numbers = fields(&operation, request);
    let is_valid = |request: &Request| {
        let Ok((problem, _)) = read_problem(operation, request) else { return false };
        // Only the checks on the input matter here, and they come first.
        let outcome = problem.solve(Deadline::after(Duration::from_millis(20)), &mut ());
        !outcome.is_err_and(|error| error.kind() == ErrorKind::InvalidInput)
    };
    let is_at_fault = |field: &&Field| {
        request.is_set(&field.name) && is_valid(&request.with(&field.name, field.example))
    };
    let found = options.iter().chain(numbers.iter().rev()).find(is_at_fault);
    found.or(numbers.last()).map_or("operation", |field| &field.name).into()
}

/// The problem that the form describes, and the command line that solves the same problem.
fn read_problem(operation: Operation, request: &Request) -> Outcome<(Problem, Command<'_>)> {
    let mut numbers = Vec::new();
    let mut command = request.command("math").word(operation.name);
    for Field { name, .. } in fields(&operation, request) {
        numbers.push(if operation.takes_length() {
            math::parse(request.needed_text(&name)?, Radix::Decimal).at(&name)?
        } else {
            request.needed_number(&name)?
        });
        command = command.words(request.text(&name));
    }
    let mut problem = Problem::new(operation, numbers);
    problem.method = request.text("method").map(Into::into);
    problem.lambda = request.is_set("lambda");
    problem.seed = request.text("seed").map(Into::into);
    problem.to = request.count("to")?;
    problem.width = request.count("width")?;
    problem.bases = request.numbers("base")?;
    problem.rounds = request.count("rounds")?.map(Into::into);
    let command = command
        .options(&["method", "to", "width", "rounds", "seed", "seconds"])
        .words(problem.bases.iter().map(|base| format!("--base={}", request.radix().format(base))))
        .switches(&["lambda", "hex"]);
    Ok((problem, command))
}
