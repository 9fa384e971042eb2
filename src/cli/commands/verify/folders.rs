//! Checking a folder against its signed list.

use super::Verify;
use super::report::{Verdict, count_failure, report};
use super::signers::Signers;
use crate::commands::signed::{list_path, read_failure, show_progress, signature_path};
use crate::io::batch::Tally;
use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome};
use crate::io::input::{name_of, name_or_pasted};
use crate::io::report::print;
use crate::system::terminal::escaped;
use rsakit::folder::{self, Change, Comparison, MAX_LIST_SIZE};
use serde_json::{Value, json};
use std::io::{Cursor, Read};
use std::path::Path;

impl Verify {
    /// Prints the verdict, counts each file of the folder in `tally`, and returns the JSON report.
    pub(super) fn verify_folder(
        &self,
        context: &Context,
        signers: &Signers,
        folder: &Path,
        tally: &mut Tally,
    ) -> Outcome<Value> {
        let name = name_of(folder);
        let (verdict, comparison) = match self.compare(context, signers, folder) {
            Ok(compared) => compared,
            Err(failure) => {
                count_failure(context, tally, &failure);
                return Ok(report(context, &name, Err(&failure)));
            }
        };
        let is_match = comparison.is_match();
        let Comparison { unchanged, differences, unreadable, .. } = comparison;
        (0..unchanged).for_each(|_| tally.add(context, Ok(())));
        let changed = differences.iter().map(|difference| difference.to_error(folder).into());
        let mut first_failure = None;
        for failure in changed.chain(unreadable.into_iter().map(read_failure)) {
            count_failure(context, tally, &failure);
            first_failure.get_or_insert(failure);
        }
        if !self.json {
            if is_match {
                print(escaped(verdict.line(&name, self.names_signers())))?;
            }
            return Ok(Value::Null);
        }
        let outcome = first_failure.as_ref().map_or_else(|| Ok(verdict.as_json()), Err);
        let mut report = report(context, &name, outcome);
        report["unchanged"] = json!(unchanged);
        for change in [Change::Changed, Change::Missing, Change::Added] {
            let files = differences.iter().filter(|difference| difference.change == change);
            report[change.name()] = files.map(|difference| difference.name.as_str()).collect();
        }
        Ok(report)
    }

    /// The list is read once, so the bytes that are used are those whose signature was checked.
    fn compare(
        &self,
        context: &Context,
        signers: &Signers,
        folder: &Path,
    ) -> Outcome<(Verdict, Comparison)> {
        let list_path = list_path(folder)?;
        let list_name = name_of(&list_path);
        let list = read_list(context, &list_path)?;
        let signature_path = self.signature.clone().unwrap_or(signature_path(&list_path));
        let signature = context.read_small_or_pasted(&signature_path, "signature")?;
        let signature_name = name_or_pasted(&signature_path, "signature");
        let message = self
            .check(signers, Cursor::new(&list), &signature, &self.options(context)?)
            .map_err(|error| super::rejection(error, &list_name, &signature_name))?;
        let verdict = Verdict::of(context, signers, &message)?;
        let comparison = context.with_progress("verifying", None, |bar| {
            folder::compare(folder, &list, |progress| show_progress(bar, "verifying", progress))
        });
        Ok((verdict, comparison.about(list_name)?))
    }
}

fn read_list(context: &Context, path: &Path) -> Outcome<Vec<u8>> {
    let input = &context.open(path).map_err(|failure| match path.exists() {
        true => failure,
        false => failure.with_hint(
            "a folder is checked against the list that `rsakit sign FOLDER` wrote; put the list and \
             its signature beside the folder, or name each file that has a signature of its own",
        ),
    })?;
    let limit = MAX_LIST_SIZE as u64;
    if input.length.is_none_or(|length| length > limit) {
        let message = "a list must be a regular file of at most 1 GiB";
        return Err(
            Failure::new(message, "check that this is the folder's list").about(&input.name)
        );
    }
    let mut list = Vec::with_capacity(input.length.unwrap_or(0) as usize + 1);
    input
        .take(limit)
        .read_to_end(&mut list)
        .map_err(|cause| Failure::reading(&input.name, &cause))?;
    Ok(list)
}
