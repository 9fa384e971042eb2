//! The file `answers.csv`, which is all that marking needs to know about a set.

use super::course::{Exercise, Task};
use super::question::{Question, listed};
use crate::Result;
use crate::class::tables::cells;
use crate::class::tables::table::{Row, Table, has_heading};
use crate::math::{BigInt, mistake};
use num_traits::{Signed, Zero};

const COLUMNS: [&str; 8] = ["id", "task", "n", "e", "p", "q", "input", "answer"];
const HINT: &str =
    "make the set again with the same seed, edition and options, which gives the same numbers";

/// The file `answers.csv`.
///
/// # Errors
///
/// Only if the CSV writer fails, which is not expected, since it writes to memory.
pub fn answers_csv(exercises: &[Exercise]) -> Result<String> {
    let cell = |x: &BigInt| if x.is_zero() { String::new() } else { x.to_string() };
    let row = |exercise: &Exercise| {
        let Exercise { id, task, n, e, p, q, input, challenge, question, .. } = exercise;
        let [n, e, p, q] = [n, e, p, q].map(cell);
        let given = question.as_ref().map(|(question, _)| listed(question.numbers(), " "));
        let input = input.as_ref().map(cell).or(challenge.clone()).or(given).unwrap_or_default();
        [id.clone(), task.name().into(), n, e, p, q, input, exercise.written_answer()]
    };
    cells::written(COLUMNS, exercises.iter().map(row))
}

/// The exercises of an `answers.csv`, each checked.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the file is not such a CSV, or if the
/// numbers of a row are not consistent.
pub fn read_answers(file: &[u8]) -> Result<Vec<Exercise>> {
    let grid = Table::new(file)?.grid(|row| COLUMNS.iter().all(|name| has_heading(row, name)));
    let Some(grid) = grid.filter(|grid| !grid.rows.is_empty()) else {
        return Err(mistake("this is not the answers file of an exercise set", HINT));
    };
    let mut columns = [0; COLUMNS.len()];
    for (column, name) in columns.iter_mut().zip(COLUMNS) {
        *column = grid.column(name)?.unwrap_or_default();
    }
    let exercise = |row: &Row| {
        parse_exercise(columns.map(|column| row.cell(column))).ok_or_else(|| {
            mistake(
                format!(
                    "line {}: the numbers are not consistent; a spreadsheet may have rounded them",
                    row.line
                ),
                HINT,
            )
        })
    };
    grid.rows.iter().map(exercise).collect()
}

/// One row, or None if its numbers are not consistent.
fn parse_exercise([id, task, n, e, p, q, input, answer]: [&str; 8]) -> Option<Exercise> {
    let task = Task::named(task)?;
    if !task.uses_real_keys() && !Task::ALL.contains(&task) {
        let exercise = Exercise::asking(id, task, parse_question(task, input)?).ok()?;
        return (exercise.written_answer() == answer && !answer.is_empty()).then_some(exercise);
    }
    let most_bits = if task.uses_real_keys() { 16_384 } else { 2048 };
    let number = |cell: &str| match cell {
        "" if task.uses_real_keys() => Some(BigInt::ZERO),
        _ => cell.parse::<BigInt>().ok().filter(|x| *x > 1.into() && x.bits() <= most_bits),
    };
    let challenge = (task.uses_real_keys() && !input.is_empty()).then(|| input.to_owned());
    let exercise = Exercise {
        id: id.into(),
        task,
        n: number(n)?,
        e: number(e)?,
        p: number(p)?,
        q: number(q)?,
        input: number(input).filter(|_| !task.uses_real_keys()),
        answer: number(answer)?,
        challenge,
        question: None,
    };
    let is_consistent = match task.uses_real_keys() {
        true => exercise.challenge.is_some(),
        false => exercise.n == &exercise.p * &exercise.q && exercise.is_right(&exercise.answer),
    };
    is_consistent.then_some(exercise)
}

fn parse_question(task: Task, input: &str) -> Option<Question> {
    // A common divisor adds a few bits to the largest size of a set.
    let number =
        |word: &str| word.parse().ok().filter(|x: &BigInt| x.is_positive() && x.bits() <= 2056);
    let numbers: Vec<_> = input.split(' ').map(number).collect::<Option<_>>()?;
    Some(match task {
        Task::Gcd => Question::Gcd(numbers.try_into().ok()?),
        Task::Egcd => Question::Egcd(numbers.try_into().ok()?),
        Task::Inverse => Question::Inverse(numbers.try_into().ok()?),
        Task::Pow => Question::Pow(numbers.try_into().ok()?),
        Task::Solve => Question::Solve(numbers.try_into().ok()?),
        Task::Crt => {
            let [r1, m1, r2, m2, r3, m3] = numbers.try_into().ok()?;
            Question::Crt([[r1, m1], [r2, m2], [r3, m3]])
        }
        Task::IsPrime => Question::IsPrime(numbers.try_into().ok()?),
        _ => return None,
    })
}
