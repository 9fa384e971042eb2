//! Reading certificates from the files that a command is given.

use super::context::Context;
use super::failure::Outcome;
use rsakit::ErrorKind;
use rsakit::internal::cert::Certificate;
use rsakit::internal::keyring::{Job, Keyring};
use std::path::Path;

impl Context {
    /// Every certificate in these files. Each file must have one.
    pub fn certificates(&self, paths: &[impl AsRef<Path>]) -> Outcome<Vec<Certificate>> {
        let mut all = Vec::new();
        for path in paths {
            let mut file = self.key_file(path.as_ref())?;
            self.unlock_certificates(&mut file)?;
            all.extend(file.certificates()?);
        }
        Ok(all)
    }

    /// The roots or issuers in these files, to verify with. A revocation list among them is refused.
    pub fn bundles(&self, paths: &[impl AsRef<Path>]) -> Outcome<Vec<Certificate>> {
        let mut all = Vec::new();
        for path in paths {
            let mut file = self.key_file(path.as_ref())?;
            self.unlock_certificates(&mut file)?;
            all.extend(self.print_diagnostics(file.readable_certificates()?)?);
        }
        Ok(all)
    }

    /// The certificates in these files or, if none is given, any that lie in the file of the key.
    pub fn certificates_for_key(
        &self,
        paths: &[impl AsRef<Path>],
        key_file: &Keyring,
    ) -> Outcome<Vec<Certificate>> {
        if paths.is_empty() && key_file.has_certificate() {
            return Ok(key_file.certificates()?);
        }
        self.certificates(paths)
    }

    /// A passphrase is asked for only if the certificates themselves are behind it, as in PKCS #12.
    pub fn unlock_certificates(&self, file: &mut Keyring) -> Outcome {
        let is_locked =
            file.certificates().is_err_and(|error| error.kind() == ErrorKind::PassphraseNeeded);
        if is_locked && let Some(could_not_ask) = self.unlock(file, Job::All)? {
            return Err(could_not_ask);
        }
        Ok(())
    }
}
