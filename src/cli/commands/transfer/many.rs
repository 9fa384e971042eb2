//! A run with `--output-dir`: many files on all cores, where one that fails stops no other.

use super::plan::{Entry, Kind, Plan};
use super::{Task, failure};
use crate::io::batch::{Batch, Tally};
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::{Stream, name_of};
use crate::io::output::{Content, Destination, Output, TreeFile, create_folder, create_subfolder};
use indicatif::ProgressBar;
use rsakit::diagnostic::{Diagnostic, Level};
use rsakit::{ErrorKind, stream};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// A message names at most this many older files.
const MAX_NAMED: usize = 10;

/// A file whose output has been checked.
struct Job<'a> {
    entry: &'a Entry,
    target: Target,
}

enum Target {
    OfArgument(Box<Destination>),
    InTree(TreeFile),
}

pub fn run<W>(context: &Context, arguments: &[PathBuf], folder: &Path, task: &Task<W>) -> Outcome
where
    W: Fn(&mut dyn Stream, &mut Output) -> rsakit::Result<Vec<Diagnostic>> + Sync,
{
    let mut plan = Plan::new(context, arguments, folder, task.rename)?;
    check_older_files(context, &plan.older_files(folder), task.content)?;
    create_folder(folder, task.content)?;
    let mut tally = Tally::default();
    for failure in std::mem::take(&mut plan.left_out) {
        tally.add(context, Err(failure));
    }
    let jobs = prepare(context, &plan, folder, task.content, &mut tally);
    let output_of = |job: &Job| folder.join(plan.output_of(job.entry));
    let length = jobs.iter().map(|job| job.entry.length).sum();
    let is_strict = context.is_strict;
    let outcomes = context.with_batch(|batch| {
        context.with_file_progress(task.label, jobs.len(), length, |progress| {
            stream::for_each(&jobs, |job| {
                let outcome = job.run(batch, &output_of(job), task, &progress.bar, is_strict);
                progress.finish_file();
                outcome
            })
        })
    });
    for (job, outcome) in jobs.iter().zip(outcomes) {
        let name = name_of(&job.entry.input);
        let print = |diagnostic: Diagnostic| context.print_diagnostic(diagnostic.in_source(&name));
        let outcome = outcome.and_then(|diagnostics| diagnostics.into_iter().try_for_each(print));
        if outcome.is_ok() {
            context.report_file(&job.entry.input, output_of(job));
        }
        tally.add(context, outcome);
    }
    tally.finish(context)
}

/// In an encrypted tree, older files would pass for part of the new one, and a recipient who was
/// removed could still read them. Beside decrypted files they give nobody access.
fn check_older_files(context: &Context, files: &[PathBuf], content: Content) -> Outcome {
    if files.is_empty() {
        return Ok(());
    }
    let named: Vec<_> = files.iter().take(MAX_NAMED).map(|file| name_of(file)).collect();
    let mut list = named.join(", ");
    if files.len() > named.len() {
        list += &format!(" and {} more", files.len() - named.len());
    }
    if matches!(content, Content::Plaintext) {
        let message = format!("the output tree holds older files, which stay as they are: {list}");
        return context.warn("older-files", message);
    }
    Err(Failure::new(
        format!(
            "the output tree holds older files that this run would not replace, so whoever can \
             read them now still could: {list}"
        ),
        "give `--output-dir` a new folder, or move those files out of this one",
    ))
}

/// Creates the folders, and checks every output before any is written.
fn prepare<'a>(
    context: &Context,
    plan: &'a Plan,
    folder: &Path,
    content: Content,
    tally: &mut Tally,
) -> Vec<Job<'a>> {
    let mut jobs = Vec::with_capacity(plan.entries.len());
    let mut failed_folders = HashSet::new();
    for entry in &plan.entries {
        let output = folder.join(plan.output_of(entry));
        let target = match entry.kind {
            _ if output.parent().is_some_and(|parent| failed_folders.contains(parent)) => {
                Err(Failure::new(
                    "left out, because its output folder could not be created",
                    "fix the error about that folder, and run the command again",
                )
                .about(entry.input.display()))
            }
            Kind::Argument => context
                .destination(&output, content)
                .map(|destination| Some(Target::OfArgument(destination.into()))),
            Kind::File => context.tree_file(&output).map(|file| Some(Target::InTree(file))),
            Kind::Folder => create_subfolder(&output, content).map(|()| None),
        };
        match target {
            Ok(target) => jobs.extend(target.map(|target| Job { entry, target })),
            Err(failure) => {
                tally.add(context, Err(failure));
                if entry.kind == Kind::Folder {
                    failed_folders.insert(output);
                }
            }
        }
    }
    jobs
}

impl Job<'_> {
    /// Returns what the user should be told. Under `--strict`, a warning leaves no output.
    fn run<W>(
        &self,
        batch: &Batch,
        output: &Path,
        task: &Task<W>,
        bar: &ProgressBar,
        is_strict: bool,
    ) -> Outcome<Vec<Diagnostic>>
    where
        W: Fn(&mut dyn Stream, &mut Output) -> rsakit::Result<Vec<Diagnostic>>,
    {
        let (file, name) = (&self.entry.input, name_of(&self.entry.input));
        let unreadable = |cause| Failure::reading(&name, &cause);
        let (mut input, mut output) = match &self.target {
            Target::OfArgument(destination) => {
                (batch.open(file).map_err(unreadable)?, destination.open()?)
            }
            Target::InTree(target) => {
                (batch.open_in_tree(file).map_err(unreadable)?, target.open(output, task.content)?)
            }
        };
        let result = (task.work)(&mut bar.wrap_read(&mut input), &mut output);
        let diagnostics = result.map_err(|error| match self.target {
            Target::OfArgument(_) => failure(error, file, &name, &output).about(&name),
            Target::InTree(_) if error.kind() == ErrorKind::NotAge => {
                let hint = "move it out of the folder, which should hold only age files";
                Failure::streaming(error, &name, &output.name).with_hint(hint).about(&name)
            }
            // A key in a tree is data, and does not lack its `-k`.
            Target::InTree(_) => Failure::streaming(error, &name, &output.name).about(&name),
        })?;
        let has_warning = diagnostics.iter().any(|diagnostic| diagnostic.level > Level::Note);
        if !(is_strict && has_warning) {
            output.commit()?;
        }
        Ok(diagnostics)
    }
}
