//! Telling the instructor how the class did: one web page, and the warnings.

use crate::class::marking::marks::Marked;
use crate::class::marking::slips::Mark;
use crate::class::tables::cells::visible;
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::working::escape_html;
use crate::working::render::page;
use std::cmp::Reverse;
use std::collections::BTreeMap;

const MARKS: [Mark; 5] = [Mark::Right, Mark::Wrong, Mark::Missing, Mark::Review, Mark::Rounded];
const MOST_SLIPS: usize = 15;

/// A whole page with the results for each task, the commonest slips, and the rows that a person must look at.
pub fn summary_page(marks: &[Marked]) -> String {
    let (unknown, known): (Vec<_>, Vec<_>) =
        marks.iter().partition(|marked| marked.mark == Mark::Unknown);
    let for_review =
        known.iter().filter(|marked| marked.mark.needs_a_person()).map(|marked| details(marked));
    let columns = ["Id", "Task", "Answer or file", "Comment"];
    let sections = [
        section(
            "Results for each task",
            &[&["Task"][..], &MARKS.map(Mark::name)].concat(),
            results(&known),
        ),
        section("The commonest slips", &["Students", "Task", "Slip"], slips(&known)),
        section("For review", &columns, for_review.collect()),
        section(
            "Not matched to a student or a task",
            &columns,
            unknown.into_iter().map(details).collect(),
        ),
    ];
    page("Summary of marks", &format!("<h1>Summary of marks</h1>\n{}", sections.concat()))
}

/// What was handed in but not marked, and the tasks that nobody seems to have answered.
pub fn warnings(marks: &[Marked]) -> Vec<Diagnostic> {
    let (unknown, known): (Vec<_>, Vec<_>) =
        marks.iter().partition(|marked| marked.mark == Mark::Unknown);
    let (files, rows): (Vec<&Marked>, Vec<_>) =
        unknown.into_iter().partition(|marked| marked.id.is_empty() && marked.task.is_empty());
    let mut messages: Vec<_> =
        files.iter().map(|file| format!("{}: {}", file.answer, file.comment)).collect();
    if let Some(Marked { id, task, .. }) = rows.first() {
        messages.push(format!(
            "{} of the answers have an id or a task that is not in the set, so they \
                     are marked unknown; the first has the id {id:?} and the task {task:?}",
            rows.len()
        ));
    }
    let mut is_answered = BTreeMap::<_, bool>::new();
    for marked in known {
        *is_answered.entry(&marked.task).or_default() |= marked.mark != Mark::Missing;
    }
    let unanswered = is_answered.into_iter().filter(|(_, is_answered)| !is_answered);
    messages.extend(unanswered.map(|(task, _)| {
        format!("nobody answered the task {task}; check that it was handed in, and under that name")
    }));
    messages
        .into_iter()
        .map(|message| Diagnostic::new(Level::Warning, Code::Named("not-marked"), message))
        .collect()
}

fn details(marked: &Marked) -> Vec<String> {
    let answer: String = marked.answer.chars().take(200).collect();
    vec![marked.id.clone(), marked.task.clone(), answer, marked.comment.clone()]
}

fn results(marks: &[&Marked]) -> Vec<Vec<String>> {
    let mut tasks = Vec::new();
    for marked in marks {
        if !tasks.contains(&&marked.task) {
            tasks.push(&marked.task);
        }
    }
    let count = |task: &String, mark| {
        marks
            .iter()
            .filter(|marked| marked.task == *task && marked.mark == mark)
            .count()
            .to_string()
    };
    tasks
        .into_iter()
        .map(|task| [task.clone()].into_iter().chain(MARKS.map(|mark| count(task, mark))).collect())
        .collect()
}

fn slips(marks: &[&Marked]) -> Vec<Vec<String>> {
    let mut counts = BTreeMap::<_, usize>::new();
    for marked in
        marks.iter().filter(|marked| marked.mark == Mark::Wrong && !marked.comment.is_empty())
    {
        // The same slip may name a different student each time.
        let slip = marked.copied.as_ref().map_or(&*marked.comment, |copied| copied.slip);
        *counts.entry((&marked.task, slip)).or_default() += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts
        .into_iter()
        .take(MOST_SLIPS)
        .map(|((task, slip), count)| vec![count.to_string(), task.clone(), slip.into()])
        .collect()
}

fn section(title: &str, columns: &[&str], rows: Vec<Vec<String>>) -> String {
    if rows.is_empty() {
        return format!("<h2>{title}</h2>\n<p>None.</p>\n");
    }
    let header: String = columns.iter().map(|name| format!("<th>{name}</th>")).collect();
    let cells = |row: &Vec<String>| {
        row.iter()
            .map(|cell| format!("<td>{}</td>", escape_html(&visible(cell))))
            .collect::<String>()
    };
    let body: String = rows.iter().map(|row| format!("<tr>{}</tr>\n", cells(row))).collect();
    format!(
        "<h2>{title}</h2>\n<table \
         class=\"text\">\n<thead><tr>{header}</tr></thead>\n{body}</table>\n"
    )
}
