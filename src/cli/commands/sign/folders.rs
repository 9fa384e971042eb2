//! Signing a folder, through a list of its files.

use super::Sign;
use crate::commands::signed::{is_folder, list_path, read_failure, show_progress, signature_path};
use crate::commands::transfer::destination;
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::folders::{InputFolders, resolved};
use crate::io::input::is_dash;
use crate::io::output::{Content, commit_together};
use rsakit::folder;
use std::path::{Path, PathBuf};

const LIST: Content = Content::Page { extension: "sha256", is_private: false };

impl Sign {
    /// Writes the list and its signature, or neither. `sign` makes the signature of some bytes.
    pub(super) fn sign_folder(
        &self,
        context: &Context,
        folder: &Path,
        content: Content,
        sign: impl Fn(&[u8]) -> rsakit::Result<Vec<u8>>,
    ) -> Outcome {
        let list_path = list_path(folder)?;
        let signature_path = self.output.clone().unwrap_or(signature_path(&list_path));
        let list_destination = context.destination(&list_path, LIST)?;
        let signature_destination = destination(context, &signature_path, content)?;
        // An output that cannot be written, or options that cannot be used, fail before the long part.
        let (list_output, signature_output) =
            (list_destination.open()?, signature_destination.open()?);
        sign(&[])?;

        let listed = context.with_progress("signing", None, |bar| {
            folder::list(folder, |progress| show_progress(bar, "signing", progress))
        });
        let list = listed.map_err(|errors| {
            for error in errors {
                context.print_failure(&read_failure(error));
            }
            Failure::already_reported(2)
        })?;
        let signature = sign(&list)?;
        commit_together(vec![list_output.filled(&list)?, signature_output.filled(&signature)?])?;
        self.report(context, folder, &list_path);
        self.report(context, &list_path, &signature_path);
        Ok(())
    }

    /// An output inside one of the folders would change what has just been signed.
    pub(super) fn require_outputs_outside_folders(&self, files: &[&Path]) -> Outcome {
        let (folders, files): (Vec<&Path>, Vec<_>) = files.iter().partition(|file| is_folder(file));
        if folders.is_empty() {
            return Ok(());
        }
        // A folder that has no place for its list is refused when its turn comes.
        let lists: Vec<_> = folders.iter().filter_map(|folder| list_path(folder).ok()).collect();
        let signed = files.into_iter().chain(lists.iter().map(PathBuf::as_path));
        let signatures = signed.map(|file| self.output.clone().unwrap_or(signature_path(file)));
        let folders = InputFolders::new(folders);
        for output in lists.iter().cloned().chain(signatures) {
            if !is_dash(&output) && folders.holding(&resolved(&output)).is_some() {
                let message = "this is inside the folder that is signed, so writing it would change the folder";
                let hint =
                    "write to a file outside the folder; to sign a part of it too, do that first";
                return Err(Failure::new(message, hint).about(output.display()));
            }
        }
        Ok(())
    }
}
