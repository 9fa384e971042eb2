//! Loading several keys for one job, from files and folders.

use super::context::Context;
use super::failure::{Failure, Outcome};
use super::input::{as_argument, is_dash, name_of};
use rsakit::keyfile::{self, Job, KeyFile, Selected, State};
use rsakit::{ErrorKind, PrivateKey, PublicKey};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// A key, and the file that it came from.
pub struct Found {
    pub path: PathBuf,
    pub key: Selected,
}

impl Found {
    pub fn name(&self) -> String {
        self.key.name_in(&name_of(&self.path))
    }
}

pub fn has_key_extension(path: &Path) -> bool {
    const EXTENSIONS: [&str; 13] =
        ["pem", "der", "pub", "key", "crt", "cer", "csr", "jwk", "ppk", "p12", "pfx", "p7b", "ssh"];
    path.extension().is_some_and(|it| EXTENSIONS.iter().any(|known| it.eq_ignore_ascii_case(known)))
}

/// In the order of their names.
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

impl Context {
    /// Every key in these files and folders. Among several, `--select` narrows those that offer a choice.
    pub fn keys(&self, paths: &[PathBuf], job: Job) -> Outcome<Vec<Found>> {
        let found = self.keys_among_others(paths, job, paths.len() > 1)?;
        self.require_selected()?;
        Ok(found)
    }

    /// For a command that goes on to read more keys. It must call [`Self::require_selected`] after them.
    pub fn keys_among_others(
        &self,
        paths: &[PathBuf],
        job: Job,
        has_others: bool,
    ) -> Outcome<Vec<Found>> {
        let mut all = Vec::new();
        for path in paths {
            if !is_dash(path) && path.is_dir() {
                all.extend(self.keys_in_folder(path, job)?);
                continue;
            }
            let mut file = self.key_file(path)?;
            if !has_others || file.choices() > 1 {
                self.apply_select(&mut file);
            }
            let keys = self.take_from(&mut file, path, |file| file.keys_for(job))?;
            if keys.len() > 1 && job == Job::Encrypt {
                self.note(format!(
                    "{}: encrypting to all {} keys in this file",
                    name_of(path),
                    keys.len()
                ));
            }
            all.extend(keys.into_iter().map(|key| Found { path: path.clone(), key }));
        }
        Ok(all)
    }

    pub fn require_selected(&self) -> Outcome {
        match self.select.unheeded() {
            Some(_) => Err(Failure::new(
                "`--select` picks among the keys of a file, and no file given has several",
                "leave it out, and give only the file that you mean",
            )),
            None => Ok(()),
        }
    }

    fn keys_in_folder(&self, folder: &Path, job: Job) -> Outcome<Vec<Found>> {
        let (mut found, mut revoked) = (Vec::new(), HashSet::new());
        for path in paths_in(folder)?.into_iter().filter(|path| !path.is_dir()) {
            match self.keys_in_member(&path, job, &mut revoked)? {
                Ok(keys) => {
                    found.extend(keys.into_iter().map(|key| Found { path: path.clone(), key }))
                }
                Err(failure) => {
                    self.caution(format!("left out {}", failure.message.unwrap_or_default()))?
                }
            }
        }
        // What one file of a folder revokes is revoked in all of them.
        let mut seen = HashSet::new();
        found.retain(|it| {
            !revoked.contains(&it.key.public.fingerprint())
                && seen.insert(it.key.public.fingerprint())
        });
        let name = folder.display();
        match (self.select.heed(), found.len()) {
            (None, 0) => {
                return Err(Failure::new(
                    format!("{name}: the folder has no key for this job"),
                    "give a key file, or a folder with key files directly in it",
                ));
            }
            (None, count) => self.note(format!(
                "{name}: using {count} key{} from this folder",
                if count == 1 { "" } else { "s" }
            )),
            (Some(_), 1) => {}
            (Some(which), count) => {
                let names: Vec<_> = found.iter().take(12).map(Found::name).collect();
                let message = format!(
                    "{name}: {count} keys go by \"{which}\"{}{}",
                    if count > 0 { ": " } else { "" },
                    names.join(", ")
                );
                return Err(Failure::new(
                    message,
                    format!(
                        "`rsakit inspect {}/*` lists the choices for `--select`",
                        as_argument(folder)
                    ),
                ));
            }
        }
        Ok(found)
    }

    /// The inner failure is that of a key file which cannot be used.
    fn keys_in_member(
        &self,
        path: &Path,
        job: Job,
        revoked: &mut HashSet<String>,
    ) -> Outcome<Outcome<Vec<Selected>>> {
        let is_large = path.metadata().is_ok_and(|it| it.len() > keyfile::MAX_SIZE as u64);
        let bytes = match self.read_small(path, "key") {
            Err(_) if is_large && !has_key_extension(path) => return Ok(Ok(Vec::new())),
            Err(failure) => return Ok(Err(failure)),
            Ok(bytes) => bytes,
        };
        let entries = keyfile::entries(&bytes);
        revoked.extend(
            entries
                .iter()
                .filter(|it| it.state == State::Revoked)
                .filter_map(|it| it.fingerprint.clone()),
        );
        let is_switched_off =
            !entries.is_empty() && entries.iter().all(|it| it.state == State::Revoked);
        if is_switched_off
            || (!has_key_extension(path)
                && rsakit::inspect::inspect(&bytes[..], &[]).is_ok_and(|it| it.kind != "keys"))
        {
            return Ok(Ok(Vec::new()));
        }
        let mut file = match KeyFile::parse(&bytes) {
            Ok(file) => file,
            Err(error) => return Ok(Err(Failure::from(error).about(name_of(path)))),
        };
        self.apply_select(&mut file);
        if file.keys_for(job).is_err_and(|it| {
            matches!(it.kind(), ErrorKind::NoSuchKey | ErrorKind::PrivateKeyNeeded)
        }) {
            return Ok(Ok(Vec::new()));
        }
        // Nobody is asked for the passphrases of other people's keys.
        let selection =
            match self.selection(&mut file, path, job == Job::Decrypt, |file| file.keys_for(job)) {
                Ok(selection) => selection,
                Err(failure) => return Ok(Err(failure)),
            };
        let keys = self.told(selection, path)?;
        let is_fit = |key: &Selected| job != Job::Encrypt || !key.public.is_pss_only();
        Ok(keys
            .iter()
            .try_for_each(|key| match is_fit(key) {
                true if job == Job::Encrypt => self.require_safe(&key.public, path),
                true => Ok(()),
                false => Err(Failure::new(
                    format!("{}: the key is for PSS signatures only", name_of(path)),
                    "",
                )),
            })
            .map(|()| keys))
    }

    /// Of keys that were found for decrypting.
    pub fn identities(&self, found: Vec<Found>) -> Vec<PrivateKey> {
        found.iter().for_each(|it| self.warn_if_short(&it.key.public, &it.path));
        found.into_iter().filter_map(|it| it.key.private).collect()
    }

    /// Of keys that were found for encrypting.
    pub fn recipients(&self, found: Vec<Found>) -> Outcome<Vec<PublicKey>> {
        found
            .into_iter()
            .map(|it| self.require_safe(&it.key.public, &it.path).map(|()| it.key.public))
            .collect()
    }
}
