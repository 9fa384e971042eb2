//! Opening and checking a message in whichever format it arrives. The front ends call this, so that
//! none of them has to tell the formats apart.

mod plaintext;
mod verdict;

pub use plaintext::{MAX_KEY_FILE_SIZE, require_data};

use crate::cms::{self, Signer, Trust, VerifiedMessage};
use crate::diagnostic::{Advice, Diagnostic, Setting};
use crate::file_type::{FileType, Kind};
use crate::keyring::Selected;
use crate::signature::{self, Verified, VerifyOptions};
use crate::{Error, ErrorKind, Result, jwe, stream};
use std::io::{Read, Seek, Write};

/// Decrypts an age file, a CMS envelope or a JWE, and returns what the user should be told about it.
///
/// An age file is a stream, so an error can follow some of its output. The others write all or nothing.
/// Only an envelope has `options`.
///
/// # Errors
///
/// Those of [`stream::decrypt`], [`cms::decrypt_with`] and [`jwe::decrypt`].
pub fn decrypt(
    keys: &[Selected],
    input: impl Read + Send,
    mut output: impl Write + Send,
    options: &cms::DecryptOptions,
) -> Result<Vec<Diagnostic>> {
    let private_keys: Vec<_> = keys.iter().filter_map(|key| key.private.clone()).collect();
    let (start, input) = stream::peek(input)?;
    let (content, diagnostics) = match stream::file_type(&start, &[]).kind {
        Kind::CmsEnvelope => {
            let certificates: Vec<_> =
                keys.iter().filter_map(|key| key.certificate.clone()).collect();
            let opened = cms::decrypt_with(&private_keys, &certificates, input, options)?;
            (opened.content, opened.diagnostics)
        }
        Kind::Jwe => {
            let mut token = Vec::new();
            input.take(jwe::MAX_SIZE as u64 + 1).read_to_end(&mut token).map_err(Error::read)?;
            (jwe::decrypt(&private_keys, &token)?, Vec::new())
        }
        _ => {
            crate::wrapped::require_single_token(&start)?;
            return Ok(stream::decrypt_with_summary(&private_keys, input, output)?.diagnostics());
        }
    };
    output.write_all(&content).and_then(|()| output.flush()).map_err(Error::write)?;
    Ok(diagnostics)
}

/// Checks a signature that comes apart from its `content`: a plain one, SSH's or CMS.
///
/// # Errors
///
/// Those of [`signature::verify_any`] and [`cms::verify_detached`]. With [`Trust::Roots`], only CMS can be
/// checked, and another signature is [`ErrorKind::Unsupported`].
pub fn verify(
    trust: Trust,
    content: impl Read + Seek,
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<VerifiedMessage> {
    if FileType::of_start(signature).kind == Kind::CmsSignature {
        return cms::verify_detached(trust, content, signature, options);
    }
    let Trust::Keys(keys) = trust else {
        return Err(ErrorKind::Unsupported
            .because(
                "only a CMS signature has a certificate to check against a root, and this \
                      is not one",
            )
            .with_hint(
                Advice::text("use the signer's own key").and(Advice::give(&[Setting::KEY])),
            ));
    };
    Ok(signature::verify_any(keys, content, signature, options)?.into())
}

/// The result of [`signature::verify_any`], which is the signer's index and the signature's parameters.
impl From<(usize, Verified)> for VerifiedMessage {
    fn from((index, verified): (usize, Verified)) -> Self {
        let signers = vec![Signer { key: Some(index), certificate: None, verified }];
        Self { content: Vec::new(), signers, diagnostics: Vec::new() }
    }
}
