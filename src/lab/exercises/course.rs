//! What an exercise set asks, and the options that define it.

use crate::Result;
use crate::diagnostic::{Advice, Setting};
use crate::math::{BigInt, mistake};

/// What a student is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Task {
    /// d, from p, q and e.
    Key,
    /// The ciphertext, from n, e and a message.
    Encrypt,
    /// The message, from p, q, e and a ciphertext.
    Decrypt,
    /// The signature, from p, q, e and a message.
    Sign,
    /// The message, from n, e and a ciphertext.
    Break,
}

impl Task {
    /// Every task, in the order in which a sheet lists them.
    pub const ALL: [Self; 5] = [Self::Key, Self::Encrypt, Self::Decrypt, Self::Sign, Self::Break];

    /// The task's name on the command line and in the CSV files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Key => "key",
            Self::Encrypt => "encrypt",
            Self::Decrypt => "decrypt",
            Self::Sign => "sign",
            Self::Break => "break",
        }
    }
}

/// What makes the key of [`Task::Break`] breakable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weakness {
    /// Only its size.
    #[default]
    None,
    /// One prime of at most 16 bits, for trial division.
    SmallPrime,
    /// The primes are close together, for Fermat's method.
    ClosePrimes,
    /// d is small, for Wiener's attack.
    SmallD,
    /// p − 1 has only small factors, for Pollard's method.
    Smooth,
}

impl Weakness {
    /// Every weakness.
    pub const ALL: [Self; 5] =
        [Self::None, Self::SmallPrime, Self::ClosePrimes, Self::SmallD, Self::Smooth];

    /// The weakness's name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::SmallPrime => "small-prime",
            Self::ClosePrimes => "close-primes",
            Self::SmallD => "small-d",
            Self::Smooth => "smooth",
        }
    }
}

/// The options of a set. With an id, they fix a student's numbers in every release.
#[derive(Clone, Debug)]
pub struct Course {
    pub(super) seed: String,
    pub(super) tasks: Vec<Task>,
    pub(super) bits: u64,
    pub(super) weakness: Weakness,
}

/// One task of one student, with its key and its answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exercise {
    /// The student's id.
    pub id: String,
    /// What is asked.
    pub task: Task,
    /// p·q.
    pub n: BigInt,
    /// The public exponent.
    pub e: BigInt,
    /// The first prime.
    pub p: BigInt,
    /// The second prime.
    pub q: BigInt,
    /// The message or ciphertext that is given. [`Task::Key`] has none.
    pub input: Option<BigInt>,
    /// The right answer. For [`Task::Key`], it is d modulo φ.
    pub answer: BigInt,
}

impl Course {
    /// The moduli have `bits` bits, from 8 to 2048.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the seed or the list of tasks is empty,
    /// if `bits` is out of range for the weakness, if a weakness is set without [`Task::Break`], or
    /// if that task has more than 160 bits and no weakness.
    pub fn new(seed: &str, tasks: &[Task], bits: u64, weakness: Weakness) -> Result<Self> {
        let tasks: Vec<_> = Task::ALL.into_iter().filter(|task| tasks.contains(task)).collect();
        let has_break_task = tasks.contains(&Task::Break);
        let least = match weakness {
            Weakness::None => 8,
            Weakness::SmallD => 24,
            _ => 12,
        };
        let (reason, hint) = if seed.is_empty() || tasks.is_empty() {
            (
                "an exercise set needs a seed and at least one task".into(),
                Advice::give(&[Setting::Seed]).and("choose a seed that students cannot guess"),
            )
        } else if !(least..=2048).contains(&bits) {
            (
                format!("these exercises need a modulus of {least} to 2048 bits, not {bits}"),
                Advice::set(Setting::Bits, bits.clamp(least, 2048)),
            )
        } else if !has_break_task && weakness != Weakness::None {
            (
                "a weakness applies only to the task \"break\", which is not in this set".into(),
                Advice::set(Setting::Tasks, "break").or(Advice::LeaveOut(Setting::Weakness)),
            )
        } else if has_break_task && weakness == Weakness::None && bits > 160 {
            (
                format!("a key of {bits} bits with no weakness is too hard for students to break"),
                Advice::give(&[Setting::Weakness])
                    .or("use 160 bits or fewer")
                    .or("leave out the task \"break\""),
            )
        } else {
            return Ok(Self { seed: seed.into(), tasks, bits, weakness });
        };
        Err(mistake(reason, hint))
    }
}
