//! `rsakit math`.

use crate::reply::{self, At, Outcome, Reply};
use crate::request::Request;
use rsakit::math::{BigInt, OPERATIONS, Operation, Problem};
use serde_json::json;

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
            reply::Problem::new("there is no such operation", "choose one from the list")
        })
        .at("operation")?;
    let (radix, mut numbers, mut command) =
        (request.radix(), Vec::new(), request.command("math").word(operation.name));
    let written = |x: &BigInt| radix.format(x);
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
    let deadline = request.deadline()?;
    reply.worked("", command, radix, |it| Ok(problem.solve(deadline, it)?)).map(drop)
}
