//! `lab encrypt`, `decrypt`, `sign` and `verify`.
//!
//! Each has its own input. If that is empty, it takes the message or the result of the one before.

use super::key;
use super::letters::Letters;
use crate::command::Command;
use crate::problem::{At, Outcome, Problem};
use crate::reply::Reply;
use crate::request::Request;
use rsakit::ErrorKind;
use rsakit::internal::lab::{self, KeyNumbers};
use rsakit::internal::math::{Answer, BigInt, Deadline, Observer, Radix::Decimal};

const RESPELLED: &str = "the decrypted text differs from your message, because the alphabet keeps \
                         only its own letters and pads the last block";
const NOT_VERIFIED: &str = "this is the message that the signature holds; it is valid only if \
                            that is the message you expect";

pub type Operation =
    fn(&KeyNumbers, &[BigInt], Deadline, &mut dyn Observer) -> rsakit::Result<Vec<BigInt>>;

/// What the four operations share.
struct Setup<'a> {
    request: &'a Request,
    given: KeyNumbers,
    n: BigInt,
    letters: Letters<'a>,
    deadline: Deadline,
}

/// The Lab's key and its modulus. Fails unless `operation` works with it.
pub fn key_for(operation: Operation, request: &Request) -> Outcome<(KeyNumbers, BigInt)> {
    let given = key::given(request)?;
    let deadline = request.deadline()?;
    let outcome = operation(&given, &[], Deadline::never(), &mut ()).and_then(|_| given.modulus());
    let n = outcome.map_err(|error| {
        let mut problem = key::at_its_number(error, &given, request);
        // n and d give e away, and the section for the key shows it.
        if given.e.is_none()
            && let Ok(Some(key)) = given.review(deadline, &mut ())
        {
            let hint = format!("set “Exponent e” to {}", key.e);
            problem.diagnostic.advice = Some(hint.as_str().into());
        }
        problem
    })?;
    Ok((given, n))
}

impl<'a> Setup<'a> {
    fn new(request: &'a Request, operation: Operation) -> Outcome<Self> {
        let (given, n) = key_for(operation, request)?;
        // These forms have no time limit to raise, and the user can stop a job.
        Ok(Self { request, given, n, letters: Letters::new(request)?, deadline: Deadline::never() })
    }

    fn command(&self, words: &str) -> Command<'a> {
        self.request.command(words).options(&key::FIELDS)
    }

    /// Encrypts or signs the message in `field`.
    fn transform(
        &self,
        operation: Operation,
        field: &str,
        observer: &mut dyn Observer,
    ) -> Outcome<Answer> {
        let message = self.letters.message(field, &self.n, observer)?;
        let blocks = operation(&self.given, &message.blocks, self.deadline, observer).at(field)?;
        Ok(Answer::Blocks(blocks, message.width))
    }

    /// The blocks in `field`, or else what `operation` makes of the message in `source`.
    fn blocks(&self, field: &str, operation: Operation, source: &str) -> Outcome<Vec<BigInt>> {
        if self.request.is_set(field) {
            return self.letters.ciphertext_or_signature(field, &self.n);
        }
        let trial = operation(&self.given, &[], self.deadline, &mut ());
        if trial.is_err_and(|error| error.kind() == ErrorKind::InvalidInput) {
            let message = format!("this half of the key cannot make a {field} of its own");
            return Err(Problem::new(message, "type the one that you were given").at(field));
        }
        let message = self.letters.message(source, &self.n, &mut ())?;
        operation(&self.given, &message.blocks, self.deadline, &mut ()).at(source)
    }

    fn field_to_sign(&self) -> &'static str {
        if self.request.raw("signed").is_some() { "signed" } else { "message" }
    }
}

pub fn encrypt(request: &Request, reply: &mut Reply) -> Outcome {
    let setup = Setup::new(request, lab::encrypt)?;
    let command = setup.letters.given_to(setup.command("lab encrypt"), "message");
    reply.worked("The ciphertext", command, |reply| setup.transform(lab::encrypt, "message", reply))
}

pub fn decrypt(request: &Request, reply: &mut Reply) -> Outcome {
    let setup = Setup::new(request, lab::decrypt)?;
    let ciphertext = setup.blocks("ciphertext", lab::encrypt, "message")?;
    let command = setup.command("lab decrypt").words(&ciphertext);
    let blocks = lab::decrypt(&setup.given, &ciphertext, setup.deadline, reply).at("ciphertext")?;
    let (answer, command) = setup.letters.text_or_numbers(blocks, &setup.n, command, reply);
    let differs =
        matches!(&answer, Answer::Text(text, _) if Some(&text[..]) != request.raw("message"));
    if differs && !request.is_set("ciphertext") {
        reply.note(RESPELLED);
    }
    reply.add_outcome("The message", command, Ok(answer))
}

pub fn sign(request: &Request, reply: &mut Reply) -> Outcome {
    let setup = Setup::new(request, lab::sign)?;
    let field = setup.field_to_sign();
    let command = setup.letters.given_to(setup.command("lab sign"), field);
    reply.worked("The signature", command, |reply| setup.transform(lab::sign, field, reply))
}

pub fn verify(request: &Request, reply: &mut Reply) -> Outcome {
    let setup = Setup::new(request, lab::encrypt)?;
    let Setup { given, n, letters, deadline, .. } = &setup;
    let signature = setup.blocks("signature", lab::sign, setup.field_to_sign())?;
    let listed = Answer::List(signature.clone()).text(Decimal);
    let command = setup.command("lab verify").word("--signature").word(listed);
    let has_claim = request.raw("claimed").is_some();
    let can_sign = lab::sign(given, &[], *deadline, &mut ()).is_ok();
    let has_signed = can_sign && request.raw(setup.field_to_sign()).is_some();
    if !has_claim && !has_signed {
        let blocks = lab::signed_message(given, &signature, *deadline, reply).at("signature")?;
        reply.note(NOT_VERIFIED);
        let (answer, command) = letters.text_or_numbers(blocks, n, command, reply);
        return reply.add_outcome("The signed message", command, Ok(answer));
    }
    let field = if has_claim { "claimed" } else { setup.field_to_sign() };
    let message = letters.message(field, n, reply)?.blocks;
    // A message that is out of range is refused here, so that the signature is not blamed for it.
    lab::encrypt(given, &message, *deadline, &mut ()).at(field)?;
    let outcome = lab::verify(given, &message, &signature, *deadline, reply).at("signature");
    let outcome = outcome.map(|()| Answer::Words("valid".into()));
    let part = reply.part_for(letters.given_to(command, field), &outcome);
    let text = request.raw(field).unwrap_or_default();
    if outcome.is_err() && !has_claim {
        reply.note(format!("it was checked against {text}, the message that is signed above"));
    }
    reply.verdict("signature", part, outcome.map(|_| format!("valid for the message {text}")))
}
