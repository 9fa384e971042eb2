use super::set_folder::{self, ALL_SHEETS, ANSWERS, Lock, NewSet};
use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome};
use crate::io::output::Content;
use crate::io::values::one_of;
use rsakit::internal::keyring::Job;
use rsakit::internal::lab::Style;
use rsakit::internal::lab::exercises::{
    self, Course, Edition, Exercise, Roster, Student, Task, Weakness,
};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// How many students' papers are in memory at once.
const BATCH: usize = 256;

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
    /// An export from Moodle, Canvas or Blackboard, a CSV with a column id, or a list of ids
    roster: PathBuf,
    /// A secret from which each student's numbers are derived; anyone who knows it can get the answers
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    seed: String,
    /// The folder for sheets/, solutions/ and answers.csv
    #[arg(long, value_name = "SET")]
    output_dir: PathBuf,
    /// The tasks on each sheet; keygen, encrypt-file and sign-file use real keys [default: the first five]
    #[arg(long, value_delimiter = ',', value_parser = one_of(Task::WITH_REAL_KEYS, Task::name))]
    tasks: Vec<Task>,
    /// Your public key, which students encrypt to in the task encrypt-file
    #[arg(short, long, value_name = "INSTRUCTOR_KEY")]
    key: Option<PathBuf>,
    /// The heading of the column with the ids [default: id, Identifier, ID number or Username]
    #[arg(long, value_name = "NAME")]
    id_column: Option<String>,
    /// The title on each sheet
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// The rules for drawing numbers [default: 2, or that of the set which is replaced]
    #[arg(long, value_parser = one_of(&[Edition::First, Edition::Second], Edition::name))]
    edition: Option<Edition>,
    /// The size of each modulus, in bits
    #[arg(long, default_value = "12", value_name = "B")]
    bits: u64,
    /// What is wrong with the key to be broken, besides its size
    #[arg(long, default_value = "none", value_name = "W", value_parser = one_of(Weakness::ALL, Weakness::name))]
    weakness: Weakness,
    /// The format of sheets and solutions
    #[arg(long, default_value = "html", value_parser = one_of(&[Style::Html, Style::Markdown, Style::Latex], Into::into))]
    format: Style,
}

impl Exercises {
    pub fn run(self, context: &Context) -> Outcome {
        let course = self.course(context)?;
        let roster = Roster::read(&context.read_table(&self.roster)?, self.id_column.as_deref())
            .about(self.roster.display())?;
        let students = &roster.students;
        // This refuses a course that cannot be drawn, before anything is written.
        let has_challenges =
            course.exercises(&students[0].id)?.iter().any(|exercise| exercise.challenge.is_some());
        for diagnostic in &roster.diagnostics {
            context.print_diagnostic(diagnostic.clone())?;
        }

        let set = &self.output_dir;
        let _lock = Lock::take(set).map_err(|cause| Failure::writing(set.display(), &cause))?;
        set_folder::finish_replacing(set)?;
        let folders = &["sheets", "solutions", "challenges"][..if has_challenges { 3 } else { 2 }];
        self.check_names(context, students, folders)?;
        let edition = self.edition(context, &course)?;
        let course = course.with_edition(edition);
        let new = NewSet::begin(set, folders)?;
        let exercises = context
            .with_spinner("writing", || self.write_set(context, &course, students, &new.folder))?;
        warn_of_other_files(context, &new)?;
        warn_of_poor_tasks(context, &exercises)?;
        new.commit()?;

        let count = students.len();
        let to_hand_out = if has_challenges { "sheets/ and challenges/" } else { "sheets/" };
        context.note(
            "written",
            format!(
                "{}: wrote a sheet and a solution for each of {count} ids; hand out only \
                     {to_hand_out}",
                set.display()
            ),
        );
        Ok(())
    }

    /// A set that is replaced keeps its edition, so that sheets which were handed out stay valid.
    fn edition(&self, context: &Context, course: &Course) -> Outcome<Edition> {
        let set = &self.output_dir;
        if self.edition.is_some() || !set_folder::has_set(set) {
            return Ok(self.edition.unwrap_or_default());
        }
        let Some(earlier) = set_folder::exercises_in(set) else {
            return Err(Failure::new(
                format!(
                    "{}: the edition of this set is not known, because its {ANSWERS} is missing or \
                     damaged",
                    set.display()
                ),
                "give `--edition 2`, or `--edition 1` if the set was made with that, which was the \
                 default up to rsakit 0.3",
            ));
        };
        let edition = course.edition_of(&earlier)?;
        if edition != Edition::default() {
            context.note("edition", format!("the set keeps its edition, {}", edition.name()));
        }
        Ok(edition)
    }

    fn course(&self, context: &Context) -> Outcome<Course> {
        let tasks = if self.tasks.is_empty() { &Task::ALL[..] } else { &self.tasks };
        let mut course = Course::new(&self.seed, tasks, self.bits, self.weakness)?;
        if let Some(title) = &self.title {
            course = course.with_title(title);
        }
        match &self.key {
            Some(path) if tasks.iter().any(|task| task.uses_real_keys()) => {
                course = course.with_instructor(context.key(&[path], Job::Publish)?.public)
            }
            Some(_) => context.warn(
                "unused-option",
                "`-k` had no effect, because no task uses real keys; add `--tasks \
                         keygen,encrypt-file,sign-file`",
            )?,
            None => {}
        }
        Ok(course)
    }

    /// The place in the set of a student's file in `folder`.
    fn file_of(&self, student: &Student, folder: &str) -> PathBuf {
        let extension = if folder == "challenges" { "txt" } else { extension(self.format) };
        Path::new(folder).join(format!("{}.{extension}", exercises::file_stem(&student.id)))
    }

    fn printable(&self) -> PathBuf {
        format!("{ALL_SHEETS}.{}", extension(self.format)).into()
    }

    /// Fails if the set would replace an input, or any file without `--force`.
    fn check_names(&self, context: &Context, students: &[Student], folders: &[&str]) -> Outcome {
        let own_files = students
            .iter()
            .flat_map(|student| folders.iter().map(|folder| self.file_of(student, folder)));
        for name in [ANSWERS.into(), self.printable()].into_iter().chain(own_files) {
            context.destination(&self.output_dir.join(&name), content(&name))?;
        }
        Ok(())
    }

    fn write_set(
        &self,
        context: &Context,
        course: &Course,
        students: &[Student],
        folder: &Path,
    ) -> Outcome<Vec<Exercise>> {
        let write = |name: PathBuf, text: &str| {
            context.destination(&folder.join(&name), content(&name))?.write(text.as_bytes())
        };
        let (mut all, mut sheets) = (Vec::new(), Vec::new());
        for batch in students.chunks(BATCH) {
            for (student, paper) in batch.iter().zip(course.papers(batch, self.format)?) {
                write(self.file_of(student, "sheets"), &paper.sheet)?;
                write(self.file_of(student, "solutions"), &paper.solution)?;
                if let Some(challenge) =
                    paper.exercises.iter().find_map(|exercise| exercise.challenge.as_ref())
                {
                    write(self.file_of(student, "challenges"), &format!("{challenge}\n"))?;
                }
                sheets.push(paper.sheet);
                all.extend(paper.exercises);
            }
        }
        write(self.printable(), &exercises::for_printing(&sheets, self.format))?;
        write(ANSWERS.into(), &exercises::answers_csv(&all)?)?;
        Ok(all)
    }
}

/// Only the owner may read the answers and the solutions.
fn content(name: &Path) -> Content {
    let extension = ["csv", "html", "md", "tex"]
        .into_iter()
        .find(|known| name.extension().is_some_and(|own| own == *known));
    Content::Page {
        extension: extension.unwrap_or("txt"),
        is_private: name.starts_with("solutions") || name == Path::new(ANSWERS),
    }
}

fn warn_of_other_files(context: &Context, new: &NewSet) -> Outcome {
    let others = new.count_other_sheets();
    if others > 0 {
        context.warn(
            "older-files",
            format!(
                "sheets/ has {others} older files that are not part of the set, which are \
                     left as they are"
            ),
        )?;
    }
    Ok(())
}

fn warn_of_poor_tasks(context: &Context, all: &[Exercise]) -> Outcome {
    let all: Vec<_> = all.iter().filter(|exercise| Task::ALL.contains(&exercise.task)).collect();
    let keys: HashSet<_> = all.iter().map(|Exercise { task, n, e, .. }| (task, n, e)).collect();
    if keys.len() < all.len() {
        context.warn(
            "shared-keys",
            format!(
                "{} of the {} tasks use the same key as another student's task, because \
                     there are few keys of this size; a larger `--bits` avoids that",
                all.len() - keys.len(),
                all.len()
            ),
        )?;
    }
    let forgiving: Vec<_> =
        all.iter().filter(|exercise| exercise.hides_swapped_exponents()).collect();
    if let Some(first) = forgiving.first() {
        context.warn(
            "wrong-exponent-works",
            format!(
                "in {} of the {} tasks, the wrong exponent gives the right answer, as in \
                     the task {} of {}; `--edition 2` has no such tasks",
                forgiving.len(),
                all.len(),
                first.task.name(),
                first.id
            ),
        )?;
    }
    Ok(())
}
