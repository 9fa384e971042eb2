//! `lab attack`.
//!
//! An attack on one key uses the Lab's key. An attack on several keys has fields of its own for them.

use super::letters::Letters;
use super::{key, textbook};
use crate::command::Command;
use crate::problem::{At, Outcome, Problem};
use crate::reply::Reply;
use crate::request::Request;
use rsakit::ErrorKind;
use rsakit::internal::lab;
use rsakit::internal::lab::attack::{Attack, Evidence, Input};
use rsakit::internal::math::{BigInt, Deadline};
use serde_json::{Map, Value, json};

/// The name of the attack's own field for an input. None for a number of the Lab's key.
fn own_field(attack: Attack, input: &Input) -> Option<&'static str> {
    match input.name {
        "n" if attack.takes_several_keys() => Some("moduli"),
        "e" if attack.takes_several_keys() => Some("exponents"),
        name if key::FIELDS.contains(&name) => None,
        name => Some(name),
    }
}

/// What the page needs to build the attack's form, and to fill in its example.
pub fn menu(attack: Attack) -> Value {
    let (mut inputs, mut key) = (Vec::new(), Map::new());
    for input in attack.inputs() {
        match own_field(attack, &input) {
            Some(name) => inputs
                .push(json!({"name": name, "isList": input.is_list, "example": input.example})),
            None => key.extend([(input.name.into(), input.example.into())]),
        }
    }
    let block = attack.example_block_length().map(|length| length.to_string());
    json!({
        "name": attack.name(),
        "purpose": attack.purpose(),
        "inputs": inputs,
        "exampleKey": (!key.is_empty()).then_some(key),
        "exampleAlphabet": {"alphabet": "a0", "block": block.unwrap_or_default()},
    })
}

pub fn run(request: &Request, reply: &mut Reply) -> Outcome {
    let attack = Attack::ALL.iter().find(|attack| request.text("attack") == Some(attack.name()));
    let unknown = || Problem::new("there is no such attack", "choose one from the list");
    let attack = *attack.ok_or_else(unknown).at("attack")?;
    let (mut evidence, command) = keys(attack, request)?;
    let list = if attack == Attack::CommonModulus { "exponents" } else { "moduli" };
    let modulus_range = attack.moduli(&evidence).at(list)?;
    let n = modulus_range.end();

    let letters = attack.finds_message().then(|| Letters::new(request)).transpose()?;
    let field = if attack.finds_message() { "c" } else { "m" };
    evidence.numbers = match &letters {
        None => vec![request.needed_number(field)?],
        Some(letters) if request.is_set(field) || attack.takes_several_keys() => {
            letters.ciphertext_or_signature(field, n)?
        }
        Some(letters) => {
            let message = letters.message("message", n, &mut ())?;
            let public = key::public(request)?;
            lab::encrypt(&public, &message.blocks, Deadline::never(), &mut ()).at("message")?
        }
    };
    if let Some(letters) = &letters {
        evidence.alphabet = letters.alphabet.clone();
        evidence.as_text = letters.is_text;
        evidence.falls_back_to_numbers = true;
    }

    let outcome = attack.run(&evidence, request.deadline()?, reply);
    let command = match (&letters, &outcome) {
        (Some(letters), Ok(answer)) => letters.read_by(command, answer),
        _ => command,
    };
    let outcome = outcome.map_err(|error| match error.kind() {
        ErrorKind::InvalidInput => Problem::from(error).at(field),
        _ => error.into(),
    });
    let title = if attack.finds_message() { "The message" } else { "The primes" };
    reply.add_outcome(title, command.options(&["seconds"]).words(&evidence.numbers), outcome)
}

/// The keys that the attack starts from, and the start of its command.
fn keys(attack: Attack, request: &Request) -> Outcome<(Evidence, Command<'_>)> {
    let mut evidence = Evidence::default();
    let command = request.command("lab attack").word(attack.name());
    let command = if attack.takes_several_keys() {
        evidence.moduli = positive_numbers("moduli", request)?;
        evidence.exponents = positive_numbers("exponents", request)?;
        let moduli = evidence.moduli.iter().map(|n| format!("--n={n}"));
        command.words(moduli).words(evidence.exponents.iter().map(|e| format!("--e={e}")))
    } else if attack.needs_owner() {
        (evidence.key, _) = textbook::key_for(lab::decrypt, request)?;
        command.options(&key::FIELDS)
    } else {
        evidence.key = key::public(request)?;
        key::with_public(command, &evidence.key)
    };
    Ok((evidence, command))
}

fn positive_numbers(field: &str, request: &Request) -> Outcome<Vec<BigInt>> {
    request.needed_text(field)?;
    let numbers = request.numbers(field)?;
    match numbers.iter().find(|x| **x <= BigInt::ZERO) {
        Some(x) => Err(Problem::new(format!("{x} is not positive"), "check the numbers").at(field)),
        None => Ok(numbers),
    }
}
