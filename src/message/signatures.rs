//! Checking a signature of unknown origin. This adds to [`signature`] what a wrong file is, and the
//! rarer reasons for a failure.

use super::rewritten;
use crate::cms::{self, Signer, Trust, VerifiedMessage};
use crate::diagnostic::{Advice, Setting};
use crate::file_type::{FileType, Kind};
use crate::padding::pss;
use crate::primitives::pieces::for_each_piece;
use crate::signature::{self, ExtraChecks, Verified, VerifyOptions};
use crate::{ErrorKind, PublicKey, Result, text, wrapped};
use md5::{Digest, Md5};
use std::io::{Read, Seek};
use std::slice::from_ref;

/// Checks a signature that comes apart from its `content`: a plain one, SSH's or CMS.
///
/// # Errors
///
/// Those of [`signature::verify_any`] and [`cms::verify_detached`]. [`ErrorKind::Unsupported`] says what
/// `signature` is, if it is another kind of file. With [`Trust::Roots`], only CMS can be checked.
pub fn verify(
    trust: Trust,
    content: impl Read + Seek,
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<VerifiedMessage> {
    // Finding out what a file is takes longer than RSA does. Binary CMS starts with 0x30.
    let is_plain = matches!(trust, Trust::Keys(keys) if is_raw(keys, signature))
        && !signature.starts_with(&[0x30])
        && !text::looks_like_text(signature);
    if !is_plain && FileType::of_start(signature).kind == Kind::CmsSignature {
        return cms::verify_detached(trust, content, signature, options);
    }
    let Trust::Keys(keys) = trust else {
        return Err(ErrorKind::Unsupported
            .because(
                "only a CMS signature has a certificate to check against a root, and this is not \
                 one",
            )
            .with_hint(
                Advice::text("use the signer's own key").and(Advice::give(&[Setting::KEY])),
            ));
    };
    require_plain_or_ssh(keys, signature)?;
    let options = with_extra_checks(options);
    signature::verify_any(keys, content, signature, &options).map(signed_by)
}

/// As [`verify`], given the content's digest. The signature is a plain one or SSH's.
///
/// # Errors
///
/// Those of [`signature::verify_digest`].
pub fn verify_digest(
    keys: &[PublicKey],
    digest: &[u8],
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<VerifiedMessage> {
    require_plain_or_ssh(keys, signature)?;
    signature::verify_digest(keys, digest, signature, &with_extra_checks(options)).map(signed_by)
}

/// The data in a block that was made with the private key. With `is_padded` false, nothing is checked.
///
/// # Errors
///
/// Those of [`signature::recover_with`] and [`signature::recover_unpadded`].
pub fn recover(
    key: &PublicKey,
    block: &[u8],
    is_padded: bool,
    options: &VerifyOptions,
) -> Result<Vec<u8>> {
    require_plain(from_ref(key), block)?;
    match is_padded {
        true => signature::recover_with(key, block, options),
        false => signature::recover_unpadded(key, block),
    }
}

/// The same options, with every explanation of a failure that the library has.
pub(crate) fn with_extra_checks(options: &VerifyOptions) -> VerifyOptions {
    let extra_checks = ExtraChecks { spellings: rewritten::spellings, is_md5_pss };
    VerifyOptions { extra_checks, ..options.clone() }
}

fn signed_by((index, verified): (usize, Verified)) -> VerifiedMessage {
    let signers = vec![Signer { key: Some(index), ..Signer::new(verified) }];
    VerifiedMessage { content: Vec::new(), signers, diagnostics: Vec::new() }
}

fn is_raw(keys: &[PublicKey], file: &[u8]) -> bool {
    keys.iter().any(|key| signature::decode::is_raw(file, key.size()))
}

fn require_plain_or_ssh(keys: &[PublicKey], file: &[u8]) -> Result<()> {
    let is_known = is_raw(keys, file) || signature::ssh::Envelope::read(file).is_some();
    if is_known { Ok(()) } else { require_plain(keys, file) }
}

/// Says what `file` is, if it is of a known kind other than a plain signature.
fn require_plain(keys: &[PublicKey], file: &[u8]) -> Result<()> {
    if is_raw(keys, file) {
        return Ok(());
    }
    let sizes: Vec<_> = keys.iter().map(PublicKey::size).collect();
    let file_type = FileType::of(file, &sizes);
    let is_sent_with_key = file_type.kind.holds_keys() && has_signature_member(file, &sizes);
    if matches!(file_type.kind, Kind::Block | Kind::Unknown) || is_sent_with_key {
        return Ok(());
    }
    let error = file_type.instead_of("a plain RSA signature", ErrorKind::Unsupported);
    Err(match file_type.kind {
        Kind::SshSignature => error.with_hint(
            Advice::text("check it against its message").and(Advice::LeaveOut(Setting::RECOVER)),
        ),
        _ => error,
    })
}

/// Whether `file` is JSON with a member that is named like a signature and as long as one. In a file
/// that also holds a key the length is not enough, because a modulus has that length too.
fn has_signature_member(file: &[u8], sizes: &[usize]) -> bool {
    let text = text::repair(file);
    wrapped::is_json(&text)
        && wrapped::fitting_members(&text, &|length| sizes.contains(&length))
            .iter()
            .any(|member| member.name.to_ascii_lowercase().contains("sig"))
}

/// Whether `block` is PSS with MD5. Eight zero bytes before the salt prove that. If the salt is too
/// long to leave room for them, the signature is checked against the message.
fn is_md5_pss(key: &PublicKey, block: &[u8], message: &mut dyn Read) -> bool {
    let Some(opened) = pss::unmask(block, key.bits(), 16, Box::new(Md5::new()), &mut ()) else {
        return false;
    };
    // The block also holds the 16-byte digest, the 01 before the salt, and the final BC.
    let has_eight_zeros = opened.salt.len() + 18 + 8 <= (key.bits() - 1).div_ceil(8);
    if has_eight_zeros {
        return true;
    }
    let mut digest = Md5::new();
    for_each_piece(message, |piece| digest.update(piece)).is_ok()
        && Md5::digest([&[0; 8][..], &digest.finalize(), &opened.salt].concat())[..] == opened.h
}
