//! A student's sheet and its worked solution.

use super::course::{Course, Exercise, Task, Weakness};
use super::instructions;
use crate::class::tables::roster::Student;
use crate::math::{self, Deadline, Observer, Radix, Step};
use crate::textbook::operations::{DECRYPTING, SIGNING, private_op_directly, public_op};
use crate::textbook::{KeyNumbers, Plan, RecoverMethod, break_key};
use crate::working::render::{self, page};
use crate::working::steps::{equation, heading, note, subheading};
use crate::working::{Nested, Style, Working};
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
    /// A paper for each student, made on all cores.
    ///
    /// # Errors
    ///
    /// As for [`Self::exercises`].
    pub fn papers(&self, students: &[Student], style: Style) -> Result<Vec<Paper>> {
        threads::map(students, |student| threads::at_most(1, || self.paper(student, style)))
            .into_iter()
            .collect()
    }

    fn paper(&self, Student { id, name }: &Student, style: Style) -> Result<Paper> {
        let exercises = self.exercises(id)?;
        let with_numbers: Vec<_> =
            exercises.iter().filter(|exercise| !exercise.task.uses_real_keys()).collect();
        let student = if name.is_empty() { id.clone() } else { format!("{name} ({id})") };
        let mut sheet = Vec::new();
        let mut solution = Vec::new();
        heading!(sheet, "{} for {}", self.title, student);
        if with_numbers.iter().any(|exercise| exercise.question.is_some()) {
            note!(
                sheet,
                "The numbers on this sheet are yours alone. Hand in the answer to each task, with \
                 your id and the task's name. In a spreadsheet, format the cells as text."
            );
        } else if !with_numbers.is_empty() {
            note!(
                sheet,
                "The numbers on this sheet are yours alone, and each task has another key. Hand in \
             one whole number for each task, with your id and the task's name. In a spreadsheet, \
             format the cells as text."
            );
        }
        heading!(solution, "{}: solutions for {}", self.title, student);
        for &exercise in &with_numbers {
            ask(exercise, &mut sheet);
            ask(exercise, &mut solution);
            let mut working = Working::new();
            self.solve(exercise, &mut working)?;
            for step in working.steps() {
                // The working stands under the title and the task.
                Nested(&mut Nested(&mut solution)).step(step);
            }
            let (task, answer) = (exercise.task.name(), &exercise.answer);
            match &exercise.question {
                Some((_, results)) if results.len() > 1 => {
                    let answer = exercise.written_answer();
                    note!(solution, "The answer to the task {} is {}.", task, answer)
                }
                _ => note!(solution, "The answer to the task {} is ${}$.", task, answer),
            }
        }
        instructions::ask(&exercises, self.instructor.as_ref(), &mut sheet)?;
        if with_numbers.len() < exercises.len() {
            note!(
                solution,
                "The tasks with real keys have no single answer, since every key pair is \
                 different. The steps are on the sheet."
            );
        }
        let written = |title: &str, steps: &[Step]| {
            let document = render::document(steps, style, Radix::Decimal, "");
            if style == Style::Html { page(title, &document) } else { document + "\n" }
        };
        Ok(Paper {
            sheet: written(&self.title, &sheet),
            solution: written("Solutions", &solution),
            exercises,
        })
    }

    fn solve(
        &self,
        Exercise { task, n, e, p, q, input, question, .. }: &Exercise,
        working: &mut Working,
    ) -> Result<()> {
        if let Some((question, _)) = question {
            return question.solve(working).map(drop);
        }
        let deadline = Deadline::never();
        let input = input.as_slice();
        let public = KeyNumbers { n: Some(n.clone()), e: Some(e.clone()), ..KeyNumbers::default() };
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
                let broken =
                    break_key(&public, &plan(self.method()), deadline, working).or_else(|_| {
                        break_key(&public, &plan(RecoverMethod::Auto), deadline, working)
                    })?;
                broken.decrypt(input, deadline, working).map(drop)
            }
            _ => Ok(()),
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
fn ask(Exercise { task, n, e, p, q, input, question, .. }: &Exercise, paper: &mut Vec<Step>) {
    let x = input.clone().unwrap_or_default();
    subheading!(paper, format!("Task: {}", task.name()));
    if let Some((question, _)) = question {
        return question.ask(paper);
    }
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
        _ => {}
    }
}

/// One document with all these [`Paper::sheet`]s, each on a page of its own.
pub fn for_printing(sheets: &[String], style: Style) -> String {
    const HTML_BREAK: &str = "\n<div style=\"break-after: page\"></div>\n\n";
    let (start, page_break, end) = match style {
        Style::Html => ("<body>", HTML_BREAK, "</body>"),
        Style::Latex => ("\\begin{document}", "\n\\clearpage\n", "\\end{document}"),
        _ => ("", HTML_BREAK, ""),
    };
    // Whatever a name or a title holds is escaped, so these marks occur only once.
    let body_of = |sheet: &str| {
        sheet.find(start).map_or(0, |at| at + start.len())..sheet.rfind(end).unwrap_or(sheet.len())
    };
    let Some(first) = sheets.first() else { return String::new() };
    let bodies: Vec<_> = sheets.iter().map(|sheet| &sheet[body_of(sheet)]).collect();
    let frame = body_of(first);
    [&first[..frame.start], &bodies.join(page_break), &first[frame.end..]].concat()
}
