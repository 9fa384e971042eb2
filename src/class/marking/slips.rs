//! Whether an answer is right, and if not, which common mistake may have produced it.

use super::number_theory;
use super::typed::Typed;
pub use super::verdict::Mark;
use super::verdict::first_match;
use crate::class::set::course::{Exercise, Task};
use crate::math::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

/// Work that belongs to another student.
#[derive(Clone, Debug)]
pub struct Copied {
    /// What was done, in words that end with "another student".
    pub slip: &'static str,
    /// That student's id.
    pub owner: String,
}

impl Copied {
    pub fn comment(&self) -> String {
        format!("{}, {}", self.slip, self.owner)
    }
}

/// The mark for an answer as the student wrote it, and a comment, which may be empty.
pub fn judge(exercise: &Exercise, written: &str) -> (Mark, &'static str) {
    let mut written = written.to_owned();
    if let Some((question, results)) = &exercise.question {
        if let Some(verdict) = number_theory::judge_list(question, results, &written) {
            return verdict;
        }
        // A negative residue is right here, and may have a typeset minus sign.
        written = written.replace('−', "-");
        if exercise.task == Task::IsPrime {
            written = written.trim_end_matches('.').trim_end_matches(" is prime").into();
        }
    }
    let Some(Typed { number: cell, modulus, runs }) = Typed::read(&written) else {
        return (Mark::Review, "this cannot be read as one whole number");
    };
    if exercise.is_right(&cell.value) {
        let asked = exercise.question.as_ref().and_then(|(question, _)| question.modulus());
        if asked.zip(modulus).is_some_and(|(asked, named)| asked != named) {
            return (Mark::Review, "the number is right, but the modulus that it names is not");
        }
        return (Mark::Right, "");
    }
    if modulus.is_some_and(|modulus| exercise.is_right(&cell.value.mod_floor(&modulus))) {
        return (Mark::Review, "this is right once it is reduced by the modulus that it names");
    }
    // A minus sign is not part of a run, but it is part of the answer.
    if runs.iter().any(|run| *run != cell.value.abs() && exercise.is_right(run)) {
        return (Mark::Review, "the right number is in this, but it may not be what was meant");
    }
    let least_d = (exercise.task == Task::Key).then(|| &exercise.answer % exercise.lambda());
    if least_d.iter().chain([&exercise.answer]).any(|right| cell.is_rounding_of(right)) {
        return (
            Mark::Rounded,
            "a spreadsheet seems to have rounded this, and the digits that are left are right; \
             ask for it as text",
        );
    }
    let slip = match (&exercise.question, &exercise.input) {
        (Some((question, _)), _) => number_theory::slip(question, &exercise.answer, &cell.value),
        (_, Some(input)) => slip_in_power(exercise, input, &cell.value),
        (_, None) => slip_in_key(exercise, &cell.value),
    };
    let if_rounded = (cell.precision > BigInt::one())
        .then_some("this looks rounded by a spreadsheet, but its first digits are wrong too");
    (Mark::Wrong, slip.or(if_rounded).unwrap_or_default())
}

/// A comment is a slip, and after a semicolon perhaps its remedy. That can give the answer away, as "add φ to it" does.
pub fn without_remedy(comment: &str) -> &str {
    comment.split_once(';').map_or(comment, |(slip, _)| slip)
}

/// Whether the comment on this answer could tell a student which of many numbers, or which first digits, are right.
pub fn could_probe(written: &str) -> bool {
    Typed::read(written)
        .is_some_and(|typed| typed.runs.len() > 1 || !typed.number.precision.is_one())
}

/// The mistake that would give `x` in place of d.
fn slip_in_key(exercise: &Exercise, x: &BigInt) -> Option<&'static str> {
    let Exercise { n, e, p, q, .. } = exercise;
    let phi = exercise.phi();
    let lambda = exercise.lambda();
    let inverts = |x: &BigInt, modulus: &BigInt| (e * x - 1u8).is_multiple_of(modulus);
    let slips = [
        (inverts(x, &lambda), "this inverse is negative; add φ to it"),
        (inverts(x, n), "this is the inverse of e modulo n, not modulo φ"),
        (inverts(&-x, &phi), "the sign of the Bézout coefficient was dropped; d is φ minus this"),
        (*x == phi, "this is φ; d is the inverse of e modulo it"),
        (x == n, "this is n, not d"),
        (inverts(x, &(n - 1u8)), "this is the inverse of e modulo n − 1, not modulo φ"),
        (
            (&phi * x.abs() + 1u8).is_multiple_of(e) && x.abs() < *e,
            "this is the coefficient of φ in Bézout's identity, not that of e",
        ),
        (
            inverts(x, &(p - 1u8)) || inverts(x, &(q - 1u8)),
            "this inverts e modulo only one of p − 1 and q − 1",
        ),
    ];
    first_match(&slips)
}

/// The mistake that would give `x` in place of the power of `input`.
fn slip_in_power(exercise: &Exercise, input: &BigInt, x: &BigInt) -> Option<&'static str> {
    let Exercise { task, n, e, p, q, answer, .. } = exercise;
    let phi = exercise.phi();
    if x == answer {
        return None;
    }
    let d = e.modinv(&phi)?;
    let (exponent, other) = if *task == Task::Encrypt { (e, &d) } else { (&d, e) };
    let is_private_exponent = x.is_positive() && (e * x - 1u8).is_multiple_of(&exercise.lambda());
    let is_power = |exponent: &BigInt, modulus: &BigInt| input.modpow(exponent, modulus) == *x;
    let slips = [
        ((x - answer).is_multiple_of(n), "this is right modulo n, but not between 0 and n − 1"),
        (x == input, "this is the number that was given"),
        (
            is_power(other, n),
            if *task == Task::Encrypt {
                "the exponent was d, not e"
            } else {
                "the exponent was e, not d"
            },
        ),
        (
            *task != Task::Encrypt && e.modinv(n).is_some_and(|d| is_power(&d, n)),
            "d was taken as the inverse of e modulo n, not modulo φ",
        ),
        (is_power(exponent, &phi), "the power was taken modulo φ, not modulo n"),
        (input * exponent % n == *x, "this is a product with the exponent, not a power"),
        (exponent.modpow(input, n) == *x, "the base and the exponent were swapped"),
        (
            *task != Task::Encrypt && is_private_exponent,
            "this is d; the answer is the given number to that power",
        ),
        (
            *task == Task::Break && (x == p || x == q),
            "this is a factor of n; the answer is the message",
        ),
        (*x == answer % p || *x == answer % q, "this is the result modulo one prime only"),
    ];
    first_match(&slips)
}
