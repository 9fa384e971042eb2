//! A student's sheet and its worked solution.

use super::course::{Course, Exercise, Task, Weakness};
use crate::lab::textbook::{DECRYPTING, SIGNING, private_op_directly, public_op};
use crate::lab::{self, Given, Plan, RecoverMethod, Style, Working};
use crate::math::{self, Deadline, Observer, Radix, Step};
use crate::working::Nested;
use crate::working::render::{self, page};
use crate::working::steps::{equation, heading, note, subheading};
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
            ask(exercise, &mut sheet);
            ask(exercise, &mut solution);
            let mut working = Working::new();
            self.solve(exercise, &mut working)?;
            for step in working.steps() {
                // The working stands under the title and the task.
                Nested(&mut Nested(&mut solution)).step(step);
            }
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
        // The sheet names no shortcut, so the solution finds d and then computes one power.
        let private_exponent = |working: &mut Working| {
            let phi = (p - 1u8) * (q - 1u8);
            note!(
                working,
                "The private exponent $d$ is the inverse of $e$ modulo Euler's totient $φ$."
            );
            equation!(working, "φ = (p − 1)·(q − 1) = {}·{} = {}", (p - 1u8), (q - 1u8), phi);
            math::inverse(e, &phi, working)
        };
        match task {
            Task::Key => private_exponent(working).map(drop),
            Task::Encrypt => public_op(n, e, input, deadline, working).map(drop),
            Task::Decrypt | Task::Sign => {
                note!(
                    working,
                    "This needs the modulus $n = p·q = {}·{} = {}$ and the private exponent.",
                    p,
                    q,
                    n
                );
                let d = private_exponent(working)?;
                let names = if *task == Task::Sign { SIGNING } else { DECRYPTING };
                private_op_directly([n, &d], names, input, deadline, working).map(drop)
            }
            Task::Break => {
                let plan = |method| Plan { method, ..Plan::default() };
                // With a tiny key, Pollard's p − 1 may find both primes at once, and so fail.
                let broken = lab::break_key(&public, &plan(self.method()), deadline, working)
                    .or_else(|_| {
                        lab::break_key(&public, &plan(RecoverMethod::Auto), deadline, working)
                    })?;
                broken.decrypt(input, deadline, working).map(drop)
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
fn ask(Exercise { task, n, e, p, q, input, .. }: &Exercise, paper: &mut Vec<Step>) {
    let x = input.clone().unwrap_or_default();
    subheading!(paper, format!("Task: {}", task.name()));
    match task {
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
