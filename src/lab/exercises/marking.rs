//! The answers of a set, what students hand in, and the marks.

use super::course::{Exercise, Task};
use super::roster::normalized;
use super::slips::{self, Mark};
use super::table::{self, Row, Table};
use crate::Result;
use crate::math::{BigInt, mistake};
use crate::text::quoted;
use std::collections::HashMap;

const ANSWER_COLUMNS: [&str; 8] = ["id", "task", "n", "e", "p", "q", "input", "answer"];

/// One row that was handed in, as it was written.
#[derive(Clone, Debug)]
pub struct Submitted {
    place: String,
    id: String,
    task: String,
    answer: String,
}

/// One row of the marks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Marked {
    /// The student's id, as it is on the roster.
    pub id: String,
    /// The task's name.
    pub task: String,
    /// The answer, as it was handed in.
    pub answer: String,
    /// The verdict.
    pub mark: Mark,
    /// A likely mistake, or another explanation. It may be empty.
    pub comment: String,
}

/// The file `answers.csv`.
///
/// # Errors
///
/// Only if the CSV writer fails, which is not expected, since it writes to memory.
pub fn answers_csv(exercises: &[Exercise]) -> Result<String> {
    let row = |Exercise { id, task, n, e, p, q, input, answer }: &Exercise| {
        let [n, e, p, q, answer] = [n, e, p, q, answer].map(BigInt::to_string);
        let input = input.as_ref().map_or(String::new(), BigInt::to_string);
        [id.clone(), task.name().into(), n, e, p, q, input, answer]
    };
    table::written(ANSWER_COLUMNS, exercises.iter().map(row))
}

/// The exercises of an `answers.csv`, each checked.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the file is not such a CSV, or if the
/// numbers of a row are not consistent.
pub fn read_answers(file: &[u8]) -> Result<Vec<Exercise>> {
    const HINT: &str =
        "make the set again with the same seed and options, which gives the same numbers";
    let rows = Table::new(file)?.columns(&ANSWER_COLUMNS).unwrap_or(Ok(Vec::new()))?;
    if rows.is_empty() {
        return Err(mistake("this is not the answers file of an exercise set", HINT));
    }
    let damaged = |line| {
        mistake(
            format!(
                "line {line}: the numbers are not consistent; a spreadsheet may have rounded them"
            ),
            HINT,
        )
    };
    rows.iter()
        .map(|Row { line, cells }| parse_exercise(cells).ok_or_else(|| damaged(line)))
        .collect()
}

/// One row of `answers.csv`, or None if its numbers are not consistent.
fn parse_exercise(cells: &[String]) -> Option<Exercise> {
    let [id, task, n, e, p, q, input, answer] = cells else { return None };
    let number =
        |cell: &str| cell.parse::<BigInt>().ok().filter(|x| *x > 1.into() && x.bits() <= 2048);
    let exercise = Exercise {
        id: id.clone(),
        task: Task::ALL.into_iter().find(|known| known.name() == normalized(task))?,
        n: number(n)?,
        e: number(e)?,
        p: number(p)?,
        q: number(q)?,
        input: number(input),
        answer: number(answer)?,
    };
    let is_consistent =
        exercise.n == &exercise.p * &exercise.q && slips::is_right(&exercise, &exercise.answer);
    is_consistent.then_some(exercise)
}

/// The rows of a CSV with the columns `id`, `task` and `answer`. `name` is the file's, for messages.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the file is not CSV, or if it does not have
/// each of these columns exactly once.
pub fn read_submitted(name: &str, file: &[u8]) -> Result<Vec<Submitted>> {
    let no_header = || {
        Err(mistake(
            "no row names the columns id, task and answer",
            "start the file with the line `id,task,answer`",
        ))
    };
    let rows = Table::new(file)?.columns(&["id", "task", "answer"]).unwrap_or_else(no_header)?;
    let submitted = |Row { line, cells }| {
        let [id, task, answer] = cells.try_into().unwrap_or_default();
        Submitted { place: format!("{name} line {line}"), id, task, answer }
    };
    Ok(rows.into_iter().map(submitted).collect())
}

/// A mark for each exercise, in order, and then one for each row that matches none.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if a student gave two different answers to one
/// task.
pub fn mark(exercises: &[Exercise], submitted: &[Submitted]) -> Result<Vec<Marked>> {
    let lookup = Lookup::new(exercises);
    let mut answers = vec![None::<&Submitted>; exercises.len()];
    let mut unmatched = Vec::new();
    for row in submitted.iter().filter(|row| !row.answer.is_empty()) {
        let Submitted { place, id, task, answer } = row.clone();
        let Some(index) = lookup.find(&id, &task) else {
            let comment = format!("{place}: the set has no such id and task");
            unmatched.push(Marked { id, task, answer, mark: Mark::Unknown, comment });
            continue;
        };
        if let Some(earlier) =
            answers[index].replace(row).filter(|earlier| earlier.answer != answer)
        {
            let reason = format!(
                "{} answers the task {} twice, differently: {} and {place}",
                quoted(&id),
                normalized(&task),
                earlier.place
            );
            return Err(mistake(reason, "remove the row that should not count"));
        }
    }
    let pairs: Vec<_> = exercises.iter().zip(answers).collect();
    let marked = crate::runtime::threads::map(&pairs, |(exercise, row)| {
        let answer = row.map_or(String::new(), |row| row.answer.clone());
        let (mark, comment) =
            if row.is_some() { slips::judge(exercise, &answer) } else { (Mark::Missing, "") };
        Marked {
            id: exercise.id.clone(),
            task: exercise.task.name().into(),
            answer,
            mark,
            comment: comment.into(),
        }
    });
    Ok([marked, unmatched].concat())
}

/// Finds an exercise's position in the set from the id and task that a student wrote.
#[derive(Default)]
struct Lookup {
    exact: HashMap<(String, String), usize>,
    without_zeros: HashMap<(String, String), Vec<usize>>,
}

impl Lookup {
    fn new(exercises: &[Exercise]) -> Self {
        let mut lookup = Self::default();
        for (index, Exercise { id, task, .. }) in exercises.iter().enumerate() {
            lookup.exact.insert((normalized(id), task.name().into()), index);
            lookup
                .without_zeros
                .entry((without_zeros(id), task.name().into()))
                .or_default()
                .push(index);
        }
        lookup
    }

    fn find(&self, id: &str, task: &str) -> Option<usize> {
        if let Some(&index) = self.exact.get(&(normalized(id), normalized(task))) {
            return Some(index);
        }
        // A spreadsheet turns 007 into 7. Accept that only if no other id could be meant.
        match self.without_zeros.get(&(without_zeros(id), normalized(task)))?[..] {
            [index] if !id.is_empty() => Some(index),
            _ => None,
        }
    }
}

/// The id without what a spreadsheet changes in a number: leading zeros, and a final `.0`.
fn without_zeros(id: &str) -> String {
    let id = id.strip_suffix(".0").unwrap_or(id);
    let is_number = id.bytes().all(|byte| byte.is_ascii_digit());
    if is_number { id.trim_start_matches('0').into() } else { normalized(id) }
}

/// The marks, with the columns `id,task,answer,mark,comment`.
///
/// # Errors
///
/// Only if the CSV writer fails, which is not expected, since it writes to memory.
pub fn marks_csv(marks: &[Marked]) -> Result<String> {
    let row = |marked: &Marked| {
        [&*marked.id, &marked.task, &marked.answer, marked.mark.name(), &marked.comment]
            .map(String::from)
    };
    table::written(["id", "task", "answer", "mark", "comment"], marks.iter().map(row))
}
