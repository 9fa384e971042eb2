//! The answers of a set, what students hand in, and the marks.

use super::roster::folded;
use super::table::{self, Row, Table};
use super::{Exercise, Task, slips};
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

/// The verdict on one answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// It is the answer, or for a key any valid d.
    Right,
    /// It is not.
    Wrong,
    /// Nothing was handed in.
    Missing,
    /// It is right as far as it goes, but a spreadsheet has cut its digits.
    Rounded,
    /// The set has no such student or task.
    Unknown,
}

impl Mark {
    /// As in the CSV of marks.
    pub fn name(self) -> &'static str {
        ["right", "wrong", "missing", "rounded", "unknown"][self as usize]
    }
}

/// One row of the marks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Marked {
    /// As on the roster.
    pub id: String,
    /// The task's name.
    pub task: String,
    /// As it was handed in.
    pub answer: String,
    /// The verdict.
    pub mark: Mark,
    /// A likely slip, or another explanation. It may be empty.
    pub comment: String,
}

/// The file `answers.csv`.
pub fn answers_csv(exercises: &[Exercise]) -> Result<String> {
    let row = |it: &Exercise| {
        let [n, e, p, q, answer] = [&it.n, &it.e, &it.p, &it.q, &it.answer].map(BigInt::to_string);
        let input = it.input.as_ref().map_or(String::new(), BigInt::to_string);
        [it.id.clone(), it.task.name().into(), n, e, p, q, input, answer]
    };
    table::written(ANSWER_COLUMNS, exercises.iter().map(row))
}

/// The exercises of an `answers.csv`, each checked.
pub fn read_answers(file: &[u8]) -> Result<Vec<Exercise>> {
    const HINT: &str =
        "make the set again with the same seed and options, which gives the same numbers";
    let rows = Table::new(file)?.columns(&ANSWER_COLUMNS).unwrap_or(Ok(Vec::new()))?;
    if rows.is_empty() {
        return Err(mistake("this is not the answers of an exercise set", HINT));
    }
    let exercise = |cells: &[String]| {
        let [n, e, p, q, input, answer] = [2, 3, 4, 5, 6, 7]
            .map(|i| cells[i].parse::<BigInt>().ok().filter(|x| *x > 1.into() && x.bits() <= 2048));
        let task = Task::ALL.into_iter().find(|task| task.name() == folded(&cells[1]))?;
        let it = Exercise {
            id: cells[0].clone(),
            task,
            n: n?,
            e: e?,
            p: p?,
            q: q?,
            input,
            answer: answer?,
        };
        (it.n == &it.p * &it.q && slips::is_right(&it, &it.answer)).then_some(it)
    };
    let damaged = |line| {
        mistake(
            format!(
                "line {line}: the numbers do not fit together; a spreadsheet may have rounded them"
            ),
            HINT,
        )
    };
    rows.iter().map(|Row { line, cells }| exercise(cells).ok_or_else(|| damaged(line))).collect()
}

/// The rows of a CSV with the columns `id`, `task` and `answer`. `name` is the file's, for messages.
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
/// It fails if a task was answered twice, differently.
pub fn mark(exercises: &[Exercise], submitted: &[Submitted]) -> Result<Vec<Marked>> {
    // A spreadsheet turns 007 into 7. That counts only where no other id could be meant.
    let without_zeros = |id: &str| {
        let id = id.strip_suffix(".0").unwrap_or(id);
        if id.bytes().all(|it| it.is_ascii_digit()) {
            id.trim_start_matches('0').into()
        } else {
            folded(id)
        }
    };
    let (mut exact, mut loose) = (HashMap::new(), HashMap::<_, Vec<_>>::new());
    for (index, Exercise { id, task, .. }) in exercises.iter().enumerate() {
        exact.insert((folded(id), task.name().to_string()), index);
        loose.entry((without_zeros(id), task.name().to_string())).or_default().push(index);
    }
    let (mut answers, mut strays) = (vec![None::<&Submitted>; exercises.len()], Vec::new());
    for row in submitted.iter().filter(|row| !row.answer.is_empty()) {
        let Submitted { place, id, task, answer } = row.clone();
        let only = || {
            loose
                .get(&(without_zeros(&id), folded(&task)))
                .filter(|all| all.len() == 1 && !id.is_empty())?
                .first()
        };
        let Some(&index) = exact.get(&(folded(&id), folded(&task))).or_else(only) else {
            let comment = format!("{place}: the set has no such id and task");
            strays.push(Marked { id, task, answer, mark: Mark::Unknown, comment });
            continue;
        };
        if let Some(earlier) =
            answers[index].replace(row).filter(|earlier| earlier.answer != answer)
        {
            let reason = format!(
                "{} answers the task {} twice, differently: {} and {place}",
                quoted(&id),
                folded(&task),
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
    Ok([marked, strays].concat())
}

/// The marks, with the columns `id,task,answer,mark,comment`.
pub fn marks_csv(marks: &[Marked]) -> Result<String> {
    let row = |it: &Marked| {
        [&*it.id, &it.task, &it.answer, it.mark.name(), &it.comment].map(String::from)
    };
    table::written(["id", "task", "answer", "mark", "comment"], marks.iter().map(row))
}
