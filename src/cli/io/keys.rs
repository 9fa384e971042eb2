//! Loading and saving keys for a command: passphrases, cautions, and hints that know the folder.

use super::context::Context;
use super::failure::{About, Failure, Outcome};
use super::input::{as_argument, name_of};
use super::output::Content;
use rsakit::keyfile::{self, Format, Job, KeyFile, Selected, Selection, WriteOptions};
use rsakit::{ErrorKind, PrivateKey, PublicKey};
use std::path::{Path, PathBuf};

impl Context {
    pub fn key_file(&self, path: &Path) -> Outcome<KeyFile> {
        let bytes =
            self.read_small(path, "key").map_err(|failure| explain_missing(path, failure))?;
        KeyFile::parse(&bytes).about(name_of(path))
    }

    pub fn unlock(&self, file: &mut KeyFile, path: &Path) -> Outcome {
        let passphrase = self.passphrase_for(
            &name_of(path),
            &file.locked_format().map_or(String::new(), |it| format!("{it} ")),
        )?;
        self.with_spinner("unlocking", || file.unlock(&passphrase)).about(name_of(path))
    }

    /// What `select` takes from the file, with all that it has to say.
    pub fn take_from<T>(
        &self,
        file: &mut KeyFile,
        path: &Path,
        select: impl Fn(&KeyFile) -> rsakit::Result<Selection<T>>,
    ) -> Outcome<T> {
        self.told(self.selection(file, path, self.may_prompt.get(), select)?, path)
    }

    /// A passphrase is asked for only if `select` needs one, but one that was given is always tried.
    pub fn selection<T>(
        &self,
        file: &mut KeyFile,
        path: &Path,
        may_prompt: bool,
        select: impl Fn(&KeyFile) -> rsakit::Result<Selection<T>>,
    ) -> Outcome<Selection<T>> {
        let is_needed = |it: &rsakit::Result<_>| {
            it.as_ref().is_err_and(|it| it.kind() == ErrorKind::PassphraseNeeded)
        };
        let mut selected = select(file);
        if file.is_locked()
            && ((may_prompt && is_needed(&selected)) || self.passphrase_source.heed().is_some())
        {
            let unlocked = self.unlock(file, path);
            selected = select(file);
            if is_needed(&selected) {
                unlocked?;
            }
        }
        let explained = |error: rsakit::Error| match (error.kind(), private_sibling(path)) {
            (ErrorKind::PrivateKeyNeeded, Some(sibling)) => {
                Failure::from(error).with_hint(format!(
                    "{} is in the same folder; try `-k {}`",
                    sibling.display(),
                    as_argument(&sibling)
                ))
            }
            (ErrorKind::PassphraseNeeded, _) => {
                Failure::from(error).with_hint("give its public half, or `--passphrase-file FILE`")
            }
            _ => error.into(),
        };
        selected.map_err(|error| explained(error).about(name_of(path)))
    }

    /// The keys of a selection, once its remarks have been made.
    pub fn told<T>(&self, selection: Selection<T>, path: &Path) -> Outcome<T> {
        let name = name_of(path);
        selection.warnings.iter().for_each(|warning| {
            self.warn(format!("{name}: {}", warning.replace("FILE", &as_argument(path))))
        });
        selection.notes.iter().for_each(|note| self.note(format!("{name}: {note}")));
        selection
            .cautions
            .iter()
            .try_for_each(|caution| self.caution(format!("{name}: {caution}")))?;
        Ok(selection.chosen)
    }

    pub fn apply_select(&self, file: &mut KeyFile) {
        file.choose(self.select.heed().map(String::as_str));
    }

    /// The one key in a file, and the file.
    pub fn key_in(&self, path: &Path, job: Job) -> Outcome<(Selected, KeyFile)> {
        let mut file = self.key_file(path)?;
        self.apply_select(&mut file);
        Ok((self.take_from(&mut file, path, |file| file.key_for(job))?, file))
    }

    pub fn key(&self, path: &Path, job: Job) -> Outcome<Selected> {
        Ok(self.key_in(path, job)?.0)
    }

    /// Needs a job that takes a private key.
    pub fn private_key(&self, path: &Path, job: Job) -> Outcome<PrivateKey> {
        Ok(self.key(path, job)?.private_key()?)
    }

    pub fn warn_if_short(&self, key: &PublicKey, path: &Path) {
        if let Err(why) = key.require_safe_size(false) {
            self.warn(format!("{}: {why}", name_of(path)));
        }
    }

    /// The library refuses a short key too, but cannot say which file it came from.
    pub fn require_safe(&self, key: &PublicKey, path: &Path) -> Outcome {
        key.require_safe_size(self.insecure()).about(name_of(path))
    }

    /// Writes the private half if there is one, and else the public half.
    pub fn write_key(
        &self,
        public: &PublicKey,
        private: Option<&PrivateKey>,
        form: &WriteOptions,
        path: &Path,
    ) -> Outcome {
        let destination = self.destination(path, Content::key(form, private.is_some()))?;
        if public.is_pss_only() && !matches!(form.format, Format::Pkcs8 | Format::Spki) {
            self.warn(format!("{} cannot record that the key is restricted to PSS", form.format));
        }
        let Some(private) = private else {
            return destination.write(&keyfile::write_public(public, form)?);
        };
        if form.passphrase.is_none() {
            self.caution_if_meant_to_protect()?;
        }
        destination.write(&keyfile::write_private(private, form)?)
    }
}

/// `alice.pem` for `alice.pub.pem`, and `id_rsa` for `id_rsa.pub`.
fn private_sibling(path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?.to_str()?;
    let guesses =
        [name.replace(".pub", ""), name.replace("public", "private"), name.replace(".crt", ".key")];
    guesses
        .into_iter()
        .map(|guess| path.with_file_name(guess))
        .find(|it| it != path && it.is_file())
}

fn explain_missing(path: &Path, failure: Failure) -> Failure {
    let given = path.to_string_lossy();
    if path.exists() {
        failure
    } else if ["BEGIN", "ssh-rsa ", "\"kty\"", "MII"].iter().any(|sign| given.contains(sign))
        && given.len() > 100
    {
        Failure::key_as_argument()
    } else if path.with_added_extension("pem").is_file() {
        failure.with_hint(format!(
            "give the whole file name: {given}.pem, or {given}.pub.pem for the public key"
        ))
    } else {
        failure
    }
}
