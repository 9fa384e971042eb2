//! Handing key files to the library's keyring, which decides what is used.

use super::context::Context;
use super::failure::{Failure, NO_TERMINAL, Outcome};
use super::input::{as_argument, is_dash, name_of};
use crate::system::platform::FileId;
use rsakit::internal::keyfile;
use rsakit::internal::keyring::{Job, Keyring, Selected, Selection, Source};
use rsakit::{ErrorKind, PrivateKey, PublicKey};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use zeroize::Zeroizing;

impl Context {
    /// The one key for a job, from these files and folders.
    pub fn key(&self, paths: &[impl AsRef<Path>], job: Job) -> Outcome<Selected> {
        let mut keyring = self.keyring_for(paths, job)?;
        self.apply_select(&mut keyring);
        self.unlock_and(&mut keyring, job, |keyring| keyring.key_for(job))
    }

    /// Every key for a job, from these files and folders.
    pub fn keys(&self, paths: &[impl AsRef<Path>], job: Job) -> Outcome<Vec<Selected>> {
        let mut keyring = self.keyring_for(paths, job)?;
        self.apply_select(&mut keyring);
        self.unlock_and(&mut keyring, job, |keyring| keyring.keys_for(job))
    }

    /// The keyring of a job that gives nobody access, and so need not look into subfolders.
    pub fn keyring(&self, paths: &[impl AsRef<Path>]) -> Outcome<Keyring> {
        self.keyring_for(paths, Job::All)
    }

    pub fn keyring_for(&self, paths: &[impl AsRef<Path>], job: Job) -> Outcome<Keyring> {
        let mut keyring = Keyring::new();
        for path in paths.iter().map(AsRef::as_ref) {
            if is_dash(path) || !path.is_dir() {
                keyring.add(self.named_source(path)?);
                continue;
            }
            let (subfolders, files): (_, Vec<_>) =
                paths_in(path)?.into_iter().partition(|path| path.is_dir());
            for file in &files {
                keyring.add(self.source_in_folder(path, file));
            }
            if job.grants_trust() {
                for file in files_below(path, subfolders)? {
                    keyring.add(self.source(path, &file, Source::in_subfolder));
                }
            }
        }
        Ok(keyring)
    }

    pub fn named_source(&self, path: &Path) -> Outcome<Source> {
        let input = self.open(path).map_err(|failure| explain_missing(path, failure))?;
        let bytes =
            read_key_bytes(&input).map_err(|cause| Failure::reading(&input.name, &cause))?;
        Ok(Source::named(&name_of(path), &bytes))
    }

    pub fn source_in_folder(&self, folder: &Path, path: &Path) -> Source {
        self.source(folder, path, Source::in_folder)
    }

    fn source(&self, folder: &Path, path: &Path, read: fn(&str, &str, &[u8]) -> Source) -> Source {
        let folder = folder.display().to_string();
        let name = path.display().to_string();
        self.inputs.borrow_mut().extend(FileId::of_path(path));
        match std::fs::File::open(path).and_then(read_key_bytes) {
            Ok(bytes) => read(&folder, &name, &bytes),
            Err(cause) => Source::unreadable(&folder, &name, cause),
        }
    }

    /// For a command that works on one file, and not on a folder.
    pub fn key_file(&self, path: &Path) -> Outcome<Keyring> {
        let bytes =
            self.read_small(path, "key").map_err(|failure| explain_missing(path, failure))?;
        Ok(Keyring::of_file(&name_of(path), &bytes)?)
    }

    /// The one key in `file`.
    pub fn key_in(&self, file: &mut Keyring, job: Job) -> Outcome<Selected> {
        self.apply_select(file);
        self.unlock_and(file, job, |keyring| keyring.key_for(job))
    }

    /// Passes the value of `--select` to the keyring.
    pub fn apply_select(&self, keyring: &mut Keyring) {
        keyring.choose(self.select.mark_used().map(String::as_str));
    }

    /// For a command with several keyrings. It must call [`Self::require_selected`] after the last.
    /// Returns whether `--select` was applied.
    pub fn apply_select_if_there_is_a_choice(&self, keyring: &mut Keyring) -> bool {
        let has_choice = keyring.offers_choice();
        if has_choice {
            self.apply_select(keyring);
        }
        has_choice && self.select.mark_used().is_some()
    }

    /// Fails if `--select` was given, but applied to no keyring.
    pub fn require_selected(&self) -> Outcome {
        match self.select.if_unused() {
            Some(_) => Err(Failure::new(
                "`--select` picks among the keys of a file, and no file given has several",
                "leave it out, and give only the file that you mean",
            )),
            None => Ok(()),
        }
    }

    /// Unlocks what the job needs, makes a selection, and prints its diagnostics.
    pub fn unlock_and<T>(
        &self,
        keyring: &mut Keyring,
        job: Job,
        select: impl FnOnce(&Keyring) -> rsakit::Result<Selection<T>>,
    ) -> Outcome<T> {
        if job.grants_trust() || job == Job::Sign {
            keyring.allow_insecure(self.insecure());
            keyring.skip_unusable(self.skip_unusable());
        }
        let could_not_ask = self.unlock(keyring, job)?;
        let selection = select(keyring).map_err(|error| match could_not_ask {
            Some(failure) if error.kind() == ErrorKind::PassphraseNeeded => failure,
            _ => point_to_private_sibling(error),
        })?;
        self.print_diagnostics(selection)
    }

    /// Asks for the passphrases that the job needs. If there was no terminal to ask on, it returns
    /// that failure, for the caller to report if the key turns out to be needed.
    pub fn unlock(&self, keyring: &mut Keyring, job: Job) -> Outcome<Option<Failure>> {
        let mut could_not_ask = None;
        // The spinner runs while the library tries a passphrase, and must stop before the next prompt.
        let mut spinner = None;
        keyring.unlock(job, |request| {
            spinner.take();
            let may_prompt = request.should_prompt && self.may_prompt.get();
            if !may_prompt && self.passphrase_source.mark_used().is_none() {
                return Ok(None);
            }
            let format = request.format.map_or(String::new(), |format| format!("{format} "));
            match self.passphrase_for(request.source, &format) {
                Ok(passphrase) => {
                    self.has_read_protected_key.set(true);
                    spinner = self.start_spinner("unlocking");
                    Ok(Some(passphrase))
                }
                Err(failure) if failure.code() == Some(NO_TERMINAL) => {
                    could_not_ask.get_or_insert(failure);
                    Ok(None)
                }
                Err(failure) => Err(failure),
            }
        })?;
        Ok(could_not_ask)
    }
}

pub fn public_halves(keys: &[Selected]) -> Vec<PublicKey> {
    keys.iter().map(|key| key.public.clone()).collect()
}

pub fn private_halves(keys: &[Selected]) -> Vec<PrivateKey> {
    keys.iter().filter_map(|key| key.private.clone()).collect()
}

/// The files and folders in `folder`, in the order of their names.
pub fn paths_in(folder: &Path) -> Outcome<Vec<PathBuf>> {
    let entries =
        folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> =
        entries.map_err(|cause| Failure::reading(folder.display(), &cause))?;
    // Opening a pipe or a device could wait for ever.
    paths.retain(|path| !path.exists() || path.is_file() || path.is_dir());
    paths.sort();
    Ok(paths)
}

/// The files in these subfolders of `folder`, at any depth. Hidden folders, such as `.git`, are left out.
fn files_below(folder: &Path, mut pending: Vec<PathBuf>) -> Outcome<Vec<PathBuf>> {
    const MAX_ENTRIES: usize = 10_000;
    let is_hidden = |path: &Path| {
        path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    let mut files = Vec::new();
    for _ in 0..MAX_ENTRIES {
        match pending.pop() {
            Some(path) if !path.is_dir() => files.push(path),
            Some(path) if !is_hidden(&path) => pending.extend(paths_in(&path)?),
            Some(_) => {}
            None => {
                files.sort();
                return Ok(files);
            }
        }
    }
    Err(Failure::new(
        format!(
            "{}: its subfolders have over {MAX_ENTRIES} files, which may hold keys",
            folder.display()
        ),
        "give a folder that holds only keys, or name each key file",
    ))
}

/// The whole of a key file, or enough of a longer file for the library to see that it is too long.
pub fn read_key_bytes(input: impl Read) -> io::Result<Zeroizing<Vec<u8>>> {
    keyfile::read_wiped(input, keyfile::MAX_SIZE + 1)
}

/// If a public key was given for a private one, names `alice.pem` for `alice.pub.pem`, or `id_rsa` for `id_rsa.pub`.
fn point_to_private_sibling(error: rsakit::Error) -> Failure {
    let sibling = || {
        let path = PathBuf::from(error.diagnostic().source?);
        let name = path.file_name()?.to_str()?;
        let guesses = [
            name.replace(".pub", ""),
            name.replace("public", "private"),
            name.replace(".crt", ".key"),
        ];
        guesses
            .into_iter()
            .map(|guess| path.with_file_name(guess))
            .find(|guess| *guess != path && guess.is_file())
    };
    match sibling().filter(|_| error.kind() == ErrorKind::PrivateKeyNeeded) {
        Some(sibling) => {
            let hint = format!(
                "{} is in the same folder; try `-k {}`",
                sibling.display(),
                as_argument(&sibling)
            );
            Failure::from(error).with_hint(hint)
        }
        None => error.into(),
    }
}

/// Improves the failure for a key file that does not exist, if the mistake can be guessed.
pub(super) fn explain_missing(path: &Path, failure: Failure) -> Failure {
    let given = path.to_string_lossy();
    let looks_like_key = given.len() > 100
        && ["BEGIN", "ssh-rsa ", "\"kty\"", "MII"].iter().any(|sign| given.contains(sign));
    if path.exists() {
        failure
    } else if looks_like_key {
        Failure::key_as_argument()
    } else if path.with_added_extension("pem").is_file() {
        let mut hint = format!("give the whole file name: {given}.pem");
        if path.with_added_extension("pub.pem").is_file() {
            hint += &format!(", or {given}.pub.pem for the public key");
        }
        failure.with_hint(hint)
    } else {
        failure
    }
}
