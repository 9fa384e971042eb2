//! `lab mark`.

use super::set_folder::{self, ANSWERS, Lock, SUMMARY};
use super::submissions;
use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome};
use crate::io::input::is_dash;
use crate::io::output::Content;
use crate::io::report::print_json;
use crate::io::values::one_of;
use rsakit::ErrorKind;
use rsakit::internal::keyring::Job;
use rsakit::internal::lab::exercises::{
    self, Attempt, Exercise, Gradebook, GradebookOptions, Mark::*, Marked, Marking,
};
use serde_json::{Map, Value, json};
use std::path::{Path, PathBuf};

/// Mark what students handed in, and point out likely mistakes
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("scores").args(["gradebook", "gradescope"]))]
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
    /// Mark only this student, and take every file in the folder to be theirs
    #[arg(long, conflicts_with = "gradebook")]
    id: Option<String>,
    /// Write Gradescope's results.json for that student
    #[arg(long, requires = "id", conflicts_with = "json")]
    gradescope: bool,
    /// Which of several answers to one task counts, in the order of the rows
    #[arg(long, default_value = "last")]
    #[arg(value_parser = one_of(&[Attempt::Last, Attempt::First, Attempt::Best], Into::into))]
    attempt: Attempt,
    /// Write this export from Moodle, Canvas or Blackboard again, with the scores in it
    #[arg(long, value_name = "EXPORT")]
    gradebook: Option<PathBuf>,
    /// The gradebook's column for the scores [default: Grade]
    #[arg(long, value_name = "NAME", requires = "gradebook")]
    column: Option<String>,
    /// Overwrite the scores and comments that the gradebook already has
    #[arg(long, requires = "gradebook")]
    replace_scores: bool,
    /// The score for getting every task right, for Gradescope or a gradebook that states no maximum
    #[arg(long, value_name = "N", requires = "scores", value_parser = points)]
    points: Option<f64>,
    /// The heading of the column with the ids [default: the usual one that fits the set]
    #[arg(long, value_name = "NAME")]
    id_column: Option<String>,
    /// Where to write the summary [default: SET/summary.html]
    #[arg(long, value_name = "FILE.html")]
    summary: Option<PathBuf>,
    /// Where to write the marks, the gradebook or the results
    #[arg(short, long, default_value = "-", value_name = "OUT")]
    output: PathBuf,
    /// Print the marks as JSON
    #[arg(long)]
    json: bool,
}

fn points(text: &str) -> Result<f64, &'static str> {
    let is_usable = |points: &f64| points.is_finite() && *points > 0.0;
    text.parse().ok().filter(is_usable).ok_or("give a number above 0, such as 10 or 2.5")
}

const CSV: Content = Content::Page { extension: "csv", is_private: true };
const JSON: Content = Content::Page { extension: "json", is_private: true };
const HTML: Content = Content::Page { extension: "html", is_private: true };

impl Mark {
    pub fn run(self, context: &Context) -> Outcome {
        if self.json && self.gradebook.is_some() && is_dash(&self.output) {
            return Err(Failure::new(
                "the gradebook and the JSON cannot both go to stdout",
                "give the gradebook a file with `-o`",
            ));
        }
        let table = Some(&self.output).filter(|path| !is_dash(path));
        for path in table.into_iter().chain(&self.summary) {
            context.refuse_data_on_stdout(path)?;
        }
        let set = self.read_set(context)?;
        let marking = self.marking(context, &set)?;
        let export = self
            .gradebook
            .as_ref()
            .map(|path| Ok::<_, Failure>((path, context.read_table(path)?)))
            .transpose()?;
        // Marking can take minutes, so a wrong export or output is refused before it starts.
        if let Some((path, bytes)) = &export {
            Gradebook::check(bytes, &set, &self.gradebook_options())
                .map_err(|error| self.export_failure(path, error))?;
        }
        let destination = (!self.json || !is_dash(&self.output))
            .then(|| context.destination(&self.output, if self.gradescope { JSON } else { CSV }))
            .transpose()?;
        let summary =
            self.summary.as_ref().map(|path| context.destination(path, HTML)).transpose()?;

        let marks = context.with_progress("marking", None, |bar| {
            marking.run(&set, &|done| {
                bar.set_message(format!("marking: {:.0}% done; running for", 100.0 * done))
            })
        })?;
        // These are about the class. For one student, the marks say it all.
        let mut warnings = if self.id.is_none() { exercises::warnings(&marks) } else { Vec::new() };
        let result = match &export {
            Some((path, bytes)) => {
                let gradebook = Gradebook::fill(bytes, &marks, &self.gradebook_options())
                    .map_err(|error| self.export_failure(path, error))?;
                warnings.extend(gradebook.diagnostics);
                gradebook.bytes
            }
            None if self.gradescope => {
                warn_of_reviews(context, &marks)?;
                Marking::gradescope_results(&marks, self.points).into_bytes()
            }
            None => exercises::marks_csv(&marks)?.into_bytes(),
        };
        warnings.into_iter().try_for_each(|warning| context.print_diagnostic(warning))?;

        let page = exercises::summary_page(&marks);
        match summary {
            Some(destination) => destination.write(page.as_bytes())?,
            // The summary in the set is that of the whole class.
            None if self.id.is_some() => {}
            None => self.write_summary_into_set(context, &set, &page)?,
        }
        destination.map(|destination| destination.write(&result)).transpose()?;
        self.report(context, &marks)?;
        if marks.iter().all(|marked| matches!(marked.mark, Right | Unknown)) {
            Ok(())
        } else {
            Err(Failure::already_reported(1))
        }
    }

    fn read_set(&self, context: &Context) -> Outcome<Vec<Exercise>> {
        let _lock = Lock::take_if_possible(&self.set);
        set_folder::finish_replacing(&self.set)?;
        let answers = if self.set.is_file() { self.set.clone() } else { self.set.join(ANSWERS) };
        exercises::read_answers(&context.read_table(&answers)?).about(answers.display())
    }

    fn gradebook_options(&self) -> GradebookOptions<'_> {
        let mut options = GradebookOptions::default();
        options.column = self.column.as_deref();
        options.id_column = self.id_column.as_deref();
        options.replace_scores = self.replace_scores;
        options.points = self.points;
        options
    }

    fn export_failure(&self, export: &Path, error: rsakit::Error) -> Failure {
        let is_about_maximum = error.kind() == ErrorKind::Ambiguous;
        let failure = Failure::from(error).about(export.display());
        match self.points {
            _ if !is_about_maximum => failure,
            None => failure.with_hint("give the score for all tasks together with `--points N`"),
            Some(_) => failure.with_hint("leave out `--points`"),
        }
    }

    fn marking(&self, context: &Context, set: &[Exercise]) -> Outcome<Marking> {
        let mut marking = Marking::default();
        marking.attempt = self.attempt;
        marking.student.clone_from(&self.id);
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
        // No output may replace a submission.
        let mut paths = marking.files.iter().filter_map(|file| file.source.as_ref().ok());
        paths.try_for_each(|path| context.reserve(path))?;
        if let Some(path) = &self.key {
            marking.instructor = context.key(&[path], Job::Decrypt)?.private;
        }
        Ok(marking)
    }

    /// The summary is renewed on each run. The marks do not depend on it, so a failure is only a warning.
    fn write_summary_into_set(&self, context: &Context, set: &[Exercise], page: &str) -> Outcome {
        if !self.set.is_dir() {
            return Ok(());
        }
        let _lock = Lock::take_if_possible(&self.set);
        if set_folder::exercises_in(&self.set).as_deref() != Some(set) {
            return Err(Failure::new(
                format!("{}: the set was replaced while it was being marked", self.set.display()),
                "run the command again",
            ));
        }
        // If the old one cannot be removed, the next step says why no new one is written.
        let _ = set_folder::remove_summary(&self.set);
        let path = self.set.join(SUMMARY);
        match context.destination(&path, HTML).and_then(|place| place.write(page.as_bytes())) {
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

/// Gradescope shows this to the instructor, and not to the student.
fn warn_of_reviews(context: &Context, marks: &[Marked]) -> Outcome {
    for Marked { task, comment, .. } in marks.iter().filter(|marked| marked.mark.needs_a_person()) {
        context
            .warn("review", format!("{task} gets no points until you look at it: {comment:?}"))?;
    }
    Ok(())
}

fn as_json(Marked { id, task, answer, mark, comment, .. }: &Marked) -> Value {
    json!({"id": id, "task": task, "answer": answer, "mark": mark.name(), "comment": comment})
}
