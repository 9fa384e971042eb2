//! `rsakit math`.

use crate::problem::{self, At, Outcome};
use crate::reply::Reply;
use crate::request::{Command, Request};
use rsakit::ErrorKind;
use rsakit::math::{BigInt, Deadline, OPERATIONS, Operation, Problem};
use serde_json::json;
use std::time::Duration;

/// The fields for an operation's numbers, each with its example. A list is one field.
fn fields(operation: &Operation) -> Vec<(&'static str, &'static str)> {
    match operation.numbers.ends_with("...") {
        true => vec![(operation.numbers, operation.example)],
        false => operation.numbers.split(' ').zip(operation.example.split(' ')).collect(),
    }
}

/// The table from which the page builds its forms.
pub fn operations(reply: &mut Reply) -> Outcome {
    let row = |it: &Operation| json!({"name": it.name, "result": it.result, "numbers": fields(it), "methods": it.methods, "options": it.options});
    reply.data.insert("operations".into(), OPERATIONS.iter().map(row).collect());
    let methods = rsakit::lab::RecoverMethod::ALL.iter().map(|it| it.name());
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
    let ((problem, command), deadline) = (posed(operation, request)?, request.deadline()?);
    let title = format!("The answer: {}", operation.result);
    let work = |it: &mut Reply| match problem.solve(deadline, it) {
        Err(error) if error.kind() == ErrorKind::InvalidInput => {
            Err(error).at(culprit(operation, request))
        }
        outcome => Ok(outcome?),
    };
    reply.worked(&title, command, request.radix(), work).map(drop)
}

/// The field whose example makes the problem a sound one, or else the last number.
fn culprit(operation: Operation, request: &Request) -> &'static str {
    let options = [("rounds", ""), ("width", ""), ("base", ""), ("to", "2")];
    let numbers = fields(&operation);
    let mends = |&(field, example): &(&str, &str)| {
        let at_once = Deadline::after(Duration::from_millis(20));
        request.is_set(field)
            && posed(operation, &request.with(field, example)).is_ok_and(|(problem, _)| {
                !problem
                    .solve(at_once, &mut ())
                    .is_err_and(|it| it.kind() == ErrorKind::InvalidInput)
            })
    };
    let found = options.into_iter().chain(numbers.iter().rev().copied()).find(mends);
    found.or(numbers.last().copied()).map_or("operation", |it| it.0)
}

fn posed(operation: Operation, request: &Request) -> Outcome<(Problem, Command<'_>)> {
    let (mut numbers, mut command) = (Vec::new(), request.command("math").word(operation.name));
    let written = |x: &BigInt| request.radix().format(x);
    for (field, _) in fields(&operation) {
        if field.ends_with("...") {
            numbers = request.numbers(field)?;
            command = command.words(numbers.iter().map(written));
        } else {
            numbers.push(request.needed_number(field)?);
            command = command.words(request.text(field));
        }
    }
    let mut problem = Problem::new(operation, numbers);
    (problem.method, problem.lambda) =
        (request.text("method").map(Into::into), request.is_set("lambda"));
    (problem.to, problem.width) = (request.count("to")?, request.count("width")?);
    (problem.bases, problem.rounds) =
        (request.numbers("base")?, request.count("rounds")?.map(Into::into));
    let command = command
        .options(&["method", "to", "width", "rounds", "seconds"])
        .words(problem.bases.iter().map(|base| format!("--base={}", written(base))))
        .switches(&["lambda", "hex"]);
    Ok((problem, command))
}
