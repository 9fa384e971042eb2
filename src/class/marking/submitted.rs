//! Answers in a CSV file, with a row for each answer or a row for each student.

use super::slips::{self, Mark};
use crate::Result;
use crate::class::set::course::{Exercise, Task};
use crate::class::tables::export;
use crate::class::tables::ids::Students;
use crate::class::tables::table::{self, Grid, Row, Table, bare, has_heading};
use crate::math::mistake;
use crate::text::quoted;
use std::collections::HashMap;

/// One answer that was handed in, as it was written.
#[derive(Clone, Debug)]
pub struct Submitted {
    pub(crate) place: String,
    pub(crate) id: String,
    pub(crate) task: String,
    pub(crate) answer: String,
}

impl Submitted {
    /// Moodle writes a dash where there is no response.
    pub(crate) fn is_blank(&self) -> bool {
        ["", "-"].contains(&self.answer.as_str())
    }
}

/// [`read_submitted_for`], with no set and no chosen column.
///
/// # Errors
///
/// As for [`read_submitted_for`].
pub fn read_submitted(name: &str, file: &[u8]) -> Result<Vec<Submitted>> {
    read_submitted_for(&[], name, file, None)
}

/// The answers in a CSV file, whose `name` is for messages. It has the columns `task` and `answer`, or a
/// column for each task. The ids are in `id_column`, or else in the usual column that best fits the `set`.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the file has no such columns, or if a row does not
/// fit the header. The error names every such row.
pub fn read_submitted_for(
    set: &[Exercise],
    name: &str,
    file: &[u8],
    id_column: Option<&str>,
) -> Result<Vec<Submitted>> {
    let students = Students::new(set.iter().map(|exercise| exercise.id.as_str()));
    read(set, &students, name, file, id_column, None)?.ok_or_else(|| {
        mistake(
            "no row names the columns id, task and answer",
            "start the file with the line `id,task,answer`, or give each column of answers its \
             task's name as the heading, in place of a heading such as `Response 1`",
        )
    })
}

/// None if the file has no header for answers. The `set` serves to notice a column with the wrong heading.
/// A file whose `owner` is known needs no column of ids.
pub(crate) fn read(
    set: &[Exercise],
    students: &Students,
    name: &str,
    file: &[u8],
    id_column: Option<&str>,
    owner: Option<&str>,
) -> Result<Option<Vec<Submitted>>> {
    let is_task = |cell: &String| Task::named(cell).is_some();
    let has_answer_column = |row: &Row| has_heading(row, "task") && has_heading(row, "answer");
    let is_header_with_ids = |row: &Row| {
        export::has_id_heading(row, id_column)
            && (has_answer_column(row) || row.cells.iter().any(is_task))
    };
    let is_header_without_ids = |row: &Row| {
        let has_only_tasks = row.cells.len() > 1 && row.cells.iter().all(is_task);
        owner.is_some() && (has_answer_column(row) || has_only_tasks)
    };
    let table = Table::new(file)?;
    let (grid, id) = if let Some(mut grid) = table.grid(is_header_with_ids) {
        export::remove_other_rows(&mut grid);
        let id = export::id_column(&grid, id_column, students)?;
        (grid, Some(id))
    } else if let Some(grid) = table.grid(is_header_without_ids) {
        (grid, None)
    } else {
        return Ok(None);
    };
    let submitted = |row: &Row, task: &str, answer: String| Submitted {
        place: format!("{name} line {}", row.line),
        id: id.map(|id| export::id_in(&grid, row, id)).or(owner).unwrap_or_default().into(),
        task: task.into(),
        answer,
    };
    let width = grid.header.cells.len();
    let (Some(task), Some(answer)) = (grid.column("task")?, grid.column("answer")?) else {
        table::refuse(grid.misfits(|_| false))?;
        let columns = task_columns(&grid)?;
        if let Some(id) = id {
            refuse_misnamed_column(&grid, id, set, students)?;
        }
        let answers = grid.rows.iter().flat_map(|row| {
            columns
                .iter()
                .map(|&column| submitted(row, grid.header.cell(column), row.cell(column).into()))
                .collect::<Vec<_>>()
        });
        return Ok(Some(answers.collect()));
    };
    // If the answer is last and the task is in its place, then only the answer is missing, or has spilled
    // into more cells, as 1,219 does without quotation marks.
    let is_answer_last = answer + 1 == width;
    table::refuse(grid.misfits(|row| {
        is_answer_last && id < Some(task) && Task::named(row.cell(task)).is_some()
    }))?;
    let answer_in = |row: &Row| match row.cells.get(answer..) {
        Some(rest) if is_answer_last => rest.join(",").trim_end_matches(',').into(),
        _ => row.cell(answer).into(),
    };
    Ok(Some(grid.rows.iter().map(|row| submitted(row, row.cell(task), answer_in(row))).collect()))
}

/// Fails if a task has no column, and a column with another heading seems to hold its answers.
fn refuse_misnamed_column(
    grid: &Grid,
    id_column: usize,
    set: &[Exercise],
    students: &Students,
) -> Result<()> {
    let headings = &grid.header.cells;
    let named: Vec<_> = headings.iter().filter_map(|heading| Task::named(heading)).collect();
    let mut unanswered = HashMap::<_, Vec<_>>::new();
    for exercise in
        set.iter().filter(|one| !one.task.uses_real_keys() && !named.contains(&one.task))
    {
        unanswered.entry(students.find(&exercise.id)).or_default().push(exercise);
    }
    let is_right = |row: &Row, column| {
        let exercises = unanswered.get(&students.find(export::id_in(grid, row, id_column)));
        exercises
            .into_iter()
            .flatten()
            .any(|one| slips::judge(one, row.cell(column)).0 == Mark::Right)
    };
    let holds_answers = |&column: &usize| {
        // A quiz calls its columns `Response 1` and so on.
        let is_response = bare(&headings[column]).trim_end_matches(char::is_numeric) == "response";
        let filled = grid.rows.iter().filter(|row| !row.cell(column).is_empty());
        // In a large class, a few cells of any column of numbers are right by chance.
        let right = filled.clone().filter(|row| is_right(row, column)).count();
        is_response || 10 * right > filled.count()
    };
    let is_unused =
        |&column: &usize| column != id_column && Task::named(&headings[column]).is_none();
    match (0..headings.len()).filter(is_unused).find(holds_answers) {
        Some(column) if !unanswered.is_empty() => Err(mistake(
            format!(
                "the column {} seems to have answers, but names no task",
                quoted(&headings[column])
            ),
            "give it the task's name as its heading, or delete it if it belongs to no task",
        )),
        _ => Ok(()),
    }
}

fn task_columns(grid: &Grid) -> Result<Vec<usize>> {
    let column = |task: Task| {
        grid.only_column(task.name(), |cell| Task::named(cell) == Some(task)).transpose()
    };
    Task::with_numbers().filter_map(column).collect()
}
