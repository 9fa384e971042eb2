//! What an exercise set asks, and the options that define it.

use super::question::{Question, listed};
use crate::class::tables::table::bare;
use crate::diagnostic::{Advice, Setting};
use crate::math::{BigInt, mistake};
use crate::{PublicKey, Result};
use num_integer::Integer;
use num_traits::Signed;
use strum::{IntoStaticStr, VariantArray};

/// What a student is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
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
    /// A real public key.
    Keygen,
    /// The student's challenge, encrypted to the instructor.
    EncryptFile,
    /// A signature of the student's challenge.
    SignFile,
    /// The greatest common divisor of two numbers.
    Gcd,
    /// That divisor, and a pair of Bézout coefficients.
    Egcd,
    /// A modular inverse.
    Inverse,
    /// A modular power.
    Pow,
    /// Every solution of a linear congruence.
    Solve,
    /// The solution of three congruences, by the Chinese remainder theorem.
    Crt,
    /// Which of four numbers is prime.
    #[strum(serialize = "isprime")]
    IsPrime,
}

impl Task {
    /// Every task on textbook RSA, in the order in which a sheet lists them.
    pub const ALL: [Self; 5] = [Self::Key, Self::Encrypt, Self::Decrypt, Self::Sign, Self::Break];

    /// [`Self::ALL`], then the tasks with real keys, and then those on number theory.
    pub const WITH_REAL_KEYS: &[Self] = Self::VARIANTS;

    /// Whether the student hands in a file, and not a number.
    pub fn uses_real_keys(self) -> bool {
        matches!(self, Self::Keygen | Self::EncryptFile | Self::SignFile)
    }

    /// The tasks that are answered in a table.
    pub(crate) fn with_numbers() -> impl Iterator<Item = Self> {
        Self::VARIANTS.iter().copied().filter(|task| !task.uses_real_keys())
    }

    /// The task that a student or a form means by a text such as "Task: break".
    pub(crate) fn named(text: &str) -> Option<Self> {
        let name = bare(text.split('(').next()?);
        let name =
            ["task", "answer"].iter().find_map(|word| name.strip_prefix(word)).unwrap_or(&name);
        Self::WITH_REAL_KEYS.iter().copied().find(|task| bare(task.name()) == name)
    }

    /// The task's name on the command line and in the CSV files.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// What makes the key of [`Task::Break`] breakable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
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
    pub const ALL: &[Self] = Self::VARIANTS;

    /// The weakness's name on the command line.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// The rules by which numbers are drawn. The numbers of an edition never change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Edition {
    /// In a few of its tasks, the wrong exponent gives the right answer.
    #[strum(serialize = "1")]
    First,
    /// It has no such tasks, and gives each student about the same number of steps.
    #[default]
    #[strum(serialize = "2")]
    Second,
}

impl Edition {
    /// Its number.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// The options of a set. With an id, they fix a student's numbers in every release.
#[derive(Clone, Debug)]
pub struct Course {
    pub(crate) seed: String,
    pub(crate) tasks: Vec<Task>,
    pub(crate) bits: u64,
    pub(crate) weakness: Weakness,
    pub(crate) edition: Edition,
    pub(crate) title: String,
    pub(crate) instructor: Option<PublicKey>,
}

/// One task of one student, with its key and its answer.
///
/// A task with real keys has a challenge. Its numbers are 0, except that n and e may be the instructor's.
/// A task on number theory has no key, so n, e, p and q are 0.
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
    /// The right answer. For [`Task::Key`], it is d modulo φ. Of several numbers, it is the first.
    pub answer: BigInt,
    /// The line of text that the student encrypts and signs, without its line end.
    pub challenge: Option<String>,
    /// A task on number theory, and the numbers of its model answer.
    pub(crate) question: Option<(Question, Vec<BigInt>)>,
}

impl Exercise {
    /// A task on number theory.
    pub(crate) fn asking(id: &str, task: Task, question: Question) -> Result<Self> {
        let results = question.solve(&mut ())?;
        let answer = results.first().cloned().unwrap_or_default();
        let [n, e, p, q] = Default::default();
        let question = Some((question, results));
        Ok(Self { id: id.into(), task, n, e, p, q, input: None, answer, challenge: None, question })
    }

    /// The model answer, as a student would hand it in.
    pub(crate) fn written_answer(&self) -> String {
        match &self.question {
            Some((_, results)) => listed(results, ", "),
            None if self.task.uses_real_keys() => String::new(),
            None => self.answer.to_string(),
        }
    }

    /// Euler's φ(n).
    pub(crate) fn phi(&self) -> BigInt {
        (&self.p - 1u8) * (&self.q - 1u8)
    }

    /// Carmichael's λ(n).
    pub(crate) fn lambda(&self) -> BigInt {
        (&self.p - 1u8).lcm(&(&self.q - 1u8))
    }

    /// Whether `x` is the answer. For a key, any positive d that works is. In number theory, so is any
    /// number of the right residue class.
    pub(crate) fn is_right(&self, x: &BigInt) -> bool {
        if let Some((question, _)) = &self.question {
            return question.modulus().map_or(x.clone(), |n| x.mod_floor(&n)) == self.answer;
        }
        let Self { task, n, e, input, .. } = self;
        match (task, input) {
            _ if !x.is_positive() => false,
            (Task::Key, _) => (e * x - 1u8).is_multiple_of(&self.lambda()),
            (Task::Encrypt, Some(m)) => m.modpow(e, n) == *x,
            (_, input) => x < n && Some(x.modpow(e, n)) == *input,
        }
    }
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
        let tasks: Vec<_> =
            Task::WITH_REAL_KEYS.iter().copied().filter(|task| tasks.contains(task)).collect();
        let has_break_task = tasks.contains(&Task::Break);
        let least = match weakness {
            Weakness::None => 8,
            Weakness::SmallD => 24,
            _ => 12,
        };
        let (reason, hint) = if seed.is_empty() || tasks.is_empty() {
            (
                "an exercise set needs a seed and at least one task".into(),
                Advice::give(&[Setting::SEED]).and("choose a seed that students cannot guess"),
            )
        } else if !(least..=2048).contains(&bits) {
            (
                format!("these exercises need a modulus of {least} to 2048 bits, not {bits}"),
                Advice::set(Setting::BITS, bits.clamp(least, 2048)),
            )
        } else if !has_break_task && weakness != Weakness::None {
            (
                "a weakness applies only to the task \"break\", which is not in this set".into(),
                Advice::set(Setting::TASKS, "break").or(Advice::LeaveOut(Setting::WEAKNESS)),
            )
        } else if has_break_task && weakness == Weakness::None && bits > 160 {
            (
                format!("a key of {bits} bits with no weakness is too hard for students to break"),
                Advice::give(&[Setting::WEAKNESS])
                    .or("use 160 bits or fewer")
                    .or("leave out the task \"break\""),
            )
        } else {
            let title = "RSA exercises".into();
            return Ok(Self {
                seed: seed.into(),
                tasks,
                bits,
                weakness,
                edition: Edition::default(),
                title,
                instructor: None,
            });
        };
        Err(mistake(reason, hint))
    }

    /// The same course in another edition.
    pub fn with_edition(self, edition: Edition) -> Self {
        Self { edition, ..self }
    }

    /// The same course with another title on its sheets. That does not change the numbers.
    pub fn with_title(self, title: &str) -> Self {
        Self { title: title.into(), ..self }
    }

    /// The same course with the key that students encrypt to in [`Task::EncryptFile`].
    pub fn with_instructor(self, key: PublicKey) -> Self {
        Self { instructor: Some(key), ..self }
    }
}
