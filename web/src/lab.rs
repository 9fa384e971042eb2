//! `rsakit lab`.

use crate::problem::{At, Outcome, Problem};
use crate::reply::Reply;
use crate::request::{Command, Request};
use rsakit::ErrorKind;
use rsakit::lab::{self, Alphabet, Given, Key, Message, Plan, RecoverMethod, Totient};
use rsakit::math::{
    self, Answer, Bases, BigInt, Deadline, Primality, PrimalityMethod, Radix::Decimal,
};

/// Any laptop factors a modulus of this size, so its key can be no real one.
const MOST_BITS_IN_A_LINK: u64 = 256;
const RESPELLED: &str = "the message comes back as the alphabet spells it: with its own letters \
                         only, and with the last block filled up";
const KEY: [&str; 4] = ["p", "q", "e", "totient"];

fn given(request: &Request) -> Outcome<Given> {
    let mut given = Given::default();
    (given.p, given.q) = (Some(request.needed_number("p")?), Some(request.needed_number("q")?));
    given.e = request.number("e")?;
    given.totient = if request.is_set("totient") { Totient::Lambda } else { Totient::Phi };
    Ok(given)
}

fn public(n: &BigInt, e: &BigInt) -> Given {
    let mut given = Given::default();
    (given.n, given.e) = (Some(n.clone()), Some(e.clone()));
    given
}

fn derive(given: &Given, deadline: Deadline, observer: &mut impl math::Observer) -> Outcome<Key> {
    Key::derive(given, deadline, observer).or_else(|error| Err(error).at(culprit(given, deadline)))
}

/// The first of p, q and e that keeps them from being a key.
fn culprit(given: &Given, deadline: Deadline) -> &'static str {
    let is_prime = |x: &BigInt| {
        let verdict =
            math::is_prime(x, PrimalityMethod::MillerRabin, &Bases::Usual, deadline, &mut ());
        matches!(verdict, Ok(Primality::Prime | Primality::ProbablyPrime))
    };
    match [&given.p, &given.q].map(|it| it.as_ref().is_some_and(is_prime)) {
        [false, _] => "p",
        [_, true] if given.p != given.q => "e",
        _ => "q",
    }
}

pub fn key(request: &Request, reply: &mut Reply) -> Outcome<Key> {
    let (given, time) = (given(request)?, request.deadline()?);
    let key = derive(&given, time, reply)?;
    let command = request.command("lab key").options(&KEY);
    reply.worked("", command, Decimal, |_| Ok(Answer::fields(key.fields())))?;
    reply.data.insert("isClassroom".into(), (key.n.bits() <= MOST_BITS_IN_A_LINK).into());
    Ok(key)
}

/// A message encrypted, decrypted, signed and verified. A copy of the working begins with the key's.
pub fn story(request: &Request, reply: &mut Reply) -> Outcome {
    let (Key { n, e, .. }, private, time) =
        (&key(request, reply)?, given(request)?, request.deadline()?);
    reply.parts.clear();
    let (typed, public) = (Typed::new(request)?, public(n, e));
    let with_public = |words| request.command(words).word("--n").word(n).word("--e").word(e);
    let with_private = |words| request.command(words).options(&KEY);
    let blocks =
        |answer: Answer| if let Answer::Blocks(blocks, _) = answer { blocks } else { Vec::new() };

    let sealed =
        reply.worked("Encrypt", typed.given_to(with_public("lab encrypt")), Decimal, |it| {
            let message = typed.message(n, it).map_err(|error| typed.blamed(error, n))?;
            Ok(Answer::Blocks(lab::encrypt(&public, &message.blocks, time, it)?, message.width))
        });
    let sealed = blocks(sealed.at("message")?);
    let command = typed.read_by(with_private("lab decrypt")).words(&sealed);
    let opened = reply.worked("Decrypt", command, Decimal, |it| {
        let opened = lab::decrypt(&private, &sealed, time, it)?;
        typed.answer(opened, n, it).at("message")
    })?;
    if matches!(opened, Answer::Text(text, _) if text != typed.text) {
        reply.note(RESPELLED);
    }
    let signature =
        blocks(reply.worked("Sign", typed.given_to(with_private("lab sign")), Decimal, |it| {
            let message = typed.message(n, it)?;
            Ok(Answer::Blocks(lab::sign(&private, &message.blocks, time, it)?, message.width))
        })?);
    let command = with_public("lab verify")
        .word("--signature")
        .word(Answer::List(signature.clone()).text(Decimal));
    reply
        .worked("Verify", typed.given_to(command), Decimal, |it| {
            lab::verify(&public, &typed.message(n, it)?.blocks, &signature, time, it)?;
            Ok(Answer::Words("valid".into()))
        })
        .map(drop)
}

/// The message, and how it stands for numbers.
struct Typed<'a> {
    text: &'a str,
    is_numbers: bool,
    alphabet: Option<Alphabet>,
    /// The same alphabet, if the user chose the length of a block.
    with_usual_block: Option<Alphabet>,
}

impl<'a> Typed<'a> {
    fn new(request: &'a Request) -> Outcome<Self> {
        let missing = || Problem::new("there is no message yet", "type one, such as HI");
        let (text, name) =
            (request.raw("message").ok_or_else(missing).at("message")?, request.text("alphabet"));
        let block = request.count("block")?.map(|it| it as usize);
        let alphabet = name
            .filter(|it| !["numbers", "bytes"].contains(it))
            .map(|name| Alphabet::new(name, None, None, block));
        let alphabet =
            alphabet.transpose().at(if block.is_some() { "block" } else { "alphabet" })?;
        if alphabet.is_none() && block.is_some() {
            return Err(Problem::new("only an alphabet has letters to count", "leave this empty"))
                .at("block");
        }
        let with_usual_block =
            block.and(name).and_then(|it| Alphabet::new(it, None, None, None).ok());
        Ok(Self { text, is_numbers: name == Some("numbers"), alphabet, with_usual_block })
    }

    /// The length of a block is at fault if the usual one would do.
    fn blamed(&self, error: rsakit::Error, n: &BigInt) -> Problem {
        let fits = |it| Message::of_text(self.text, Some(it), n, &mut ()).is_ok();
        Problem::from(error).at(if self.with_usual_block.as_ref().is_some_and(fits) {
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

    fn given_to<'c>(&self, command: Command<'c>) -> Command<'c> {
        match self.alphabet {
            _ if self.is_numbers => command,
            Some(_) => command.options(&["alphabet", "block"]).word("--text"),
            None => command.word("--text"),
        }
        .word(self.text)
    }

    fn read_by<'c>(&self, command: Command<'c>) -> Command<'c> {
        match self.alphabet {
            _ if self.is_numbers => command,
            Some(_) => command.options(&["alphabet", "block"]),
            None => command.word("--as-text"),
        }
    }
}

/// Primes for a modulus of the size asked for. They suit e if any can, and else come with another.
pub fn draw(request: &Request, reply: &mut Reply) -> Outcome {
    request.needed_number("bits")?;
    let (bits, deadline, mut given) =
        (request.count("bits")?.unwrap_or_default().into(), Deadline::never(), Given::default());
    given.e = request.number("e").unwrap_or_default();
    let generate = |given: &Given| Key::generate(bits, None, given, deadline, &mut ());
    let key = generate(&given).or_else(|_| generate(&Given::default())).at("bits")?;
    if given.e.is_some_and(|e| e != key.e) {
        reply.note(format!("no primes of that size suit your e, so e is now {}", key.e));
    }
    reply.data.extend(
        [("p", key.p), ("q", key.q), ("e", key.e)]
            .map(|(name, x)| (name.into(), x.to_string().into())),
    );
    Ok(())
}

/// From the public half alone: that of the key above, unless a modulus is given.
pub fn recover(request: &Request, reply: &mut Reply) -> Outcome {
    let (n, e) = match request.number("n")? {
        Some(n) => (n, request.needed_number("e")?),
        None => derive(&given(request)?, request.deadline()?, &mut ()).map(|key| (key.n, key.e))?,
    };
    let (mut plan, deadline) = (Plan::default(), request.deadline()?);
    let method = RecoverMethod::ALL.iter().find(|it| request.text("method") == Some(it.name()));
    plan.method = method.copied().unwrap_or_default();
    let command = request.command("lab recover").word("--n").word(&n).word("--e").word(&e);
    reply
        .worked("", command.options(&["method", "seconds"]), Decimal, |it| {
            let broken =
                lab::break_key(&public(&n, &e), &plan, deadline, it).map_err(
                    |error| match error.kind() {
                        ErrorKind::InvalidInput if request.is_set("n") => {
                            Problem::from(error).at("n")
                        }
                        _ => error.into(),
                    },
                )?;
            it.note(format!("the method that worked: {}", broken.method));
            Ok(Answer::Fields(broken.fields))
        })
        .map(drop)
}
