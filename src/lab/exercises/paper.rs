//! A student's sheet and its worked solution.

use super::course::{Course, Exercise, Task, Weakness};
use crate::lab::textbook::{DECRYPTING, private_op_by_crt, public_op};
use crate::lab::{self, Given, Plan, RecoverMethod, Style, Working};
use crate::math::{self, Deadline, Observer, Radix, Step};
use crate::working::render::{self, page};
use crate::working::steps::{equation, heading, note};
use crate::{Result, runtime::threads};

/// What is written for one student.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Paper {
    /// The student's tasks.
    pub exercises: Vec<Exercise>,
    /// A whole document with the questions.
    pub sheet: String,
    /// A whole document with each question, its working and its answer.
    pub solution: String,
}

impl Course {
    /// A paper for each id, made on all cores.
    ///
    /// # Errors
    ///
    /// Only if an internal calculation fails, which is not expected for any valid course.
    pub fn papers(&self, ids: &[String], style: Style) -> Result<Vec<Paper>> {
        threads::map(ids, |id| threads::at_most(1, || self.paper(id, style))).into_iter().collect()
    }

    fn paper(&self, id: &str, style: Style) -> Result<Paper> {
        let exercises = self.exercises(id)?;
        let mut sheet = Vec::new();
        let mut solution = Vec::new();
        heading!(sheet, "RSA exercises for {}", id);
        note!(
            sheet,
            "The numbers on this sheet are yours alone, and each task has another key. Hand in \
             one whole number for each task, with your id and the task's name. In a spreadsheet, \
             format the cells as text."
        );
        heading!(solution, "Solutions for {}", id);
        for exercise in &exercises {
            ask(exercise, true, &mut sheet);
            // The working for decrypting and signing states the key itself.
            let with_key = !matches!(exercise.task, Task::Decrypt | Task::Sign);
            ask(exercise, with_key, &mut solution);
            let mut working = Working::new();
            self.solve(exercise, &mut working)?;
            solution.extend(working.steps());
            note!(
                solution,
                "The answer to the task {} is ${}$.",
                exercise.task.name(),
                exercise.answer
            );
        }
        let written = |title: &str, steps: &[Step]| {
            let document = render::document(steps, style, Radix::Decimal, "");
            if style == Style::Html { page(title, &document) } else { document + "\n" }
        };
        Ok(Paper {
            sheet: written("RSA exercises", &sheet),
            solution: written("Solutions", &solution),
            exercises,
        })
    }

    fn solve(
        &self,
        Exercise { task, n, e, p, q, input, .. }: &Exercise,
        working: &mut Working,
    ) -> Result<()> {
        let deadline = Deadline::never();
        let input = input.as_slice();
        let public = Given { n: Some(n.clone()), e: Some(e.clone()), ..Given::default() };
        let private = Given { p: Some(p.clone()), q: Some(q.clone()), ..public.clone() };
        match task {
            Task::Key => {
                let phi = (p - 1u8) * (q - 1u8);
                equation!(working, "φ = (p − 1)·(q − 1) = {}·{} = {}", (p - 1u8), (q - 1u8), phi);
                note!(working, "$d$ is the inverse of $e$ modulo $φ$.");
                math::inverse(e, &phi, working).map(drop)
            }
            Task::Encrypt => public_op(n, e, input, deadline, working).map(drop),
            Task::Decrypt => lab::decrypt(&private, input, deadline, working).map(drop),
            Task::Sign => lab::sign(&private, input, deadline, working).map(drop),
            Task::Break => {
                let plan = |method| Plan { method, ..Plan::default() };
                // With a tiny key, Pollard's p − 1 may find both primes at once, and so fail.
                let key = lab::break_key(&public, &plan(self.method()), deadline, working)
                    .or_else(|_| {
                        lab::break_key(&public, &plan(RecoverMethod::Auto), deadline, working)
                    })?
                    .key;
                key.iter().try_for_each(|key| {
                    private_op_by_crt(key, DECRYPTING, input, deadline, working).map(drop)
                })
            }
        }
    }

    /// The factoring method that the model solution uses.
    fn method(&self) -> RecoverMethod {
        match (self.weakness, self.bits) {
            (Weakness::SmallPrime, _) | (Weakness::None, ..=16) => RecoverMethod::Trial,
            (Weakness::None, ..=64) => RecoverMethod::Rho,
            (Weakness::None, _) => RecoverMethod::Sieve,
            (Weakness::ClosePrimes, _) => RecoverMethod::Fermat,
            (Weakness::SmallD, _) => RecoverMethod::Wiener,
            (Weakness::Smooth, _) => RecoverMethod::PMinusOne,
        }
    }
}

/// Adds the question to a sheet or a solution.
fn ask(Exercise { task, n, e, p, q, input, .. }: &Exercise, with_key: bool, paper: &mut Vec<Step>) {
    let x = input.clone().unwrap_or_default();
    heading!(paper, format!("Task: {}", task.name()));
    match task {
        _ if !with_key => {}
        Task::Encrypt | Task::Break => {
            note!(paper, "A public key has the modulus $n = {}$ and the exponent $e = {}$.", n, e)
        }
        _ => note!(
            paper,
            "A key has the primes $p = {}$ and $q = {}$, and the public exponent $e = {}$.",
            p,
            q,
            e
        ),
    }
    match task {
        Task::Key => note!(paper, "Find the private exponent $d$."),
        Task::Encrypt => note!(paper, "Encrypt the message $m = {}$.", x),
        Task::Decrypt => note!(paper, "Decrypt the ciphertext $c = {}$.", x),
        Task::Sign => note!(paper, "Sign the message $m = {}$.", x),
        Task::Break => note!(
            paper,
            "Break the key, and find the message $m$ behind the ciphertext $c = {}$.",
            x
        ),
    }
}
