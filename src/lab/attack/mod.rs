//! The classroom attacks on textbook RSA. Each works on the numbers that it is given, and no others.
//!
//! Where an attack does not apply, it fails with [`ErrorKind::NoAnswer`].

mod eavesdropper;
mod oracle;

pub use eavesdropper::{broadcast, common_modulus, small_message, table};
pub use oracle::{blinding, fault, parity};

use crate::diagnostic::Advice;
use crate::math::{BigInt, Observer};
use crate::working::steps::{heading, note};
use crate::{Error, ErrorKind};

/// What an attack found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Success {
    /// The blocks of the message, or for [`fault`] the primes p and q.
    pub numbers: Vec<BigInt>,
    rule: &'static str,
}

impl Success {
    /// Ends the working with the rule of real RSA that stops the attack.
    pub fn show_rule(&self, observer: &mut impl Observer) {
        heading!(observer, "What stops this in real RSA");
        note!(observer, self.rule);
    }
}

fn does_not_apply(reason: impl Into<String>, hint: impl Into<Advice>) -> Error {
    ErrorKind::NoAnswer.because(reason).with_hint(hint)
}
