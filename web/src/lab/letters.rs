//! The fields that say how text and numbers stand for each other.

use crate::command::Command;
use crate::problem::{At, Outcome, Problem};
use crate::reply::Reply;
use crate::request::Request;
use rsakit::diagnostic::{Advice, Setting};
use rsakit::internal::lab::{self, Alphabet, Message};
use rsakit::internal::math::{Answer, BigInt, Observer, Radix::Decimal};

pub struct Letters<'a> {
    request: &'a Request,
    /// None for UTF-8 bytes, and for numbers.
    pub alphabet: Option<Alphabet>,
    /// False if a message is a list of numbers.
    pub is_text: bool,
}

impl<'a> Letters<'a> {
    pub fn new(request: &'a Request) -> Outcome<Self> {
        let name = request.text("alphabet").unwrap_or("numbers");
        let block = request.count("block")?.map(|length| length as usize);
        let has_letters = !["numbers", "bytes"].contains(&name);
        if !has_letters && block.is_some() {
            let message = "a block length can be set only for an alphabet of letters";
            return Err(Problem::new(message, "leave this empty").at("block"));
        }
        let alphabet = has_letters.then(|| Alphabet::new(name, None, None, block)).transpose();
        let alphabet = alphabet.at(if block.is_some() { "block" } else { "alphabet" })?;
        Ok(Self { request, alphabet, is_text: name != "numbers" })
    }

    /// The message in `field`, as blocks.
    pub fn message(
        &self,
        field: &str,
        n: &BigInt,
        observer: &mut dyn Observer,
    ) -> Outcome<Message> {
        let missing = || Problem::new("there is no message yet", "type one").at(field);
        let text = self.request.raw(field).ok_or_else(missing)?;
        if !self.is_text {
            let blocks = lab::read_blocks(text.as_bytes(), Decimal, n).at(field)?;
            return Ok(Message::of_numbers(blocks, None, n));
        }
        Message::of_text(text, self.alphabet.as_ref(), n, observer).map_err(|error| {
            let mut problem = Problem::from(error);
            if self.fits_default_block(text, n) {
                return problem.at("block");
            }
            let is_numbers = text.chars().all(|c| c.is_ascii_digit() || ", ".contains(c));
            if is_numbers {
                problem.diagnostic.advice = Some(Advice::LeaveOut(Setting::AS_TEXT));
            }
            problem.at(field)
        })
    }

    fn fits_default_block(&self, text: &str, n: &BigInt) -> bool {
        let name = self.request.text("alphabet").filter(|_| self.alphabet.is_some());
        let alphabet = name.and_then(|name| Alphabet::new(name, None, None, None).ok());
        alphabet.is_some_and(|alphabet| Message::of_text(text, Some(&alphabet), n, &mut ()).is_ok())
    }

    /// The blocks of the ciphertext or signature in `field`.
    pub fn ciphertext_or_signature(&self, field: &str, n: &BigInt) -> Outcome<Vec<BigInt>> {
        lab::read_results(self.request.needed_text(field)?.as_bytes(), Decimal, n).at(field)
    }

    /// A message that has been found. Blocks that should be text but are not are shown as numbers, with a warning.
    /// Returns `command` with the options that make it print the same.
    pub fn text_or_numbers<'c>(
        &self,
        blocks: Vec<BigInt>,
        n: &BigInt,
        command: Command<'c>,
        reply: &mut Reply,
    ) -> (Answer, Command<'c>) {
        let answer =
            lab::read_message_or_numbers(&blocks, self.alphabet.as_ref(), self.is_text, n, reply);
        let command = self.read_by(command, &answer);
        (answer, command)
    }

    /// Adds the arguments that give the message in `field` to a command.
    pub fn given_to<'c>(&self, command: Command<'c>, field: &str) -> Command<'c> {
        match self.alphabet {
            _ if !self.is_text => command,
            Some(_) => command.options(&["alphabet", "block"]).word("--text"),
            None => command.word("--text"),
        }
        .words(self.request.raw(field))
    }

    /// Adds the options that make a command print a message as it is in `answer`.
    pub fn read_by<'c>(&self, command: Command<'c>, answer: &Answer) -> Command<'c> {
        match self.alphabet {
            _ if !matches!(answer, Answer::Text(..)) => command,
            Some(_) => command.options(&["alphabet", "block"]),
            None => command.word("--as-text"),
        }
    }
}
