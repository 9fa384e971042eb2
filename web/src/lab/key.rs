//! The Lab's key: whichever of its numbers are known.

use crate::advice;
use crate::command::Command;
use crate::problem::{At, Outcome, Problem};
use crate::reply::{Part, Reply};
use crate::request::Request;
use rsakit::ErrorKind;
use rsakit::diagnostic::{Advice, Setting};
use rsakit::internal::lab::{Key, KeyNumbers, Totient};
use rsakit::internal::math::{Answer, BigInt, Deadline};
use serde_json::Value;

/// Each is named after its flag.
pub const FIELDS: [&str; 6] = ["p", "q", "n", "e", "d", "totient"];

pub fn given(request: &Request) -> Outcome<KeyNumbers> {
    let mut given = KeyNumbers::default();
    given.p = request.number("p")?;
    given.q = request.number("q")?;
    given.e = request.number("e")?;
    given.n = request.number("n")?;
    given.d = request.number("d")?;
    given.totient = if request.is_set("totient") { Totient::Lambda } else { Totient::Phi };
    given.known_primes = request.numbers("known-primes")?;
    Ok(given)
}

/// The key as an attacker sees it: n and e.
pub fn public(request: &Request) -> Outcome<KeyNumbers> {
    let given = given(request)?;
    let mut public = KeyNumbers::default();
    let blame = |error| at_its_number(error, &given, request);
    public.n = Some(given.modulus().map_err(blame)?);
    // Checking a d with no prime would factor n, which is the attack's own work.
    public.e = match &given.e {
        Some(e) if given.p.is_none() && given.q.is_none() => Some(e.clone()),
        _ => given.review(request.deadline()?, &mut ()).map_err(blame)?.map(|key| key.e),
    };
    Ok(public)
}

/// Adds the options that give a public key to a command.
pub fn with_public<'a>(command: Command<'a>, public: &KeyNumbers) -> Command<'a> {
    command.word("--n").words(&public.n).word("--e").words(&public.e)
}

/// Puts an error at the number of the key that is wrong, if one is.
pub fn at_its_number(error: rsakit::Error, given: &KeyNumbers, request: &Request) -> Problem {
    let mut problem = Problem::from(error);
    let (true, Ok(deadline)) = (problem.is(&[ErrorKind::InvalidInput]), request.deadline()) else {
        return problem;
    };
    let setting = given.number_at_fault(deadline);
    if setting == Some(Setting::MODULUS) && (given.p.is_some() || given.q.is_some()) {
        let way_out = Advice::from("if only n is known, empty p and q");
        let advice = problem.diagnostic.advice.take().into_iter().chain([way_out]);
        problem.diagnostic.advice = Some(Advice::All(advice.collect()));
    }
    problem.field = setting.and_then(|setting| advice::field_of(setting, request)).map(Into::into);
    problem
}

/// Has the page fill the key's fields with these numbers, and empty the others.
pub fn offer<'a>(reply: &mut Reply, numbers: impl IntoIterator<Item = (&'a str, &'a BigInt)>) {
    let fields = numbers.into_iter().map(|(name, x)| (name, x.to_string()));
    reply.data.insert("key".into(), fields.collect::<Value>());
}

/// Has the page send these primes with each later request, so that no job tests them again.
pub fn remember<'a>(reply: &mut Reply, primes: impl IntoIterator<Item = &'a BigInt>) {
    let primes = primes.into_iter().map(BigInt::to_string);
    reply.data.insert("primes".into(), primes.collect::<Value>());
}

pub fn review(request: &Request, reply: &mut Reply) -> Outcome {
    let mut given = given(request)?;
    let n = given.modulus().map_err(|error| at_its_number(error, &given, request))?;
    // The form has no time limit to raise, and the user can stop the job.
    given.test_primes(Deadline::never())?;
    remember(reply, &given.known_primes);
    let outcome = given.review(request.deadline()?, reply);
    // With a prime, every operation checks the whole key, and would fail in the same way.
    let is_unusable = outcome.is_err() && (given.p.is_some() || given.q.is_some());
    reply.data.insert("isUnusable".into(), is_unusable.into());
    // If the numbers that are given agree, what is lacking is e.
    let key = outcome.map_err(|error| at_its_number(error, &given, request).at("e"))?;
    if let Some(key) = key {
        let command = request.command("lab key").options(&FIELDS);
        return reply.add_outcome("", command, Ok(Answer::fields(key.fields())));
    }
    let mut part = Part::default();
    part.answer = format!("n = {n}\ne = {}", given.e.unwrap_or_default());
    reply.parts.push(part);
    reply.note(
        "this is a public key, which encrypts and verifies; to decrypt or sign, find d under \
         “Break this key”",
    );
    Ok(())
}

/// Draws primes for a modulus of the requested size. If none work with the user's e, e is replaced.
pub fn draw(request: &Request, reply: &mut Reply) -> Outcome {
    request.needed_number("bits")?;
    let bits = request.count("bits")?.unwrap_or_default().into();
    let mut given = KeyNumbers::default();
    given.e = request.number("e").unwrap_or_default();
    let generate =
        |given: &KeyNumbers| Key::generate(bits, None, given, Deadline::never(), &mut ());
    let key = generate(&given).or_else(|_| generate(&KeyNumbers::default())).at("bits")?;
    if given.e.is_some_and(|e| e != key.e) {
        reply.note(format!("no primes of that size work with your e, so e is now {}", key.e));
    }
    offer(reply, [("p", &key.p), ("q", &key.q), ("e", &key.e)]);
    remember(reply, [&key.p, &key.q]);
    Ok(())
}
