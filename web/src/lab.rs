//! `rsakit lab`.

use crate::problem::{At, Outcome, Problem};
use crate::reply::Reply;
use crate::request::{Command, Request};
use rsakit::ErrorKind;
use rsakit::lab::{self, Alphabet, Given, Key, Message, Plan, RecoverMethod, Totient};
use rsakit::math::{
    self, Answer, Bases, BigInt, Deadline, Primality, PrimalityMethod, Radix::Decimal,
};

/// Any laptop factors a modulus of this size, so such a key is not a real one and may go in a link.
const MAX_BITS_IN_A_LINK: u64 = 256;
const RESPELLED: &str = "the decrypted text differs from your message, because the alphabet keeps \
                         only its own letters and pads the last block";
const KEY_FIELDS: [&str; 4] = ["p", "q", "e", "totient"];

fn given(request: &Request) -> Outcome<Given> {
    let mut given = Given::default();
    given.p = Some(request.needed_number("p")?);
    given.q = Some(request.needed_number("q")?);
    given.e = request.number("e")?;
    given.totient = if request.is_set("totient") { Totient::Lambda } else { Totient::Phi };
    Ok(given)
}

fn public(n: &BigInt, e: &BigInt) -> Given {
    let mut given = Given::default();
    given.n = Some(n.clone());
    given.e = Some(e.clone());
    given
}

fn derive(given: &Given, deadline: Deadline, observer: &mut impl math::Observer) -> Outcome<Key> {
    Key::derive(given, deadline, observer)
        .or_else(|error| Err(error).at(field_at_fault(given, deadline)))
}

/// The first of p, q and e that keeps them from being a key.
fn field_at_fault(given: &Given, deadline: Deadline) -> &'static str {
    let is_prime = |x: &BigInt| {
        let verdict =
            math::is_prime(x, PrimalityMethod::MillerRabin, &Bases::Usual, deadline, &mut ());
        matches!(verdict, Ok(Primality::Prime | Primality::ProbablyPrime))
    };
    if !given.p.as_ref().is_some_and(is_prime) {
        "p"
    } else if !given.q.as_ref().is_some_and(is_prime) || given.p == given.q {
        "q"
    } else {
        "e"
    }
}

pub fn key(request: &Request, reply: &mut Reply) -> Outcome<Key> {
    let given = given(request)?;
    let key = derive(&given, request.deadline()?, reply)?;
    let command = request.command("lab key").options(&KEY_FIELDS);
    reply.worked("", command, Decimal, |_| Ok(Answer::fields(key.fields())))?;
    reply.data.insert("isClassroom".into(), (key.n.bits() <= MAX_BITS_IN_A_LINK).into());
    Ok(key)
}

/// Encrypts, decrypts, signs and verifies a message.
pub fn round_trip(request: &Request, reply: &mut Reply) -> Outcome {
    let Key { n, e, .. } = &key(request, reply)?;
    let private = given(request)?;
    let deadline = request.deadline()?;
    // The key has its own section on the page. Its steps stay only in the text that can be copied.
    reply.parts.clear();
    let typed = TypedMessage::new(request)?;
    let public = public(n, e);
    let with_public = |words| request.command(words).word("--n").word(n).word("--e").word(e);
    let with_private = |words| request.command(words).options(&KEY_FIELDS);

    let command = typed.given_to(with_public("lab encrypt"));
    let encrypted = reply.worked("Encrypt", command, Decimal, |reply| {
        let message = typed.message(n, reply).map_err(|error| typed.at_its_field(error, n))?;
        Ok(Answer::Blocks(lab::encrypt(&public, &message.blocks, deadline, reply)?, message.width))
    });
    let ciphertext = blocks_of(encrypted.at("message")?);

    let command = typed.read_by(with_private("lab decrypt")).words(&ciphertext);
    let decrypted = reply.worked("Decrypt", command, Decimal, |reply| {
        let blocks = lab::decrypt(&private, &ciphertext, deadline, reply)?;
        typed.answer(blocks, n, reply).at("message")
    })?;
    if matches!(decrypted, Answer::Text(text, _) if text != typed.text) {
        reply.note(RESPELLED);
    }

    let command = typed.given_to(with_private("lab sign"));
    let signed = reply.worked("Sign", command, Decimal, |reply| {
        let message = typed.message(n, reply)?;
        Ok(Answer::Blocks(lab::sign(&private, &message.blocks, deadline, reply)?, message.width))
    })?;
    let signature = blocks_of(signed);

    let listed = Answer::List(signature.clone()).text(Decimal);
    let command = typed.given_to(with_public("lab verify").word("--signature").word(listed));
    reply.worked("Verify", command, Decimal, |reply| {
        lab::verify(&public, &typed.message(n, reply)?.blocks, &signature, deadline, reply)?;
        Ok(Answer::Words("valid".into()))
    })?;
    Ok(())
}

fn blocks_of(answer: Answer) -> Vec<BigInt> {
    if let Answer::Blocks(blocks, _) = answer { blocks } else { Vec::new() }
}

/// The message as it was typed, and the way to turn it into numbers.
struct TypedMessage<'a> {
    text: &'a str,
    is_numbers: bool,
    alphabet: Option<Alphabet>,
    /// If the user chose a block length: the same alphabet with its default block length.
    with_default_block: Option<Alphabet>,
}

impl<'a> TypedMessage<'a> {
    fn new(request: &'a Request) -> Outcome<Self> {
        let missing = || Problem::new("there is no message yet", "type one, such as HI");
        let text = request.raw("message").ok_or_else(missing).at("message")?;
        let name = request.text("alphabet");
        let block = request.count("block")?.map(|length| length as usize);
        let alphabet = name
            .filter(|name| !["numbers", "bytes"].contains(name))
            .map(|name| Alphabet::new(name, None, None, block));
        let alphabet =
            alphabet.transpose().at(if block.is_some() { "block" } else { "alphabet" })?;
        if alphabet.is_none() && block.is_some() {
            return Err(Problem::new(
                "a block length can be set only for an alphabet of letters",
                "leave this empty",
            ))
            .at("block");
        }
        let with_default_block =
            block.and(name).and_then(|name| Alphabet::new(name, None, None, None).ok());
        Ok(Self { text, is_numbers: name == Some("numbers"), alphabet, with_default_block })
    }

    /// Blames the block length if the default length would work, and otherwise the message.
    fn at_its_field(&self, error: rsakit::Error, n: &BigInt) -> Problem {
        let fits = |alphabet| Message::of_text(self.text, Some(alphabet), n, &mut ()).is_ok();
        Problem::from(error).at(if self.with_default_block.as_ref().is_some_and(fits) {
            "block"
        } else {
            "message"
        })
    }

    fn message(&self, n: &BigInt, reply: &mut Reply) -> rsakit::Result<Message> {
        match self.is_numbers {
            true => Ok(Message::of_numbers(
                lab::read_blocks(self.text.as_bytes(), Decimal, n, reply)?,
                None,
                n,
            )),
            false => Message::of_text(self.text, self.alphabet.as_ref(), n, reply),
        }
    }

    fn answer(&self, blocks: Vec<BigInt>, n: &BigInt, reply: &mut Reply) -> rsakit::Result<Answer> {
        match self.is_numbers {
            true => Ok(Answer::Blocks(blocks, 0)),
            false => lab::read_text(&blocks, self.alphabet.as_ref(), n, reply),
        }
    }

    /// Adds the arguments that give this message to a command.
    fn given_to<'c>(&self, command: Command<'c>) -> Command<'c> {
        match self.alphabet {
            _ if self.is_numbers => command,
            Some(_) => command.options(&["alphabet", "block"]).word("--text"),
            None => command.word("--text"),
        }
        .word(self.text)
    }

    /// Adds the options that make `lab decrypt` print the message as it was typed.
    fn read_by<'c>(&self, command: Command<'c>) -> Command<'c> {
        match self.alphabet {
            _ if self.is_numbers => command,
            Some(_) => command.options(&["alphabet", "block"]),
            None => command.word("--as-text"),
        }
    }
}

/// Draws primes for a modulus of the requested size. If none work with the user's e, e is replaced.
pub fn draw(request: &Request, reply: &mut Reply) -> Outcome {
    request.needed_number("bits")?;
    let bits = request.count("bits")?.unwrap_or_default().into();
    let mut given = Given::default();
    given.e = request.number("e").unwrap_or_default();
    let generate = |given: &Given| Key::generate(bits, None, given, Deadline::never(), &mut ());
    let key = generate(&given).or_else(|_| generate(&Given::default())).at("bits")?;
    if given.e.is_some_and(|e| e != key.e) {
        reply.note(format!("no primes of that size work with your e, so e is now {}", key.e));
    }
    reply.data.extend(
        [("p", key.p), ("q", key.q), ("e", key.e)]
            .map(|(name, x)| (name.into(), x.to_string().into())),
    );
    Ok(())
}

/// Breaks a public key: the modulus in this form if there is one, and otherwise the Lab's key.
pub fn recover(request: &Request, reply: &mut Reply) -> Outcome {
    let (n, e) = match request.number("n")? {
        Some(n) => (n, request.needed_number("e")?),
        None => derive(&given(request)?, request.deadline()?, &mut ()).map(|key| (key.n, key.e))?,
    };
    let deadline = request.deadline()?;
    let mut plan = Plan::default();
    let method =
        RecoverMethod::ALL.iter().find(|method| request.text("method") == Some(method.name()));
    plan.method = method.copied().unwrap_or_default();
    let command = request.command("lab recover").word("--n").word(&n).word("--e").word(&e);
    let at_its_field = |error: rsakit::Error| {
        let is_about_modulus = error.kind() == ErrorKind::InvalidInput && request.is_set("n");
        let problem = Problem::from(error);
        if is_about_modulus { problem.at("n") } else { problem }
    };
    reply.worked("", command.options(&["method", "seconds"]), Decimal, |reply| {
        let broken =
            lab::break_key(&public(&n, &e), &plan, deadline, reply).map_err(at_its_field)?;
        reply.note(format!("the method that worked: {}", broken.method));
        Ok(Answer::Fields(broken.fields))
    })?;
    Ok(())
}
