//! The Lab's key: whichever of its numbers are known.

use crate::advice;
use crate::problem::{At, Outcome, Problem};
use crate::reply::{Part, Reply};
use crate::request::Request;
use rsakit::ErrorKind;
use rsakit::diagnostic::{Advice, Setting};
use rsakit::internal::lab::{Key, KeyNumbers, Totient};
use rsakit::internal::math::{Answer, BigInt, Deadline};
use serde_json::Value;

/// Any laptop factors a modulus of this size, so such a key is not a real one and may go in a link.
const MAX_BITS_IN_A_LINK: u64 = 256;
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
    Ok(given)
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

pub fn review(request: &Request, reply: &mut Reply) -> Outcome {
    let given = given(request)?;
    let n = given.modulus().map_err(|error| at_its_number(error, &given, request))?;
    reply.data.insert("isClassroom".into(), (n.bits() <= MAX_BITS_IN_A_LINK).into());
    let key = given.review(request.deadline()?, reply).map_err(|error| {
        // The numbers that are given agree, so what is lacking is e.
        at_its_number(error, &given, request).at("e")
    })?;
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
    Ok(())
}
