//! The signatures that are more than one RSA block over a digest: CMS, tokens and recoverable blocks.

use super::Sign;
use crate::commands::signed::{beside, is_folder};
use crate::commands::transfer::{destination, is_taken_as_it_comes};
use crate::io::batch::Tally;
use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome};
use crate::io::input::Input;
use crate::io::output::{Content, Output};
use rsakit::PrivateKey;
use rsakit::internal::keyring::{Job, Keyring, Selected};
use rsakit::internal::message::{self, CmsRequest, OutputKind, jws};
use rsakit::internal::{cms, signature};
use std::io::Read;
use std::path::Path;

impl Sign {
    /// The signing key, and the keyring that may hold its certificates.
    fn key_in_keyring(&self, context: &Context) -> Outcome<(Keyring, Selected)> {
        let mut keyring = context.keyring(&[&self.key])?;
        context.apply_select(&mut keyring);
        let selected =
            context.unlock_and(&mut keyring, Job::Sign, |keyring| keyring.key_for(Job::Sign))?;
        context.report_keys(std::slice::from_ref(&selected));
        Ok((keyring, selected))
    }

    pub(super) fn sign_cms(&self, context: &Context, files: &[&Path]) -> Outcome {
        let (keyring, selected) = self.key_in_keyring(context)?;
        let mut request = CmsRequest::default();
        request.signature =
            context.print_diagnostics(selected.sign_options(&self.request(context)?, None))?;
        request.certificates = context.certificates(&self.certificates)?;
        request.is_attached = self.attached;
        request.armor = self.wants_text();
        let content = Content::Cms { is_armored: request.armor };
        let sign_list = |list: &[u8]| {
            let mut signature = Vec::new();
            message::sign_cms(&keyring, &selected, &request, list, None, &mut signature)?;
            Ok(signature)
        };
        let sign_folder = |folder: &Path| match self.attached {
            true => Err(cannot_carry(folder)),
            false => self.sign_folder(context, folder, content, sign_list),
        };
        self.for_each_file(
            context,
            files,
            request.output_kind(),
            content,
            sign_folder,
            |file, input, output| {
                if self.attached {
                    cms::require_size(input.length.unwrap_or(0)).about(&input.name)?;
                }
                let length = input.length.filter(|_| !is_taken_as_it_comes(file));
                let signed =
                    context.with_progress(input.progress_label("signing"), input.length, |bar| {
                        let content = bar.wrap_read(input);
                        message::sign_cms(
                            &keyring,
                            &selected,
                            &request,
                            content,
                            length,
                            &mut *output,
                        )
                    });
                signed.map_err(|error| Failure::streaming(error, &input.name, &output.name))
            },
        )
    }

    pub(super) fn sign_recoverable(
        &self,
        context: &Context,
        key: &PrivateKey,
        files: &[&Path],
    ) -> Outcome {
        self.for_each_file(
            context,
            files,
            OutputKind::Signature,
            Content::Signature(self.encoding()),
            |folder| Err(cannot_carry(folder)),
            |_, input, output| {
                // One block's worth is enough to see that a message does not fit.
                let mut message = Vec::new();
                let limit = key.public_key().size() as u64;
                input
                    .take(limit)
                    .read_to_end(&mut message)
                    .map_err(|cause| Failure::reading(&input.name, &cause))?;
                let block = signature::sign_recoverable(key, &message, context.insecure())
                    .about(&input.name)?;
                std::io::Write::write_all(output, &self.encoding().encode(&block))
                    .map_err(|cause| Failure::writing(&output.name, &cause))
            },
        )
    }

    pub(super) fn sign_token(&self, context: &Context, path: &Path) -> Outcome {
        let (keyring, key) = self.key_in_keyring(context)?;
        let payload = context.read_small(path, "payload")?;
        let options = context.print_diagnostics(key.sign_options(&self.request(context)?, None))?;
        let mut header = jws::Header::default();
        header.key_id = self.kid.clone();
        header.certificates = context.certificates(&self.certificates)?;
        header.members = self.headers.clone();
        let token = message::sign_token(&keyring, &key, &payload, header, &options)?;
        let output = self.output.as_deref().unwrap_or(Path::new("-"));
        context.destination(output, Content::Token)?.write(format!("{token}\n").as_bytes())?;
        self.report(context, path, output);
        Ok(())
    }

    /// Writes one output for each file. A file that fails does not stop the others.
    fn for_each_file(
        &self,
        context: &Context,
        files: &[&Path],
        kind: OutputKind,
        content: Content,
        sign_folder: impl Fn(&Path) -> Outcome,
        work: impl Fn(&Path, &Input, &mut Output) -> Outcome,
    ) -> Outcome {
        let sign_one = |file: &Path| {
            if is_folder(file) {
                return sign_folder(file);
            }
            let input = context.open_message(self.text.as_deref(), file)?;
            let path = self.output.clone().unwrap_or(beside(file, kind));
            let mut destination = destination(context, &path, content)?;
            if self.attached || self.recoverable {
                destination = destination.no_more_readable_than(&input);
            }
            let mut output = destination.open()?;
            work(file, &input, &mut output)?;
            output.commit()?;
            self.report(context, file, &path);
            Ok(())
        };
        if let [file] = files {
            return sign_one(file);
        }
        // No output may replace a file that is still to be signed.
        files.iter().try_for_each(|file| context.reserve(file))?;
        let mut tally = Tally::default();
        for file in files {
            tally.add(context, sign_one(file));
        }
        tally.finish(context)
    }
}

fn cannot_carry(folder: &Path) -> Failure {
    Failure::new(
        "this is a folder, which cannot be put inside its signature",
        "leave out `--attached` or `--recoverable`, or pack the folder with `tar` first",
    )
    .about(folder.display())
}
