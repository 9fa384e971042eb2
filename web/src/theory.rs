//! `rsakit math`.

use crate::problem::{self, At, Outcome};
use crate::reply::Reply;
use crate::request::{Command, Request};
use rsakit::ErrorKind;
use rsakit::math::{self, BigInt, Deadline, OPERATIONS, Operation, Problem};
use serde_json::json;
use std::time::Duration;

/// A field of an operation's form.
#[derive(Clone, Copy)]
struct Field {
    name: &'static str,
    /// A value that is valid in this field.
    example: &'static str,
}

/// The fields for an operation's numbers. A list of numbers is one field.
fn fields(operation: &Operation) -> Vec<Field> {
    if operation.numbers.ends_with("...") {
        return vec![Field { name: operation.numbers, example: operation.example }];
    }
    let names = operation.numbers.split(' ');
    names.zip(operation.example.split(' ')).map(|(name, example)| Field { name, example }).collect()
}

/// The table from which the page builds its forms.
pub fn operations(reply: &mut Reply) -> Outcome {
    let row = |operation: &Operation| {
        let numbers: Vec<_> =
            fields(operation).iter().map(|field| [field.name, field.example]).collect();
        json!({
            "name": operation.name,
            "result": operation.result,
            "numbers": numbers,
            "methods": operation.methods,
            "options": operation.options,
        })
    };
    reply.data.insert("operations".into(), OPERATIONS.iter().map(row).collect());
    let methods = rsakit::lab::RecoverMethod::ALL.iter().map(|method| method.name());
    reply.data.insert("attacks".into(), methods.collect());
    Ok(())
}

pub fn solve(request: &Request, reply: &mut Reply) -> Outcome {
    let operation = request.text("operation").and_then(Operation::named);
    let operation = operation
        .ok_or_else(|| {
            problem::Problem::new("there is no such operation", "choose one from the list")
        })
        .at("operation")?;
    let (problem, command) = read_problem(operation, request)?;
    for list in fields(&operation).iter().filter(|field| field.name.ends_with("...")) {
        math::remark_on_commas(request.text(list.name).unwrap_or_default(), request.radix(), reply);
    }
    let deadline = request.deadline()?;
    let title = format!("The answer: {}", operation.result);
    let work = |reply: &mut Reply| match problem.solve(deadline, reply) {
        Err(error) if error.kind() == ErrorKind::InvalidInput => {
            Err(error).at(field_at_fault(operation, request))
        }
        outcome => Ok(outcome?),
    };
    reply.worked(&title, command, request.radix(), work).map(drop)
}

/// Finds the field that makes the input invalid, by trying each field's example in its place.
/// If no single change helps, the last number is blamed.
fn field_at_fault(operation: Operation, request: &Request) -> &'static str {
    let options = [("rounds", ""), ("width", ""), ("base", ""), ("to", "2")]
        .map(|(name, example)| Field { name, example });
    let numbers = fields(&operation);
    let is_valid = |request: &Request| {
        let Ok((problem, _)) = read_problem(operation, request) else { return false };
        // Only the checks on the input matter here, and they come first.
        let outcome = problem.solve(Deadline::after(Duration::from_millis(20)), &mut ());
        !outcome.is_err_and(|error| error.kind() == ErrorKind::InvalidInput)
    };
    let is_at_fault = |field: &&Field| {
        request.is_set(field.name) && is_valid(&request.with(field.name, field.example))
    };
    let found = options.iter().chain(numbers.iter().rev()).find(is_at_fault);
    found.or(numbers.last()).map_or("operation", |field| field.name)
}

/// The problem that the form describes, and the command line that solves the same problem.
fn read_problem(operation: Operation, request: &Request) -> Outcome<(Problem, Command<'_>)> {
    let mut numbers = Vec::new();
    let mut command = request.command("math").word(operation.name);
    let written = |x: &BigInt| request.radix().format(x);
    for Field { name: field, .. } in fields(&operation) {
        if field.ends_with("...") {
            numbers = request.numbers(field)?;
            command = command.words(numbers.iter().map(written));
        } else {
            numbers.push(request.needed_number(field)?);
            command = command.words(request.text(field));
        }
    }
    let mut problem = Problem::new(operation, numbers);
    problem.method = request.text("method").map(Into::into);
    problem.lambda = request.is_set("lambda");
    problem.to = request.count("to")?;
    problem.width = request.count("width")?;
    problem.bases = request.numbers("base")?;
    problem.rounds = request.count("rounds")?.map(Into::into);
    let command = command
        .options(&["method", "to", "width", "rounds", "seconds"])
        .words(problem.bases.iter().map(|base| format!("--base={}", written(base))))
        .switches(&["lambda", "hex"]);
    Ok((problem, command))
}
