//! `lab attack`.

use super::key;
use super::letters::Letters;
use crate::problem::{At, Outcome, Problem};
use crate::reply::Reply;
use crate::request::Request;
use rsakit::ErrorKind;
use rsakit::internal::lab::attack::{Attack, Evidence, Input};
use rsakit::internal::math::BigInt;

pub fn run(request: &Request, reply: &mut Reply) -> Outcome {
    let attack = Attack::ALL.iter().find(|attack| request.text("attack") == Some(attack.name()));
    let unknown = || Problem::new("there is no such attack", "choose one from the list");
    let attack = *attack.ok_or_else(unknown).at("attack")?;
    let mut inputs = attack.inputs();
    let last = inputs.pop().ok_or_else(unknown)?;

    let mut evidence = Evidence::default();
    let mut command = request.command("lab attack").word(attack.name());
    for input in &inputs {
        let numbers = read(input, request)?;
        command = command.words(numbers.iter().map(|x| format!("--{}={x}", input.name)));
        // With several keys, the least numbers stand for them when an error is traced to its field.
        let least = numbers.iter().min().cloned();
        match input.name {
            "n" => (evidence.key.n, evidence.moduli) = (least, numbers),
            "e" => (evidence.key.e, evidence.exponents) = (least, numbers),
            "p" => evidence.key.p = least,
            "q" => evidence.key.q = least,
            _ => return Err(unknown()).at("attack"),
        }
    }
    let blame = |error: rsakit::Error, field| {
        let is_about_input = error.kind() == ErrorKind::InvalidInput;
        let problem = key::at_its_number(error, &evidence.key, request);
        if is_about_input { problem.at(field) } else { problem }
    };
    let list = inputs.iter().find(|input| input.is_list).map_or("n", |input| input.name);
    let modulus_range = attack.moduli(&evidence).map_err(|error| blame(error, list))?;

    let letters = Letters::new(request)?;
    let mut whole = evidence.clone();
    whole.numbers = match last.is_list {
        true => letters.ciphertext_or_signature(last.name, modulus_range.end())?,
        false => read(&last, request)?,
    };
    whole.alphabet = letters.alphabet.clone();
    whole.as_text = letters.is_text;
    let command = letters.read_by(command).options(&["seconds"]).words(&whole.numbers);
    let deadline = request.deadline()?;
    let title = if attack.finds_message() { "The message" } else { "The primes" };
    reply.worked(title, command, |reply| {
        attack.run(&whole, deadline, reply).map_err(|error| blame(error, last.name))
    })
}

fn read(input: &Input, request: &Request) -> Outcome<Vec<BigInt>> {
    if !input.is_list {
        return Ok(vec![request.needed_number(input.name)?]);
    }
    request.needed_text(input.name)?;
    request.numbers(input.name)
}
