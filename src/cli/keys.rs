//! Loading keys for a command: passphrases, warnings, and hints that know the folder.

use crate::context::Context;
use crate::failure::{About, Failure, Outcome};
use crate::input::name_of;
use rsakit::keyfile::KeyFile;
use rsakit::{ErrorKind, PrivateKey, PublicKey};
use std::path::{Path, PathBuf};

impl Context {
    pub fn key_file(&self, path: &Path) -> Outcome<KeyFile> {
        let bytes =
            self.read_small(path, "key").map_err(|failure| explain_missing(path, failure))?;
        KeyFile::parse(&bytes).about(name_of(path))
    }

    pub fn unlock(&self, file: &mut KeyFile, path: &Path) -> Outcome {
        let passphrase = self.passphrase_for(&name_of(path))?;
        self.with_spinner("unlocking", || file.unlock(&passphrase)).about(name_of(path))
    }

    /// What `pick` takes from the file, which is unlocked only if that needs it.
    pub fn take_from<T>(
        &self,
        file: &mut KeyFile,
        path: &Path,
        pick: impl Fn(&KeyFile) -> rsakit::Result<T>,
    ) -> Outcome<T> {
        let mut picked = pick(file);
        if picked.as_ref().is_err_and(|error| error.kind() == ErrorKind::PassphraseNeeded) {
            self.unlock(file, path)?;
            picked = pick(file);
        }
        let picked = picked.map_err(|error| match (error.kind(), private_sibling(path)) {
            (ErrorKind::PrivateKeyNeeded, Some(sibling)) => Failure::from(error)
                .with_hint(format!("{0} is in the same folder; try `-k {0}`", sibling.display())),
            _ => error.into(),
        });
        let picked = picked.map_err(|failure| failure.about(name_of(path)))?;
        file.warnings()
            .iter()
            .for_each(|warning| self.warn(format!("{}: {warning}", name_of(path))));
        Ok(picked)
    }

    pub fn load<T>(&self, path: &Path, pick: impl Fn(&KeyFile) -> rsakit::Result<T>) -> Outcome<T> {
        self.take_from(&mut self.key_file(path)?, path, pick)
    }

    /// The keys to decrypt with.
    pub fn identities(&self, paths: &[PathBuf]) -> Outcome<Vec<PrivateKey>> {
        let mut all = Vec::new();
        for path in paths {
            let keys = self.load(path, KeyFile::private_keys)?;
            keys.iter().for_each(|key| self.warn_if_short(key.public_key(), path));
            all.extend(keys);
        }
        Ok(all)
    }

    /// The keys to encrypt to.
    pub fn recipients(&self, paths: &[PathBuf]) -> Outcome<Vec<PublicKey>> {
        let mut all = Vec::new();
        for path in paths {
            let keys = self.load(path, KeyFile::recipients)?;
            keys.iter().try_for_each(|key| self.require_safe(key, path))?;
            if keys.len() > 1 {
                self.note(format!(
                    "{}: encrypting to all {} keys in this file",
                    name_of(path),
                    keys.len()
                ));
            }
            all.extend(keys);
        }
        Ok(all)
    }

    pub fn warn_if_short(&self, key: &PublicKey, path: &Path) {
        if key.is_short() {
            self.warn(format!(
                "{}: a {}-bit key is too short to be safe",
                name_of(path),
                key.bits()
            ));
        }
    }

    /// The library refuses a short key too, but cannot say which file it came from.
    pub fn require_safe(&self, key: &PublicKey, path: &Path) -> Outcome {
        key.require_safe_size(self.options.insecure).about(name_of(path))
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
        key_as_argument()
    } else if path.with_added_extension("pem").is_file() {
        failure.with_hint(format!(
            "give the whole file name: {given}.pem, or {given}.pub.pem for the public key"
        ))
    } else {
        failure
    }
}

/// It may be a private key, so it is not repeated.
pub fn key_as_argument() -> Failure {
    Failure::new(
        "a key itself was given in place of a file name",
        "save it to a file, or pipe it in and write `-`",
    )
}
