use super::exercises::ANSWERS;
use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome};
use crate::io::report::{print, print_json};
use rsakit::lab::exercises::{self, Mark::*, Marked};
use serde_json::{Map, Value, json};
use std::path::PathBuf;

/// Mark the answers to an exercise set, and point out likely mistakes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit lab mark week4 handed-in.csv > marks.csv")]
pub struct Mark {
    /// The folder that `lab exercises` wrote
    set: PathBuf,
    /// Files with the columns id, task and answer
    #[arg(required = true, value_name = "SUBMITTED.csv")]
    submitted: Vec<PathBuf>,
    /// Print JSON in place of CSV
    #[arg(long)]
    json: bool,
}

impl Mark {
    pub fn run(self, context: &Context) -> Outcome {
        let answers = if self.set.is_file() { self.set } else { self.set.join(ANSWERS) };
        let set =
            exercises::read_answers(&context.read_table(&answers)?).about(answers.display())?;
        let mut submitted = Vec::new();
        for path in &self.submitted {
            let name = path.display().to_string();
            submitted
                .extend(exercises::read_submitted(&name, &context.read_table(path)?).about(&name)?);
        }
        let marks = exercises::mark(&set, &submitted)?;
        let count = |mark| marks.iter().filter(|marked| marked.mark == mark).count();
        let counts =
            [Right, Wrong, Missing, Rounded, Unknown].map(|mark| (mark.name(), count(mark)));
        if count(Unknown) > 0 {
            context.warn(
                "unknown-rows",
                "some rows have an id or a task that is not in the set; they are listed last, \
                 marked unknown",
            );
        }
        if self.json {
            let mut report: Map<_, _> =
                counts.iter().map(|&(name, count)| (name.to_string(), count.into())).collect();
            report.insert("marks".into(), marks.iter().map(as_json).collect());
            print_json(&context.with_diagnostics(report.into()))?;
        } else {
            print(exercises::marks_csv(&marks)?.trim_end())?;
        }
        let summary: Vec<_> = counts
            .iter()
            .filter(|(_, count)| *count > 0)
            .map(|(name, count)| format!("{count} {name}"))
            .collect();
        context.note("summary", summary.join(", "));
        if count(Right) == set.len() { Ok(()) } else { Err(Failure::already_reported(1)) }
    }
}

fn as_json(Marked { id, task, answer, mark, comment, .. }: &Marked) -> Value {
    json!({"id": id, "task": task, "answer": answer, "mark": mark.name(), "comment": comment})
}
