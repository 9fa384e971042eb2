//! Gradescope's `results.json`. The student reads it, and may then hand in again.

use crate::class::marking::marks::{Marked, Marking};
use crate::class::marking::slips::{self, Mark};
use crate::class::set::course::Task;
use crate::class::tables::cells::visible;
use serde_json::{Value, json};

/// An answer that is nearly right gets the same words as a wrong one, or students could search for it.
const NOT_ACCEPTED: &str = "This answer was not accepted. Check your working, and write only the \
                            result, with all its digits.";

impl Marking {
    /// The `results.json` for the `marks` of one student. A task is worth one point, or its share of `points`.
    pub fn gradescope_results(marks: &[Marked], points: Option<f64>) -> String {
        let (unknown, tasks): (Vec<_>, Vec<_>) =
            marks.iter().partition(|marked| marked.mark == Mark::Unknown);
        let score_for = |count: usize| match points {
            Some(points) => points * (count as f64 / tasks.len() as f64),
            None => count as f64,
        };
        let test = |marked: &&Marked| {
            let is_right = marked.mark == Mark::Right;
            json!({
                "name": marked.task,
                "score": score_for(is_right.into()),
                "max_score": score_for(1),
                "status": if is_right { "passed" } else { "failed" },
                "output": as_text(&feedback(marked)),
            })
        };
        let right = tasks.iter().filter(|marked| marked.mark == Mark::Right).count();
        let mut output = format!("Tasks that are right: {right} of {}.", tasks.len());
        if let Some(first) = unknown.first() {
            output += &format!(" Some rows were not used. The first is in {}.", first.comment);
        }
        let results = json!({
            "score": score_for(right),
            "output": as_text(&output),
            "output_format": "text",
            "test_output_format": "text",
            "test_name_format": "text",
            "stdout_visibility": "hidden",
            "tests": tasks.iter().map(test).collect::<Value>(),
        });
        format!("{results:#}\n")
    }
}

fn feedback(Marked { task, answer, mark, comment, copied, .. }: &Marked) -> String {
    let is_typed =
        !answer.is_empty() && Task::named(task).is_some_and(|task| !task.uses_real_keys());
    // The other student's id is for the instructor only.
    let comment = copied.as_ref().map_or(comment.as_str(), |copied| copied.slip);
    let verdict = match mark {
        Mark::Right => "Right",
        Mark::Missing => "Nothing was handed in for this task",
        Mark::Wrong if !is_typed => "Wrong",
        Mark::Wrong if !comment.is_empty() && !slips::could_probe(answer) => {
            return format!("Wrong: {}.", slips::without_remedy(comment));
        }
        _ if is_typed => return NOT_ACCEPTED.into(),
        _ => "This could not be marked, so hand it in again or ask your instructor",
    };
    if comment.is_empty() { format!("{verdict}.") } else { format!("{verdict}: {comment}.") }
}

/// A comment may have the name of a student's file in it, which must not become HTML.
fn as_text(comment: &str) -> String {
    visible(comment).replace(['<', '>'], "?")
}
