//! `lab recover`.

use super::key;
use super::letters::Letters;
use crate::problem::{At, Outcome};
use crate::reply::Reply;
use crate::request::Request;
use rsakit::ErrorKind;
use rsakit::internal::lab::{self, Plan, RecoverMethod};
use rsakit::internal::math::{Answer, Radix::Decimal};

pub fn recover(request: &Request, reply: &mut Reply) -> Outcome {
    let public = key::public(request)?;
    let (n, e) = (public.modulus()?, public.e.clone().unwrap_or_default());
    let mut plan = Plan::default();
    let is_chosen = |method: &&RecoverMethod| request.text("method") == Some(method.name());
    plan.method = RecoverMethod::ALL.iter().find(is_chosen).copied().unwrap_or_default();

    let command = key::with_public(request.command("lab recover"), &public);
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
            return reply.add_outcome("", command, Err(error).at("e"));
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
