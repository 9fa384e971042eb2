//! How an attack ends: with what it found, or with the reason why it does not apply.

use crate::diagnostic::Advice;
use crate::math::{BigInt, Observer};
use crate::working::steps::{conclusion, heading, note};
use crate::{Error, ErrorKind};

/// What an attack found.
pub struct Success {
    /// The blocks of the message, or for the fault attack the primes p and q.
    pub numbers: Vec<BigInt>,
    /// The rule of real RSA that stops the attack.
    pub rule: &'static str,
}

impl Success {
    /// Ends the working with the rule of real RSA that stops the attack.
    pub fn show_rule(&self, observer: &mut dyn Observer) {
        heading!(observer, "What stops this in real RSA");
        note!(observer, self.rule);
    }
}

/// The conclusion of an attack on one block.
pub(super) fn show_message(m: &BigInt, observer: &mut dyn Observer) {
    conclusion!(observer, "So the message is $m = {}$.", m);
}

pub(super) fn does_not_apply(reason: impl Into<String>, hint: impl Into<Advice>) -> Error {
    ErrorKind::NoAnswer.because(reason).with_hint(hint)
}
