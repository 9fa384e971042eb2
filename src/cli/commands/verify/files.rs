//! Checking each of several files against its own signature, on all threads.

use super::Verify;
use super::report::{Verdict, count_failure, report};
use super::signers::Signers;
use crate::commands::signed::{is_folder, signature_path};
use crate::io::batch::Tally;
use crate::io::context::Context;
use crate::io::failure::{Outcome, worst_of};
use crate::io::input::{TEXT, is_dash, name_of};
use crate::io::report::{print, print_json};
use crate::system::terminal::escaped;
use indicatif::{HumanBytes, ProgressBar};
use rsakit::internal::cms::VerifiedMessage;
use rsakit::internal::keyfile::MAX_SIZE;
use rsakit::internal::signature::{VerifyOptions, on_all_threads};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// So many files are checked before their verdicts are printed.
const GROUP: usize = 1024;

impl Verify {
    /// A file that fails does not stop the others. The verdicts are in the order of `files`.
    pub(super) fn verify_files(
        &self,
        context: &Context,
        signers: &Signers,
        files: &[&Path],
    ) -> Outcome {
        let options = self.options(context)?;
        let mut tally = Tally::default();
        let mut exit_code = None;
        let mut reports = Vec::new();
        let mut is_batch = files.len() > 1;
        for group in files.chunks(GROUP) {
            let checked = context.with_progress("verifying", None, |bar| {
                on_all_threads(group, |file| {
                    (files.len() > 1).then(|| self.check_regular(signers, file, &options, bar))?
                })
            });
            for (file, checked) in group.iter().zip(checked) {
                context.for_one_file(|| -> Outcome {
                    if checked.is_none() && is_folder(file) {
                        is_batch = true;
                        reports.push(self.verify_folder(context, signers, file, &mut tally)?);
                        return Ok(());
                    }
                    let name = self.name_of_message(file);
                    let outcome = checked
                        .unwrap_or_else(|| self.verify(context, signers, file))
                        .and_then(|message| Verdict::of(context, signers, &message));
                    match &outcome {
                        Ok(_) => tally.add(context, Ok(())),
                        Err(failure) if !is_batch => {
                            exit_code = Some(context.print_failure(failure))
                        }
                        Err(failure) => count_failure(context, &mut tally, failure),
                    }
                    if self.json {
                        reports.push(report(
                            context,
                            &name,
                            outcome.as_ref().map(Verdict::as_json),
                        ));
                    } else if let Ok(verdict) = outcome {
                        print(escaped(verdict.line(&name, self.names_signers())))?;
                    }
                    Ok(())
                })?;
            }
        }
        if self.json {
            print_json(&reports.into())?;
        }
        if is_batch { tally.finish(context) } else { worst_of(exit_code) }
    }

    /// None unless the file and its signature are regular files that can be opened. Any other input
    /// needs [`Self::verify`], which knows about pipes and words the errors.
    fn check_regular(
        &self,
        signers: &Signers,
        file: &Path,
        options: &VerifyOptions,
        bar: &ProgressBar,
    ) -> Option<Outcome<VerifiedMessage>> {
        let signature_path = signature_path(file);
        let (signature_file, length) = open_regular(&signature_path)?;
        if length > MAX_SIZE as u64 {
            return None;
        }
        let mut signature = vec![0; length as usize];
        (&signature_file).read_exact(&mut signature).ok()?;
        drop(signature_file);
        let (content, length) = open_regular(file)?;
        if !bar.is_hidden() {
            bar.set_message(format!(
                "verifying {}, {}",
                escaped(file.display()),
                HumanBytes(length)
            ));
        }
        let outcome = self.check(signers, content, &signature, options);
        Some(
            outcome.map_err(|error| {
                super::rejection(error, &name_of(file), &name_of(&signature_path))
            }),
        )
    }

    fn name_of_message(&self, file: &Path) -> String {
        match (&self.digest, &self.text) {
            (Some(_), _) => "the digest".into(),
            (_, Some(_)) => TEXT.into(),
            _ => name_of(file),
        }
    }
}

/// The file and its length. It is looked at first, because opening a named pipe would wait.
fn open_regular(path: &Path) -> Option<(File, u64)> {
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file() && !is_dash(path))?;
    Some((File::open(path).ok()?, metadata.len()))
}
