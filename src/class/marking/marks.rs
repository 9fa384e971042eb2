//! From a set and all that was handed in, to a mark for each task of each student.

use super::class_checks;
use super::findings::{File, Findings};
use super::folder::{HandedFile, Owners};
use super::real_keys::Lab;
use super::slips::{self, Copied, Mark};
use super::submitted::{self, Submitted};
use crate::class::set::course::{Exercise, Task};
use crate::class::tables::cells::{self, visible};
use crate::class::tables::ids::Students;
use crate::diagnostic::{Advice, Setting};
use crate::math::mistake;
use crate::runtime::threads;
use crate::text::quoted;
use crate::{ErrorKind, PrivateKey, Result};
use num_traits::Zero;
use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use strum::IntoStaticStr;

/// No student needs more, and each file takes time.
const MAX_FILES: usize = 32;

/// One row of the marks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Marked {
    /// The student's id, as it is on the roster.
    pub id: String,
    /// The task's name.
    pub task: String,
    /// The answer as it was handed in, or the name of its file.
    pub answer: String,
    /// The verdict.
    pub mark: Mark,
    /// A likely mistake, or another explanation. It may be empty.
    pub comment: String,
    pub(crate) copied: Option<Copied>,
}

/// Which of several answers to one task counts. Their order is that of the rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Attempt {
    /// The last.
    #[default]
    Last,
    /// The first.
    First,
    /// The one with the best mark.
    Best,
}

/// All that was handed in, and how it is to be marked.
#[derive(Default)]
#[non_exhaustive]
pub struct Marking {
    /// The answers from CSV files.
    pub answers: Vec<Submitted>,
    /// The files from a download of submissions.
    pub files: Vec<HandedFile>,
    /// Which answer counts.
    pub attempt: Attempt,
    /// The key that students encrypted to.
    pub instructor: Option<PrivateKey>,
    /// The id of the only student to mark. Every file is then theirs.
    pub student: Option<String>,
}

/// [`Marking::run`], for answers alone. The last attempt counts.
///
/// # Errors
///
/// As for [`Marking::run`].
pub fn mark(exercises: &[Exercise], submitted: &[Submitted]) -> Result<Vec<Marked>> {
    Marking { answers: submitted.into(), ..Default::default() }.run(exercises, &|_| {})
}

/// What one student's files gave.
#[derive(Default)]
struct Handed {
    findings: Findings,
    answers: Vec<Submitted>,
}

impl Marking {
    /// A mark for each exercise, in order. Then follows [`Mark::Unknown`] for each row that matches none, and for
    /// each file that belongs to no student or to several. `progress` is given the fraction that is done.
    ///
    /// # Errors
    ///
    /// If files are to be decrypted, and the instructor's key is missing or is not the one on the sheets.
    /// Also if [`Self::student`] is not in the set. Nothing that a student hands in is an error.
    pub fn run(&self, set: &[Exercise], progress: &(dyn Fn(f64) + Sync)) -> Result<Vec<Marked>> {
        let students = Students::new(set.iter().map(|exercise| exercise.id.as_str()));
        let lab = self.lab(set)?;
        let only = self.only_student(&students)?;
        let (files, mut unmatched) = self.files_by_student(&students, only);

        // Reading a student's files takes about a tenth as long as checking their key.
        let done = AtomicUsize::new(0);
        let advance = |steps| {
            progress((done.fetch_add(steps, Relaxed) + steps) as f64 / (10 * files.len()) as f64)
        };
        let challenges: HashMap<_, _> =
            lab.challenges.iter().map(|(&text, &id)| (id, text)).collect();
        let has_numbers = set.iter().any(|exercise| !exercise.task.uses_real_keys());
        let handed =
            threads::map(&files.iter().zip(&students.ids).collect::<Vec<_>>(), |&(files, id)| {
                advance(1);
                threads::at_most(1, || {
                    read_files(files, id, &lab, challenges.get(id).copied(), has_numbers)
                })
            });
        let (mut findings, answers): (Vec<_>, Vec<_>) =
            handed.into_iter().map(|handed| (handed.findings, handed.answers)).unzip();
        if lab.tasks.contains(&Task::Keygen) && !self.files.is_empty() {
            class_checks::check_keys(&mut findings, &students.ids, &|keys| advance(9 * keys))?;
        }
        class_checks::name_copies(&mut findings, &students.ids);

        let mut attempts = HashMap::<_, Vec<&str>>::new();
        for exercise in set.iter().filter(|exercise| !exercise.task.uses_real_keys()) {
            attempts.insert((students.find(&exercise.id), Some(exercise.task)), Vec::new());
        }
        for row in self.answers.iter().chain(answers.iter().flatten()).filter(|row| !row.is_blank())
        {
            match attempts.get_mut(&(students.find(&row.id), Task::named(&row.task))) {
                Some(all) => all.push(&row.answer),
                None => unmatched.push(unknown(
                    &row.id,
                    &row.task,
                    &row.answer,
                    format!("{}: the set has no such id and task", row.place),
                )),
            }
        }
        let is_wanted =
            |exercise: &&Exercise| only.is_none() || students.find(&exercise.id) == only;
        let marked = threads::map(&set.iter().filter(is_wanted).collect::<Vec<_>>(), |exercise| {
            let student = students.find(&exercise.id);
            let findings = &findings[student.unwrap_or_default()];
            let answers_of = |student| {
                attempts.get(&(student, Some(exercise.task))).map_or(&[][..], Vec::as_slice)
            };
            let mut marked = self.mark_one(exercise, answers_of(student), findings);
            // A spreadsheet may have moved the answer of 007 to the student 7.
            let lookalikes = students.lookalikes(&exercise.id);
            let answering = lookalikes.iter().filter(|&&one| !answers_of(Some(one)).is_empty());
            let may_be_mixed_up =
                only.is_none() && (1..lookalikes.len()).contains(&answering.count());
            if marked.mark != Mark::Right && may_be_mixed_up {
                marked.mark = Mark::Review;
                marked.comment = "a spreadsheet may have mixed up two ids that look alike".into();
            }
            marked
        });
        Ok([marked, unmatched].concat())
    }

    fn only_student(&self, students: &Students) -> Result<Option<usize>> {
        let find = |id: &String| {
            students.find(id).ok_or_else(|| {
                mistake(
                    format!("the set has no student with the id {}", quoted(id)),
                    "give an id from the first column of the set's answers.csv",
                )
            })
        };
        self.student.as_ref().map(find).transpose()
    }

    fn lab<'a>(&'a self, set: &'a [Exercise]) -> Result<Lab<'a>> {
        let real = || set.iter().filter(|exercise| exercise.task.uses_real_keys());
        let mut tasks: Vec<_> = real().map(|exercise| exercise.task).collect();
        tasks.sort();
        tasks.dedup();
        let instructor_modulus = real()
            .find(|exercise| !exercise.n.is_zero())
            .map(|exercise| exercise.n.magnitude().clone());
        match &self.instructor {
            _ if !tasks.contains(&Task::EncryptFile) || self.files.is_empty() => {}
            None => {
                return Err(mistake(
                    "marking the task \"encrypt-file\" needs your private key",
                    Advice::give(&[Setting::KEY]),
                ));
            }
            Some(key) if Some(key.public_key().n()) != instructor_modulus => {
                return Err(ErrorKind::InvalidInput
                    .because("this is not the key that the sheets tell students to encrypt to")
                    .with_hint("give the private half of the key with which the set was made"));
            }
            Some(_) => {}
        }
        let challenges = real()
            .filter_map(|exercise| Some((exercise.challenge.as_deref()?, exercise.id.as_str())))
            .collect();
        Ok(Lab { instructor_modulus, instructor: self.instructor.as_ref(), challenges, tasks })
    }

    /// The files of each student, and a row for each file that has no single owner.
    fn files_by_student(
        &self,
        students: &Students,
        only: Option<usize>,
    ) -> (Vec<Vec<HandedFile>>, Vec<Marked>) {
        let mut by_student = vec![Vec::new(); students.ids.len()];
        let mut unmatched = Vec::new();
        if let Some(student) = only {
            by_student[student].clone_from(&self.files);
            return (by_student, unmatched);
        }
        let finder = Owners::new(students);
        for file in &self.files {
            let owners = finder.of(&file.name);
            let ids: Vec<_> = owners.iter().map(|&student| students.ids[student]).collect();
            let mut file = file.clone();
            if ids.len() != 1 {
                let reason = if ids.is_empty() {
                    "has no student's id in its path".into()
                } else {
                    format!(
                        "has several ids in its path, {}, so it was not used",
                        ids.join(" and ")
                    )
                };
                unmatched.push(unknown("", "", &file.name, format!("this file {reason}")));
                file.source = Err(reason);
            }
            // In a student's folder, a file that names someone else must not touch that other student's row.
            let outermost = file
                .name
                .split(['/', '\\'])
                .map(|part| finder.of(part))
                .find(|found| !found.is_empty());
            let affected = outermost.filter(|_| owners.len() > 1).unwrap_or(owners);
            affected.into_iter().for_each(|student| by_student[student].push(file.clone()));
        }
        (by_student, unmatched)
    }

    fn mark_one(&self, exercise: &Exercise, answers: &[&str], findings: &Findings) -> Marked {
        let row = |answer: &str, mark, comment: &str| Marked {
            id: exercise.id.clone(),
            task: exercise.task.name().into(),
            answer: answer.into(),
            mark,
            comment: comment.into(),
            copied: None,
        };
        let mut judged = answers.iter().map(|answer| (answer, slips::judge(exercise, answer)));
        let counted = match self.attempt {
            Attempt::Last => judged.next_back(),
            Attempt::First => judged.next(),
            Attempt::Best => judged.max_by_key(|(_, (mark, _))| mark.rank()),
        };
        let problems = findings.problems[..findings.problems.len().min(3)].join("; ");
        let finding = findings.by_task.get(&exercise.task);
        match (counted, finding) {
            (Some((answer, (mark, comment))), _) => row(answer, mark, comment),
            // A private key may be in a file that was not read.
            (_, Some(found)) if found.mark == Mark::Right && exercise.task == Task::Keygen => {
                row(&found.file_name, found.mark, &problems)
            }
            (_, Some(found)) if found.mark != Mark::Missing || findings.problems.is_empty() => {
                Marked {
                    copied: found.copied.clone(),
                    ..row(&found.file_name, found.mark, &found.comment)
                }
            }
            _ if findings.problems.is_empty() => {
                row("", Mark::Missing, &findings.unrecognised.join("; "))
            }
            // The answer may be in one of the files that could not be used.
            _ => row("", Mark::Review, &problems),
        }
    }
}

fn unknown(id: &str, task: &str, answer: &str, comment: String) -> Marked {
    Marked {
        id: id.into(),
        task: task.into(),
        answer: answer.into(),
        mark: Mark::Unknown,
        comment,
        copied: None,
    }
}

/// `has_numbers` says whether the set has tasks that are answered in a CSV file.
fn read_files(
    handed: &[HandedFile],
    id: &str,
    lab: &Lab,
    challenge: Option<&str>,
    has_numbers: bool,
) -> Handed {
    let mut problems = Vec::new();
    if handed.len() > MAX_FILES {
        // A mark from some of the files could be wrong, so none is read.
        problems.push(format!("{} files are more than the limit of {MAX_FILES}", handed.len()));
        return Handed { findings: Findings { problems, ..Default::default() }, answers: vec![] };
    }
    let mut files = Vec::new();
    for file in handed {
        match file.read() {
            Ok(bytes) => files.push(File { name: file.short_name(), bytes }),
            Err(problem) => problems.push(problem),
        }
    }
    let mut tables = Vec::new();
    let student = Students::new([id]);
    for file in files.iter().filter(|_| has_numbers) {
        // A student's file can answer only for that student.
        let is_own = |row: &Submitted| student.find(&row.id).is_some();
        match submitted::read(&[], &student, &file.name, &file.bytes, None, Some(id)) {
            Ok(Some(rows)) if rows.iter().all(is_own) => tables.push(rows),
            Ok(Some(rows)) => {
                problems
                    .push(format!("{} has rows with another id, which were not used", file.name));
                tables.push(rows.into_iter().filter(is_own).collect());
            }
            Ok(None) if challenge.is_some() => {}
            Ok(None) => problems.push(format!("{} is not a table of answers", file.name)),
            Err(error) => problems.push(format!("{}: {error}", file.name)),
        }
    }
    let disputed = disputed_tasks(&tables);
    problems.extend(
        disputed.iter().map(|task| format!("two files give different answers to {}", task.name())),
    );
    let is_agreed =
        |row: &Submitted| Task::named(&row.task).is_none_or(|task| !disputed.contains(&task));
    let answers = tables.into_iter().flatten().filter(is_agreed).collect();
    let mut findings =
        challenge.map_or_else(Findings::default, |challenge| lab.judge(challenge, &files));
    findings.problems.extend(problems);
    Handed { findings, answers }
}

/// The tasks on which a student's tables disagree. The order of file names does not say which is the later.
fn disputed_tasks(tables: &[Vec<Submitted>]) -> Vec<Task> {
    let is_disputed = |&task: &Task| {
        let is_answer = |row: &&Submitted| !row.is_blank() && Task::named(&row.task) == Some(task);
        let last_answers = tables.iter().filter_map(|rows| rows.iter().rfind(is_answer));
        last_answers.map(|row| &row.answer).collect::<HashSet<_>>().len() > 1
    };
    Task::with_numbers().filter(is_disputed).collect()
}

/// The marks, with the columns `id,task,answer,mark,comment`. Control characters are written as escapes.
///
/// # Errors
///
/// Only if the CSV writer fails, which is not expected, since it writes to memory.
pub fn marks_csv(marks: &[Marked]) -> Result<String> {
    let row = |marked: &Marked| {
        [&*marked.id, &marked.task, &marked.answer, marked.mark.name(), &marked.comment]
            .map(visible)
    };
    cells::written(["id", "task", "answer", "mark", "comment"], marks.iter().map(row))
}
