//! Derives a student's numbers from the seed. They are a stored format, which docs/formats.md
//! describes: no change here may alter the numbers, or the order in which they are drawn.

use super::course::{Course, Edition, Exercise, Task, Weakness};
use super::draw_question;
use super::generator::{Draws, two_to};
use crate::Result;
use crate::diagnostic::{Advice, Setting};
use crate::math::{self, BigInt, Deadline, QuickGcd, quick_pow};
use crate::text::to_hex;
use num_integer::Integer;
use num_traits::One;

impl Course {
    /// The tasks of one student, each with a key of its own. Letter case in the id does not count.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if [`Task::EncryptFile`] has no instructor's key.
    pub fn exercises(&self, id: &str) -> Result<Vec<Exercise>> {
        let draw = |&task: &Task| {
            if task.uses_real_keys() {
                self.with_real_keys(id, task)
            } else if Task::ALL.contains(&task) {
                self.exercise(id, task)
            } else {
                // These tasks are the same in every edition.
                let mut draws = Draws::new(Edition::Second, &self.seed, id, task.name());
                Exercise::asking(id, task, draw_question::draw(task, self.bits, &mut draws)?)
            }
        };
        self.tasks.iter().map(draw).collect()
    }

    /// The edition of an earlier `set`, which a set that replaces it should keep.
    ///
    /// A set does not state its edition. It shows in the numbers: either this course draws them again,
    /// or they break a rule of the second edition. Any other set counts as the second edition.
    ///
    /// # Errors
    ///
    /// Only if the arithmetic fails, which is not expected.
    pub fn edition_of(&self, set: &[Exercise]) -> Result<Edition> {
        let with_numbers = || set.iter().filter(|exercise| Task::ALL.contains(&exercise.task));
        if let Some(sample) = with_numbers().next() {
            for edition in [Edition::Second, Edition::First] {
                let again = self.clone().with_edition(edition).exercise(&sample.id, sample.task)?;
                if again == *sample {
                    return Ok(edition);
                }
            }
        }
        let fits_second = with_numbers().all(Exercise::fits_second_edition);
        Ok(if fits_second { Edition::Second } else { Edition::First })
    }

    fn with_real_keys(&self, id: &str, task: Task) -> Result<Exercise> {
        if task == Task::EncryptFile && self.instructor.is_none() {
            return Err(math::mistake(
                "the task \"encrypt-file\" needs your public key, which students encrypt to",
                Advice::give(&[Setting::KEY]),
            ));
        }
        // The challenge is the same in every edition.
        let challenge = format!(
            "RSA lab challenge {}",
            to_hex(&Draws::new(Edition::First, &self.seed, id, "challenge").key[..10])
        );
        let [n, e] = self
            .instructor
            .as_ref()
            .map_or_else(Default::default, |key| [key.n().into(), key.e().into()]);
        let [p, q, answer] = Default::default();
        Ok(Exercise {
            id: id.into(),
            task,
            n,
            e,
            p,
            q,
            input: None,
            answer,
            challenge: Some(challenge),
            question: None,
        })
    }

    fn exercise(&self, id: &str, task: Task) -> Result<Exercise> {
        // These tasks print their primes, which must not give away the one to be broken.
        let tasks_with_primes = [Task::Key, Task::Decrypt, Task::Sign]
            .into_iter()
            .filter(|_| task == Task::Break && self.bits <= 64);
        let taken = tasks_with_primes
            .map(|task| Ok(self.exercise(id, task)?.n))
            .collect::<Result<Vec<_>>>()?;
        let weakness = if task == Task::Break { self.weakness } else { Weakness::None };
        let mut draws = Draws::new(self.edition, &self.seed, id, task.name());
        loop {
            let (p, q) = self.primes(weakness, &mut draws)?;
            let n = &p * &q;
            let phi = (&p - 1u8) * (&q - 1u8);
            let lambda = &phi / (&p - 1u8).quick_gcd(&(&q - 1u8));
            // Wiener's attack is sure to work if d is below a third of the fourth root of n.
            let exponent_limit = if weakness == Weakness::SmallD {
                n.nth_root(4) / 3u8
            } else {
                two_to(16).min(phi.clone())
            };
            if p == q || n.bits() != self.bits || taken.contains(&n) {
                continue;
            }
            let is_levelled = self.edition == Edition::Second && weakness != Weakness::SmallD;
            let small_exponent = if is_levelled {
                let bits = exponent_bits(self.bits);
                draws.between(&two_to(bits - 1), &two_to(bits))
            } else {
                draws.between(&3.into(), &exponent_limit)
            } | BigInt::one();
            let x = draws.between(&2.into(), &(&n - 1u8));
            let Ok(inverse) = math::inverse(&small_exponent, &phi, &mut ()) else { continue };
            let (e, d) = if weakness == Weakness::SmallD {
                (inverse, small_exponent)
            } else {
                (small_exponent, inverse)
            };
            let y = quick_pow(&x, &e, &n, Deadline::never())?;
            // Reject numbers that would make the exercise trivial, or a wrong method look right.
            let power_exceeds_n =
                e > n.bits().into() || u32::try_from(&e).is_ok_and(|e| x.pow(e) > n);
            let is_e_its_own_inverse = (&e - &d).is_multiple_of(&lambda);
            if is_e_its_own_inverse || !power_exceeds_n || x == y || !x.quick_gcd(&n).is_one() {
                continue;
            }
            if is_levelled && !has_usual_effort(self.bits, &e, &d, &phi) {
                continue;
            }
            let (input, answer) = match task {
                Task::Key => (None, d),
                Task::Encrypt => (Some(x), y),
                _ => (Some(y), x),
            };
            let exercise = Exercise {
                id: id.into(),
                task,
                n,
                e,
                p,
                q,
                input,
                answer,
                challenge: None,
                question: None,
            };
            if self.edition == Edition::First || !exercise.hides_swapped_exponents() {
                return Ok(exercise);
            }
        }
    }

    fn primes(&self, weakness: Weakness, draws: &mut Draws) -> Result<(BigInt, BigInt)> {
        let bits = self.bits;
        let half = bits / 2;
        // Two primes in this range have a product of exactly `bits` bits.
        let least_root = two_to(bits - 1).sqrt() + 1u8;
        let most_root = two_to(bits).sqrt();
        let p = match weakness {
            Weakness::None => draws.prime(&two_to(half - 1), &two_to(half + 1))?,
            Weakness::SmallPrime => draws.prime(&3.into(), &two_to((bits / 3).min(16)))?,
            Weakness::Smooth => draws.smooth_prime(half, (bits * bits / 16).min(1000))?,
            Weakness::ClosePrimes | Weakness::SmallD => draws.prime(&least_root, &most_root)?,
        };
        let q = match weakness {
            Weakness::ClosePrimes => math::next_prime(
                &draws.between(&p, &(&p + two_to(bits / 4 + 2))),
                Deadline::never(),
                &mut (),
            )?,
            Weakness::SmallD => draws.prime(&least_root, &most_root)?,
            _ => draws.prime(&(two_to(bits - 1) / &p + 1u8), &(two_to(bits) / &p + 1u8))?,
        };
        Ok((p, q))
    }
}

/// In the second edition, every e has this many bits.
fn exponent_bits(modulus_bits: u64) -> u64 {
    modulus_bits.saturating_sub(3).min(16)
}

/// Whether Euclid's algorithm and both powers take about as many steps as they do for everyone else.
fn has_usual_effort(modulus_bits: u64, e: &BigInt, d: &BigInt, phi: &BigInt) -> bool {
    let half = exponent_bits(modulus_bits) / 2;
    let (divisions, _) = math::euclid_steps(phi, e);
    let has_usual_divisions = (half + 1..=half + 2).contains(&(divisions as u64));
    let has_usual_ones = (half..=half + 2).contains(&e.magnitude().count_ones());
    has_usual_divisions && has_usual_ones && e < phi && d.bits() + 2 >= modulus_bits
}

impl Exercise {
    /// Whether the second edition could have drawn these numbers.
    fn fits_second_edition(&self) -> bool {
        let Self { task, n, e, .. } = self;
        let phi = self.phi();
        let Ok(d) = math::inverse(e, &phi, &mut ()) else { return false };
        let has_small_d = *task == Task::Break && d <= n.nth_root(4) / 3u8;
        let is_levelled =
            e.bits() == exponent_bits(n.bits()) && has_usual_effort(n.bits(), e, &d, &phi);
        (has_small_d || is_levelled) && !self.hides_swapped_exponents()
    }

    /// Whether a student who uses d in place of e, or e in place of d, still gets the right answer.
    pub fn hides_swapped_exponents(&self) -> bool {
        let Some(input) = &self.input else { return false };
        // Both mistakes go unnoticed exactly if raising to the power e twice changes nothing.
        math::short_pow(input, &(&self.e * &self.e), &self.n) == *input
    }
}
