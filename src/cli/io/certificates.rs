//! Reading certificates from the files that a command is given.

use super::context::Context;
use super::failure::Outcome;
use super::input::name_of;
use super::keys::explain_missing;
use rsakit::ErrorKind;
use rsakit::internal::cert::{Certificate, Crl};
use rsakit::internal::keyring::{Job, Keyring};
use std::path::Path;

/// What files of roots or issuers hold. Whoever uses the certificates must apply the CRLs.
#[derive(Default)]
pub struct Bundle {
    pub certificates: Vec<Certificate>,
    pub crls: Vec<Crl>,
}

impl Context {
    /// As [`Self::key_file`], with the higher limits of certificates and CRLs.
    pub fn certificate_file(&self, path: &Path) -> Outcome<Keyring> {
        let bytes = self
            .read_up_to(Keyring::MAX_CERTIFICATE_FILE_SIZE as u64, path, "certificate or CRL")
            .map_err(|failure| explain_missing(path, failure))?;
        Ok(Keyring::of_certificate_file(&name_of(path), &bytes)?)
    }

    /// Every CRL in these files. Each file must have one.
    pub fn crls(&self, paths: &[impl AsRef<Path>]) -> Outcome<Vec<Crl>> {
        let mut all = Vec::new();
        for path in paths {
            let mut file = self.certificate_file(path.as_ref())?;
            self.unlock_certificates(&mut file)?;
            all.extend(file.required_crls()?);
        }
        Ok(all)
    }

    /// The roots or issuers in these files, to verify with, and the CRLs among them.
    pub fn bundles_with_crls(&self, paths: &[impl AsRef<Path>]) -> Outcome<Bundle> {
        let mut all = Bundle::default();
        for path in paths {
            let mut file = self.certificate_file(path.as_ref())?;
            self.unlock_certificates(&mut file)?;
            let (certificates, crls) = self.print_diagnostics(file.certificates_and_crls()?)?;
            all.certificates.extend(certificates);
            all.crls.extend(crls);
        }
        Ok(all)
    }

    /// Every certificate in these files. Each file must have one.
    pub fn certificates(&self, paths: &[impl AsRef<Path>]) -> Outcome<Vec<Certificate>> {
        let mut all = Vec::new();
        for path in paths {
            let mut file = self.certificate_file(path.as_ref())?;
            self.unlock_certificates(&mut file)?;
            all.extend(file.certificates()?);
        }
        Ok(all)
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
