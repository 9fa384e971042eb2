//! The parameters of a valid signature, and whether the caller and the key allow them.

use super::algorithm::Algorithm;
use super::options::{Scheme, VerifyOptions};
use super::ssh::DEFAULT_NAMESPACE;
use crate::diagnostic::{Advice, Setting};
use crate::key::PssOnly;
use crate::{Encoding, Error, ErrorKind, Hash, PublicKey, Result, text};
use std::fmt;

/// The parameters of a valid signature.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verified {
    /// Its scheme.
    pub scheme: Scheme,
    /// The hash of the message.
    pub hash: Hash,
    /// For PSS, the hash in the mask generation function.
    pub mgf1_hash: Option<Hash>,
    /// For PSS, the salt length in bytes.
    pub salt_length: Option<usize>,
    /// The encoding of the signature file.
    pub encoding: Encoding,
    /// For SSH, the namespace.
    pub namespace: Option<String>,
}

impl Verified {
    pub(crate) fn algorithm(&self) -> Algorithm {
        let &Self { scheme, hash, mgf1_hash, salt_length, .. } = self;
        Algorithm { scheme, hash, mgf1_hash, salt_length }
    }

    /// Checks that the caller and the key allow these parameters. The signature itself is already
    /// verified.
    pub(crate) fn check_against(&self, key: &PublicKey, options: &VerifyOptions) -> Result<()> {
        require_safe_signer(key, options)?;
        let refuse = |demand: String, hint: Advice| {
            Err(ErrorKind::BadSignature
                .because(format!("the signature is {self}, but {demand}"))
                .with_hint(hint))
        };
        let to_accept =
            |change: Advice| Advice::text("the signature is valid otherwise").and(change);
        if let Some(scheme) = options.scheme.filter(|&scheme| scheme != self.scheme) {
            let hint = to_accept(Advice::set(Setting::SCHEME, self.scheme.name()));
            return refuse(format!("{scheme} was asked for"), hint);
        }
        if let Some(hash) = options.hash.filter(|&hash| hash != self.hash) {
            return refuse(
                format!("{hash} was asked for"),
                to_accept(Advice::set(Setting::HASH, self.hash.name())),
            );
        }
        if let Some(length) = options.salt_length.filter(|&length| Some(length) != self.salt_length)
        {
            return refuse(
                format!("a salt of {length} bytes was asked for"),
                to_accept(Advice::LeaveOut(Setting::SALT_LENGTH)),
            );
        }
        if let Some(hash) = options.mgf1_hash.filter(|&hash| Some(hash) != self.mgf1_hash) {
            return refuse(
                format!("MGF1 with {hash} was asked for"),
                to_accept(Advice::LeaveOut(Setting::MASK_HASH)),
            );
        }
        let wanted =
            options.namespace.as_deref().or(self.namespace.as_ref().map(|_| DEFAULT_NAMESPACE));
        if let Some(wanted) = wanted.filter(|&wanted| Some(wanted) != self.namespace.as_deref()) {
            let hint = match self.namespace {
                Some(_) => Advice::text("a signature for one purpose must not count for another")
                    .and(Advice::give(&[Setting::NAMESPACE]))
                    .and("do so only if its namespace is the one that you expect"),
                None => to_accept(Advice::LeaveOut(Setting::NAMESPACE)),
            };
            return refuse(format!("the namespace {} was asked for", text::quoted(wanted)), hint);
        }
        if self.hash == Hash::Sha1 && options.hash.is_none() {
            let hint =
                Advice::text("ask for a SHA-256 signature").or(Advice::set(Setting::HASH, "sha1"));
            return refuse("SHA-1 is broken and is not accepted by default".into(), hint);
        }
        if !self.is_allowed_by(key) {
            let hint = "ask for a signature within the key's restrictions";
            return refuse(
                "the key has the type RSASSA-PSS and is restricted to other parameters".into(),
                hint.into(),
            );
        }
        Ok(())
    }

    /// A key of the type RSASSA-PSS allows only PSS, and may also fix the hashes and a minimum salt length.
    fn is_allowed_by(&self, key: &PublicKey) -> bool {
        let Some(PssOnly(parameters)) = key.pss_only() else { return true };
        let matches_parameters = parameters.as_ref().is_none_or(|fixed| {
            self.hash == fixed.hash
                && self.mgf1_hash == Some(fixed.mgf1_hash)
                && self.salt_length >= Some(fixed.salt_length)
        });
        self.scheme == Scheme::Pss && matches_parameters
    }
}

/// Whoever factors a short key can sign with it, so its signature proves little.
pub(super) fn require_safe_signer(key: &PublicKey, options: &VerifyOptions) -> Result<()> {
    if key.is_short() && !options.insecure {
        return Err(Error::insecure(
            format!("the signer has a {}-bit key, which is too short to be safe", key.bits()),
            "ask for a signature with a key of 2048 bits or more",
        ));
    }
    Ok(())
}

impl fmt::Display for Verified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} with {}", self.scheme, self.hash)?;
        if let Some(mgf1_hash) = self.mgf1_hash.filter(|&hash| hash != self.hash) {
            write!(f, ", MGF1 with {mgf1_hash}")?;
        }
        if let Some(namespace) = &self.namespace {
            write!(f, " in the namespace {}", text::quoted(namespace))?;
        }
        self.salt_length.map_or(Ok(()), |length| write!(f, " and a {length}-byte salt"))
    }
}
