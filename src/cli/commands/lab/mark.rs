//! `lab mark`.

use super::set_folder::{self, ANSWERS, SUMMARY};
use super::submissions;
use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome};
use crate::io::input::is_dash;
use crate::io::output::Content;
use crate::io::report::print_json;
use crate::io::values::one_of;
use rsakit::keyring::Job;
use rsakit::lab::exercises::{self, Attempt, Exercise, Gradebook, Mark::*, Marked, Marking};
use serde_json::{Map, Value, json};
use std::path::PathBuf;

/// Mark what students handed in, and point out likely mistakes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit lab mark week4 handed-in.csv -o marks.csv")]
pub struct Mark {
    /// The folder that `lab exercises` wrote
    set: PathBuf,
    /// CSV files with answers, or the folder that a download of submissions unpacks to
    #[arg(required = true, value_name = "CSV_OR_FOLDER")]
    submitted: Vec<PathBuf>,
    /// Your private key, for the task encrypt-file
    #[arg(short, long, value_name = "INSTRUCTOR_KEY")]
    key: Option<PathBuf>,
    /// Which of several answers to one task counts, in the order of the rows
    #[arg(long, default_value = "last")]
    #[arg(value_parser = one_of(&[Attempt::Last, Attempt::First, Attempt::Best], attempt_name))]
    attempt: Attempt,
    /// Write this export from Moodle, Canvas or Blackboard again, with the scores in it
    #[arg(long, value_name = "EXPORT")]
    gradebook: Option<PathBuf>,
    /// The gradebook's column for the scores [default: Grade]
    #[arg(long, value_name = "NAME", requires = "gradebook")]
    column: Option<String>,
    /// The heading of the column with the ids [default: the usual one that fits the set]
    #[arg(long, value_name = "NAME")]
    id_column: Option<String>,
    /// Where to write the summary [default: SET/summary.html]
    #[arg(long, value_name = "FILE.html")]
    summary: Option<PathBuf>,
    /// Where to write the marks, or the gradebook
    #[arg(short, long, default_value = "-", value_name = "OUT")]
    output: PathBuf,
    /// Print the marks as JSON
    #[arg(long)]
    json: bool,
}

fn attempt_name(attempt: Attempt) -> &'static str {
    match attempt {
        Attempt::First => "first",
        Attempt::Best => "best",
        _ => "last",
    }
}

const CSV: Content = Content::Page { extension: "csv", is_private: true };
const HTML: Content = Content::Page { extension: "html", is_private: true };

impl Mark {
    pub fn run(self, context: &Context) -> Outcome {
        if self.json && self.gradebook.is_some() && is_dash(&self.output) {
            return Err(Failure::new(
                "the gradebook and the JSON cannot both go to stdout",
                "give the gradebook a file with `-o`",
            ));
        }
        set_folder::finish_replacing(&self.set)?;
        let answers = if self.set.is_file() { self.set.clone() } else { self.set.join(ANSWERS) };
        let set =
            exercises::read_answers(&context.read_table(&answers)?).about(answers.display())?;
        let marking = self.marking(context, &set)?;
        let export = self
            .gradebook
            .as_ref()
            .map(|path| Ok::<_, Failure>((path, context.read_table(path)?)))
            .transpose()?;
        let fill = |marks: &[Marked]| {
            let Some((path, bytes)) = &export else { return Ok(None) };
            Gradebook::fill(bytes, marks, self.column.as_deref(), self.id_column.as_deref())
                .about(path.display())
                .map(Some)
        };
        // Marking can take minutes, so a wrong export or output is refused before it starts.
        fill(&exercises::mark(&set, &[])?)?;
        let destination = (!self.json || !is_dash(&self.output))
            .then(|| context.destination(&self.output, CSV))
            .transpose()?;
        let summary =
            self.summary.as_ref().map(|path| context.destination(path, HTML)).transpose()?;

        let marks = context.with_progress("marking", None, |bar| {
            marking.run(&set, &|done| {
                bar.set_message(format!("marking: {:.0}% done; running for", 100.0 * done))
            })
        })?;
        let result = match fill(&marks)? {
            Some(Gradebook { bytes, diagnostics, .. }) => {
                diagnostics
                    .into_iter()
                    .try_for_each(|diagnostic| context.print_diagnostic(diagnostic))?;
                bytes
            }
            None => exercises::marks_csv(&marks)?.into_bytes(),
        };
        destination.map(|destination| destination.write(&result)).transpose()?;
        match summary {
            Some(destination) => destination.write(exercises::summary_page(&marks).as_bytes())?,
            None => self.write_summary_into_set(context, &marks)?,
        }
        self.report(context, &marks)?;
        if marks.iter().filter(|marked| marked.mark == Right).count() == set.len() {
            Ok(())
        } else {
            Err(Failure::already_reported(1))
        }
    }

    fn marking(&self, context: &Context, set: &[Exercise]) -> Outcome<Marking> {
        let mut marking = Marking::default();
        marking.attempt = self.attempt;
        for path in &self.submitted {
            if path.is_dir() {
                marking.files.extend(submissions::files_in(path)?);
            } else {
                let name = path.display().to_string();
                let answers = exercises::read_submitted_for(
                    set,
                    &name,
                    &context.read_table(path)?,
                    self.id_column.as_deref(),
                );
                marking.answers.extend(answers.about(&name)?);
            }
        }
        if let Some(path) = &self.key {
            marking.instructor = context.key(&[path], Job::Decrypt)?.private;
        }
        Ok(marking)
    }

    /// The summary is renewed on each run. The marks do not depend on it, so a failure is only a warning.
    fn write_summary_into_set(&self, context: &Context, marks: &[Marked]) -> Outcome {
        if !self.set.is_dir() {
            return Ok(());
        }
        let path = self.set.join(SUMMARY);
        if std::fs::read_to_string(&path)
            .is_ok_and(|page| page.contains("<title>Summary of marks</title>"))
        {
            let _ = std::fs::remove_file(&path);
        }
        match context
            .destination(&path, HTML)
            .and_then(|destination| destination.write(exercises::summary_page(marks).as_bytes()))
        {
            Ok(()) => context.note("summary-page", format!("the summary is in {}", path.display())),
            Err(failure) => context.warn(
                "summary-page",
                format!(
                    "no summary was written: {}; name another file with `--summary`",
                    failure.message().unwrap_or_default()
                ),
            )?,
        }
        Ok(())
    }

    fn report(&self, context: &Context, marks: &[Marked]) -> Outcome {
        exercises::warnings(marks)
            .into_iter()
            .try_for_each(|warning| context.print_diagnostic(warning))?;
        let count = |mark| marks.iter().filter(|marked| marked.mark == mark).count();
        let counts = [Right, Wrong, Missing, Rounded, Unknown, Review]
            .map(|mark| (mark.name(), count(mark)));
        if self.json {
            let mut report: Map<_, _> =
                counts.iter().map(|&(name, count)| (name.to_string(), count.into())).collect();
            report.insert("marks".into(), marks.iter().map(as_json).collect());
            print_json(&context.with_diagnostics(report.into()))?;
        }
        let totals: Vec<_> = counts
            .iter()
            .filter(|(_, count)| *count > 0)
            .map(|(name, count)| format!("{count} {name}"))
            .collect();
        context.note("summary", totals.join(", "));
        Ok(())
    }
}

fn as_json(Marked { id, task, answer, mark, comment, .. }: &Marked) -> Value {
    json!({"id": id, "task": task, "answer": answer, "mark": mark.name(), "comment": comment})
}
