use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome};
use crate::io::output::Content;
use crate::io::values::one_of;
use rsakit::lab::Style;
use rsakit::lab::exercises::{self, Course, Exercise, Task, Weakness};
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

/// How many students' papers are in memory at once.
const BATCH: usize = 256;
const FOLDERS: [&str; 2] = ["sheets", "solutions"];
pub const ANSWERS: &str = "answers.csv";

fn format_name(style: Style) -> &'static str {
    match style {
        Style::Markdown => "markdown",
        Style::Latex => "latex",
        _ => "html",
    }
}

fn extension(style: Style) -> &'static str {
    match style {
        Style::Markdown => "md",
        Style::Latex => "tex",
        _ => "html",
    }
}

/// Write a sheet and a worked solution for each student
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  rsakit lab exercises roster.csv --seed week4-k7Qz --output-dir week4"
)]
pub struct Exercises {
    /// A CSV with a column id, or a list with one id on each line
    roster: PathBuf,
    /// A secret from which each student's numbers are derived; anyone who knows it can get the answers
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    seed: String,
    /// The folder for sheets/, solutions/ and answers.csv
    #[arg(long, value_name = "SET")]
    output_dir: PathBuf,
    /// The tasks on each sheet [default: all]
    #[arg(long, value_delimiter = ',', value_parser = one_of(&Task::ALL, Task::name))]
    tasks: Vec<Task>,
    /// The size of each modulus, in bits
    #[arg(long, default_value = "12", value_name = "B")]
    bits: u64,
    /// What is wrong with the key to be broken, besides its size
    #[arg(long, default_value = "none", value_name = "W", value_parser = one_of(&Weakness::ALL, Weakness::name))]
    weakness: Weakness,
    /// The format of sheets and solutions
    #[arg(long, default_value = "html", value_parser = one_of(&[Style::Html, Style::Markdown, Style::Latex], format_name))]
    format: Style,
}

impl Exercises {
    pub fn run(self, context: &Context) -> Outcome {
        let tasks = if self.tasks.is_empty() { &Task::ALL[..] } else { &self.tasks };
        let course = Course::new(&self.seed, tasks, self.bits, self.weakness)?;
        let roster = context.read_table(&self.roster)?;
        let ids = exercises::read_roster(&roster).about(self.roster.display())?;

        // Every name is checked before any file is written, and the answers are written last.
        let set = &self.output_dir;
        let extension = extension(self.format);
        let answers = context.destination(
            &set.join(ANSWERS),
            Content::Page { extension: "csv", is_private: true },
        )?;
        let destinations = |id: &String| {
            let name = format!("{}.{extension}", exercises::file_stem(id));
            FOLDERS.map(|folder| {
                context.destination(
                    &set.join(folder).join(&name),
                    Content::Page { extension, is_private: folder != "sheets" },
                )
            })
        };
        let mut destinations =
            ids.iter().flat_map(destinations).collect::<Outcome<Vec<_>>>()?.into_iter();
        for folder in FOLDERS.map(|name| set.join(name)) {
            fs::create_dir_all(&folder)
                .map_err(|cause| Failure::writing(folder.display(), &cause))?;
        }
        let mut all = Vec::new();
        context.with_spinner("writing", || -> Outcome {
            for batch in ids.chunks(BATCH) {
                for paper in course.papers(batch, self.format)? {
                    let mut each = [paper.sheet, paper.solution].into_iter().zip(&mut destinations);
                    each.try_for_each(|(text, destination)| destination.write(text.as_bytes()))?;
                    all.extend(paper.exercises);
                }
            }
            Ok(())
        })?;
        answers.write(exercises::answers_csv(&all)?.as_bytes())?;

        context.note(
            "written",
            format!(
                "{}: wrote a sheet and a solution for each of {} ids; hand out only sheets/",
                set.display(),
                ids.len()
            ),
        );
        warn_of_older_files(context, set, ids.len());
        warn_of_shared_keys(context, &all);
        Ok(())
    }
}

fn warn_of_older_files(context: &Context, set: &Path, written: usize) {
    let others =
        fs::read_dir(set.join(FOLDERS[0])).map_or(0, Iterator::count).saturating_sub(written);
    if others > 0 {
        context.warn(
            "older-files",
            format!("sheets/ has {others} older files, which were left as they are"),
        );
    }
}

fn warn_of_shared_keys(context: &Context, all: &[Exercise]) {
    let keys: HashSet<_> = all.iter().map(|Exercise { task, n, e, .. }| (task, n, e)).collect();
    if keys.len() < all.len() {
        context.warn(
            "shared-keys",
            format!(
                "{} of the {} tasks use the same key as another student's task, because there are \
                 few keys of this size; a larger `--bits` avoids that",
                all.len() - keys.len(),
                all.len()
            ),
        );
    }
}
