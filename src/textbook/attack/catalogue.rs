//! The attacks by name, from which the command and the web page build their menus.

use super::eavesdropper::{broadcast, common_modulus, small_message, table};
use super::oracle::{blinding, fault, parity};
use crate::math::{Answer, BigInt, Deadline, Observer, mistake};
use crate::textbook::alphabet::Alphabet;
use crate::textbook::key_numbers::KeyNumbers;
use crate::textbook::message::{read_message, read_message_or_numbers};
use crate::working::steps::note;
use crate::{ErrorKind, Result};
use std::ops::RangeInclusive;
use strum::{IntoStaticStr, VariantArray};

/// One of the classroom attacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
#[expect(missing_docs, reason = "`Attack::purpose` describes each")]
pub enum Attack {
    CommonModulus,
    Broadcast,
    SmallMessage,
    Table,
    Blinding,
    Parity,
    Fault,
}

/// A number, or a list of numbers, that an attack starts from.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Input {
    /// `n`, `e`, `p` or `q` for a number of a key, `c` for ciphertexts, and `m` for a message.
    pub name: &'static str,
    /// Whether it is a list.
    pub is_list: bool,
    /// A value with which the attack succeeds. The message is then a text in the alphabet `a0`.
    pub example: &'static str,
}

/// What the attacker has.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Evidence {
    /// The key, for an attack on one key. An attack that questions the owner needs the private key too.
    pub key: KeyNumbers,
    /// The moduli, for an attack on several keys.
    pub moduli: Vec<BigInt>,
    /// The public exponents, for an attack on several keys.
    pub exponents: Vec<BigInt>,
    /// The ciphertexts in the order of the keys, or for [`Attack::Fault`] the message.
    pub numbers: Vec<BigInt>,
    /// With an alphabet, the message is read as text.
    pub alphabet: Option<Alphabet>,
    /// Reads the message as UTF-8 text, if there is no alphabet.
    pub as_text: bool,
    /// Gives a message that is not text as numbers with a warning, in place of an error.
    pub falls_back_to_numbers: bool,
}

const fn one(name: &'static str, example: &'static str) -> Input {
    Input { name, is_list: false, example }
}

const fn list(name: &'static str, example: &'static str) -> Input {
    Input { name, is_list: true, example }
}

struct Row {
    purpose: &'static str,
    inputs: Vec<Input>,
}

impl Attack {
    /// Every attack.
    pub const ALL: &[Self] = Self::VARIANTS;

    fn row(self) -> Row {
        let owner_and = |last| vec![one("p", "61"), one("q", "53"), one("e", "17"), last];
        match self {
            Self::CommonModulus => Row {
                purpose: "Recover a message encrypted with one modulus and two exponents",
                inputs: vec![one("n", "3233"), list("e", "17 7"), list("c", "191 663")],
            },
            Self::Broadcast => Row {
                purpose: "Recover a message encrypted with one small exponent and several moduli",
                inputs: vec![list("n", "2773 2911 4399"), one("e", "3"), list("c", "826 347 1188")],
            },
            Self::SmallMessage => Row {
                purpose: "Recover a message so small that m^e is below n, or not far above it",
                inputs: vec![one("n", "1000158004477"), one("e", "3"), list("c", "354894912")],
            },
            Self::Table => Row {
                purpose: "Encrypt every possible block, and look the ciphertexts up",
                inputs: vec![one("n", "18721"), one("e", "25"), list("c", "365 0 4845")],
            },
            Self::Blinding => Row {
                purpose: "Trick the key's owner into decrypting or signing a disguised number",
                inputs: owner_and(list("c", "191")),
            },
            Self::Parity => Row {
                purpose: "Decrypt by asking only whether decryptions are odd",
                inputs: owner_and(list("c", "191")),
            },
            Self::Fault => Row {
                purpose: "Factor the modulus from one signature with a fault in its CRT",
                inputs: owner_and(one("m", "65")),
            },
        }
    }

    /// As in `rsakit lab attack NAME`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// What it does, as an instruction with no full stop.
    pub fn purpose(self) -> &'static str {
        self.row().purpose
    }

    /// What it starts from. The last input is [`Evidence::numbers`].
    pub fn inputs(self) -> Vec<Input> {
        self.row().inputs
    }

    /// The number of letters in a block of its example, if that is fewer than fit.
    pub fn example_block_length(self) -> Option<usize> {
        match self {
            Self::SmallMessage => Some(2),
            Self::Table => Some(1),
            _ => None,
        }
    }

    /// Whether it needs the private key, to play the key's owner.
    pub fn needs_owner(self) -> bool {
        matches!(self, Self::Blinding | Self::Parity | Self::Fault)
    }

    /// Whether it reads [`Evidence::moduli`] and [`Evidence::exponents`], in place of [`Evidence::key`].
    pub fn takes_several_keys(self) -> bool {
        matches!(self, Self::CommonModulus | Self::Broadcast)
    }

    /// Whether it finds a message, which may be read as text.
    pub fn finds_message(self) -> bool {
        self != Self::Fault
    }

    /// The least modulus, which the message is below, and the greatest, which the ciphertexts are below.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the keys are not those that the attack takes.
    pub fn moduli(self, evidence: &Evidence) -> Result<RangeInclusive<BigInt>> {
        let Evidence { key, moduli, exponents, .. } = evidence;
        let range = moduli.iter().min().zip(moduli.iter().max());
        match (self, range) {
            (Self::CommonModulus, Some((n, greatest))) if n == greatest && exponents.len() == 2 => {
                Ok(n.clone()..=n.clone())
            }
            (Self::CommonModulus, _) => Err(mistake(
                "this attack takes one modulus and two exponents",
                "give the modulus that both keys share, and the exponent of each",
            )),
            (Self::Broadcast, Some((least, greatest))) if has_one_value(exponents) => {
                Ok(least.clone()..=greatest.clone())
            }
            (Self::Broadcast, _) => Err(mistake(
                "this attack takes one exponent and several moduli",
                "give the exponent that all keys share, and the modulus of each",
            )),
            _ => key.modulus().map(|n| n.clone()..=n),
        }
    }

    /// Runs the attack. The working ends with the rule of real RSA that stops it.
    ///
    /// # Errors
    ///
    /// Those of [`Self::moduli`], and [`InvalidInput`](crate::ErrorKind::InvalidInput) if a number is
    /// out of range. [`NoAnswer`](crate::ErrorKind::NoAnswer) if the attack does not apply, and
    /// [`Limit`](crate::ErrorKind::Limit) if the deadline passes.
    pub fn run(
        self,
        evidence: &Evidence,
        deadline: Deadline,
        observer: &mut dyn Observer,
    ) -> Result<Answer> {
        let Evidence { key, moduli, exponents, numbers, alphabet, as_text, falls_back_to_numbers } =
            evidence;
        let (n, _) = self.moduli(evidence)?.into_inner();
        let success = match self {
            Self::CommonModulus => {
                common_modulus(&n, [&exponents[0], &exponents[1]], numbers, deadline, observer)
            }
            Self::Broadcast => broadcast(&exponents[0], moduli, numbers, deadline, observer),
            Self::SmallMessage => small_message(key, numbers, deadline, observer),
            Self::Table => match table(key, alphabet.as_ref(), numbers, deadline, observer) {
                Err(error)
                    if error.kind() == ErrorKind::NoAnswer
                        && alphabet.is_some()
                        && *falls_back_to_numbers =>
                {
                    note!(observer, "The message is not a text, so start again with every number.");
                    table(key, None, numbers, deadline, observer)
                }
                outcome => outcome,
            },
            Self::Blinding => blinding(key, numbers, deadline, observer),
            Self::Parity => parity(key, numbers, deadline, observer),
            Self::Fault => match &numbers[..] {
                [message] => fault(key, message, deadline, observer),
                _ => Err(mistake("this attack takes one message", "give one number below n")),
            },
        }?;
        let (found, alphabet) = (&success.numbers, alphabet.as_ref());
        let answer = if !self.finds_message() {
            Answer::fields(["p", "q"].into_iter().zip(found))
        } else if *falls_back_to_numbers {
            read_message_or_numbers(found, alphabet, *as_text, &n, observer)
        } else {
            read_message(found, alphabet, *as_text, &n, observer)?
        };
        success.show_rule(observer);
        Ok(answer)
    }
}

/// Whether there is a number, and any others are the same.
fn has_one_value(numbers: &[BigInt]) -> bool {
    numbers.first().is_some_and(|first| numbers.iter().all(|number| number == first))
}
