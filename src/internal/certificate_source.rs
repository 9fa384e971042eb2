//! Opening a file to look at its certificates. Unlike a key file, it may be a signed message.

use crate::file_type::{FileType, Kind};
use crate::formats::read_wiped;
use crate::key_encoding::MAX_SIZE;
use crate::keyring::Keyring;
use crate::secret::Bytes;
use crate::x509::Certificate;
use crate::{Error, ErrorKind, Result, cms};
use std::io::Read;

/// As [`Keyring::of_certificate_file`], but a signed message or mail gives the certificates inside it.
///
/// Anyone may have put them there. So this is for showing and converting, and never for choosing a key.
///
/// # Errors
///
/// Those of [`Keyring::of_certificate_file`] and [`cms::certificates`], and if a message has no certificate.
pub fn read_source(name: &str, mut input: impl Read) -> Result<Keyring> {
    let in_file = |error: Error| error.at(Some(name), None);
    let start = read_at_most(MAX_SIZE, &mut input).map_err(in_file)?;
    let is_whole = start.len() <= MAX_SIZE;
    let whole = start.chain(input.take(if is_whole { 0 } else { u64::MAX }));
    if FileType::of(&start, &[]).kind == Kind::CmsSignature {
        let certificates = cms::certificates(whole).map_err(in_file)?;
        if certificates.is_empty() {
            let error = ErrorKind::InvalidInput
                .because("this signed message has no certificate in it")
                .with_hint("ask the signer for the certificate");
            return Err(in_file(error));
        }
        let text: Vec<_> = certificates.iter().flat_map(Certificate::to_pem).collect();
        Keyring::of_certificate_file(name, &text)
    } else if is_whole {
        Keyring::of_certificate_file(name, &start)
    } else {
        let bytes = read_at_most(Keyring::MAX_CERTIFICATE_FILE_SIZE, whole).map_err(in_file)?;
        Keyring::of_certificate_file(name, &bytes)
    }
}

/// One byte over `limit` shows that there is more.
fn read_at_most(limit: usize, input: impl Read) -> Result<Bytes> {
    read_wiped(input, limit + 1).map_err(Error::read)
}
