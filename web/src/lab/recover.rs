//! `lab recover`.

use super::key;
use super::letters::Letters;
use crate::problem::{At, Outcome};
use crate::reply::Reply;
use crate::request::Request;
use rsakit::ErrorKind;
use rsakit::internal::lab::{self, KeyNumbers, Plan, RecoverMethod};
use rsakit::internal::math::{Answer, BigInt, Radix::Decimal};

/// The form's own n and e. Only if it has no n is the Lab's key the target.
fn target(request: &Request) -> Outcome<(BigInt, BigInt)> {
    if let Some(n) = request.number("modulus")? {
        return Ok((n, request.needed_number("exponent")?));
    }
    let mut given = key::given(request)?;
    let whole = given.review(request.deadline()?, &mut ());
    // The key's fields are not this form's, although the form has an n and an e too.
    let whole = whole.map_err(|error| {
        key::at_its_number(error, &given, &request.without(&["modulus", "exponent"]))
    })?;
    let e = request.number("exponent")?.or(whole.map(|key| key.e)).or(given.e.take());
    Ok((given.modulus()?, e.unwrap_or_default()))
}

pub fn recover(request: &Request, reply: &mut Reply) -> Outcome {
    let (n, e) = target(request)?;
    let mut public = KeyNumbers::default();
    public.n = Some(n.clone());
    public.e = Some(e.clone());
    public.modulus().at("modulus")?;
    let mut plan = Plan::default();
    let is_chosen = |method: &&RecoverMethod| request.text("method") == Some(method.name());
    plan.method = RecoverMethod::ALL.iter().find(is_chosen).copied().unwrap_or_default();

    let command = request.command("lab recover").word("--n").word(&n).word("--e").word(&e);
    let mut command = command.options(&["method", "seconds"]);
    let letters = request.is_set("intercepted").then(|| Letters::new(request)).transpose()?;
    let mut ciphertext = Vec::new();
    if let Some(letters) = &letters {
        ciphertext = letters.ciphertext_or_signature("intercepted", &n)?;
        let listed = Answer::List(ciphertext.clone()).text(Decimal);
        command = command.word("--decrypt").word(listed);
    }
    let deadline = request.deadline()?;
    let broken = match lab::break_key(&public, &plan, deadline, reply) {
        Ok(broken) => broken,
        Err(error) if error.kind() == ErrorKind::InvalidInput => {
            return reply.add_outcome("", command, Err(error).at("exponent"));
        }
        Err(error) => return reply.add_outcome("", command, Err(error.into())),
    };
    reply.note(format!("the method that worked: {}", broken.method));
    reply.show_each(broken.note().as_slice());
    match (&broken.key, &broken.d) {
        (Some(key), _) => key::offer(reply, [("p", &key.p), ("q", &key.q), ("e", &e)]),
        (None, Some(d)) => key::offer(reply, [("n", &n), ("e", &e), ("d", d)]),
        (None, None) => {}
    }
    let numbers = Answer::Fields(broken.fields.clone());
    let Some(letters) = &letters else { return reply.add_outcome("", command, Ok(numbers)) };
    match broken.decrypt(&ciphertext, deadline, reply) {
        Ok(blocks) => {
            let (message, command) = letters.text_or_numbers(blocks, &n, command, reply);
            reply.add_outcome("", command, Ok(Answer::Several(vec![numbers, message])))
        }
        // The key has been found all the same.
        Err(error) => {
            reply.add_outcome("", command, Ok(numbers))?;
            Err(error).at("intercepted")
        }
    }
}
