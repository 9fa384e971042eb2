//! Making signatures.

use super::algorithm::Algorithm;
use super::options::{Scheme, SignOptions, hash_of_digest};
use super::ssh;
use crate::diagnostic::{Advice, Setting, Task};
use crate::key::PssOnly;
use crate::padding::{pkcs1_signature, pss::Pss};
use crate::secret::{Nat, Random};
use crate::{Error, ErrorKind, Hash, PrivateKey, PublicKey, Result, runtime::threads};
use std::io::{self, Read};

/// A PSS signature with SHA-256, as raw bytes.
///
/// # Errors
///
/// - [`ErrorKind::Insecure`] for a key under 2048 bits, or one that is restricted to SHA-1.
/// - [`ErrorKind::Read`] if the message cannot be read, and [`ErrorKind::Platform`] if the system
///   gives no random numbers.
/// - [`ErrorKind::Fault`] if the private operation fails its check.
pub fn sign(key: &PrivateKey, message: impl Read) -> Result<Vec<u8>> {
    sign_with(key, message, &SignOptions::default())
}

/// A signature as `options` describes it: raw bytes, or for SSH its text.
///
/// # Errors
///
/// Those of [`sign`], and:
///
/// - [`ErrorKind::Insecure`] for SHA-1, unless [`SignOptions::insecure`] is set.
/// - [`ErrorKind::InvalidInput`] if an option does not suit the scheme or the key's restrictions,
///   or the key is too short for the digest and salt.
/// - [`ErrorKind::Unsupported`] if the key is restricted to PSS and the scheme is another.
pub fn sign_with(key: &PrivateKey, message: impl Read, options: &SignOptions) -> Result<Vec<u8>> {
    let plan = Plan::new(key.public_key(), options)?;
    Ok(plan.finish(key.public_key(), key.private_op(&plan.pad_message(message)?)?))
}

/// As [`sign_with`], given the message's digest. Its length tells the hash unless `options` names one.
///
/// # Errors
///
/// Those of [`sign_with`], and [`ErrorKind::InvalidInput`] if the digest's length does not fit the
/// hash.
pub fn sign_digest(key: &PrivateKey, digest: &[u8], options: &SignOptions) -> Result<Vec<u8>> {
    let options =
        SignOptions { hash: Some(hash_of_digest(digest, options.hash)?), ..options.clone() };
    let plan = Plan::new(key.public_key(), &options)?;
    Ok(plan.finish(key.public_key(), key.private_op(&plan.pad_digest(digest)?)?))
}

/// A signature for each source, in order, made on all threads and SIMD lanes. `open` gives a
/// source's message.
///
/// # Errors
///
/// Those of [`sign_with`]. A message that cannot be read fails only its own entry in the list.
/// Unusable options, or a fault, fail the whole call.
pub fn sign_many<S: Sync, R: Read>(
    key: &PrivateKey,
    sources: &[S],
    open: impl Fn(&S) -> io::Result<R> + Sync,
    options: &SignOptions,
) -> Result<Vec<Result<Vec<u8>>>> {
    let plan = Plan::new(key.public_key(), options)?;
    let blocks =
        threads::map(sources, |source| plan.pad_message(open(source).map_err(Error::read)?));
    let ready: Vec<Nat> = blocks.iter().flatten().cloned().collect();
    let batches: Vec<_> = ready.chunks(key.batch_size()).collect();
    let results: Result<Vec<_>> =
        threads::map(&batches, |batch| key.private_ops(batch)).into_iter().collect();
    let mut signatures =
        results?.into_iter().flatten().map(|result| plan.finish(key.public_key(), result));
    let next_signature = |block: Result<Nat>| block.map(|_| signatures.next().unwrap_or_default());
    Ok(blocks.into_iter().map(next_signature).collect())
}

/// Options that have been checked against a key.
pub(crate) struct Plan {
    scheme: Scheme,
    pss: Pss,
    salt_length: usize,
    namespace: String,
}

impl Plan {
    pub fn new(key: &PublicKey, options: &SignOptions) -> Result<Self> {
        key.require_safe_size(options.insecure)?;
        let fixed = key.pss_only().and_then(|PssOnly(parameters)| parameters.as_ref());
        let Algorithm { hash, mgf1_hash, salt_length, .. } = Algorithm::for_key(key, options);
        let mgf1_hash = mgf1_hash.unwrap_or(hash);
        let salt_length = salt_length.unwrap_or(0);
        if hash == Hash::Sha1 && !options.insecure {
            let safer = match options.hash {
                Some(_) => Advice::text("use SHA-256").and(Advice::LeaveOut(Setting::HASH)),
                None => "use SHA-256".into(),
            };
            return Err(crate::Error::insecure(
                "SHA-1 is broken, so a signature with it can be moved to another message",
                safer,
            ));
        }
        if options.scheme != Scheme::Pss {
            key.require_unrestricted()?;
        }
        check_options_suit_scheme(options, hash)?;
        if let Some(fixed) = fixed {
            let has_fixed_hashes = hash == fixed.hash && mgf1_hash == fixed.mgf1_hash;
            if !has_fixed_hashes || salt_length < fixed.salt_length {
                let message = format!(
                    "the key is restricted to {} and a salt of {} bytes or more",
                    fixed.hash, fixed.salt_length
                );
                let at_fault = if hash != fixed.hash {
                    Setting::HASH
                } else if mgf1_hash != fixed.mgf1_hash {
                    Setting::MASK_HASH
                } else {
                    Setting::SALT_LENGTH
                };
                let advice = Advice::LeaveOut(at_fault).and("the key's own is then used");
                return Err(ErrorKind::InvalidInput.because(message).with_hint(advice));
            }
        }
        let pss = Pss { hash, mgf1_hash, modulus_bits: key.bits() };
        let namespace = options.namespace.clone().unwrap_or(ssh::DEFAULT_NAMESPACE.into());
        let plan = Self { scheme: options.scheme, pss, salt_length, namespace };
        // Pad a dummy digest now, so that a key that is too short fails before a long message is read.
        plan.encode(&hash.of(&[]), &vec![0; salt_length.min(key.size())])?;
        Ok(plan)
    }

    fn pad_message(&self, message: impl Read) -> Result<Nat> {
        self.pad_digest(&self.pss.hash.of_stream(message)?)
    }

    fn pad_digest(&self, digest: &[u8]) -> Result<Nat> {
        let mut salt = vec![0; self.salt_length];
        Random::new()?.fill(&mut salt);
        self.encode(digest, &salt)
    }

    /// Turns the result of the private operation into the bytes of the signature.
    fn finish(&self, key: &PublicKey, result: Nat) -> Vec<u8> {
        let signature = key.block(result);
        if self.scheme == Scheme::Ssh {
            ssh::write(key, &self.namespace, self.pss.hash, &signature)
        } else {
            signature
        }
    }

    pub fn encode(&self, digest: &[u8], salt: &[u8]) -> Result<Nat> {
        let Pss { hash, modulus_bits: bits, .. } = self.pss;
        let block = match self.scheme {
            Scheme::Pss => self.pss.encode(digest, salt),
            Scheme::Pkcs1 => pkcs1_signature::encode(hash, digest, bits.div_ceil(8)),
            Scheme::Ssh => {
                let digest = Hash::Sha512.of(&[&ssh::signed_data(&self.namespace, hash, digest)]);
                pkcs1_signature::encode(Hash::Sha512, &digest, bits.div_ceil(8))
            }
        };
        block.map(|block| Nat::from_be_bytes(&block)).ok_or_else(|| self.does_not_fit())
    }

    /// The error for a digest and salt that are too long for the key.
    fn does_not_fit(&self) -> Error {
        let Pss { hash, modulus_bits: bits, .. } = self.pss;
        let (problem, advice) = match self.pss.longest_salt().filter(|_| self.scheme == Scheme::Pss)
        {
            Some(longest) => (
                format!(
                    "a salt of {} bytes does not fit a {bits}-bit key with {hash}",
                    self.salt_length
                ),
                Advice::set(Setting::SALT_LENGTH, longest)
                    .and("that is the longest salt that fits"),
            ),
            None => (
                format!("a {bits}-bit key is too short to hold a padded {hash} digest"),
                Advice::text("use a longer key").or(Task::SIGN_TEXTBOOK),
            ),
        };
        let with_sha256 = Pss { hash: Hash::Sha256, ..self.pss };
        let is_hash_at_fault = self.scheme != Scheme::Ssh
            && self.salt_length <= hash.length()
            && with_sha256.longest_salt() >= Some(Hash::Sha256.length());
        ErrorKind::InvalidInput.because(problem).with_hint(match is_hash_at_fault {
            true => advice.or(Advice::set(Setting::HASH, Hash::Sha256.name())),
            false => advice,
        })
    }
}

/// Refuses an option that the scheme would ignore or cannot use.
fn check_options_suit_scheme(options: &SignOptions, hash: Hash) -> Result<()> {
    let scheme = options.scheme;
    let refuse = |problem: &str, hint: Advice| {
        Err(ErrorKind::InvalidInput
            .because(format!("a signature with {scheme} {problem}"))
            .with_hint(hint))
    };
    let is_ssh = scheme == Scheme::Ssh;
    let has_pss_options = options.salt_length.is_some() || options.mgf1_hash.is_some();
    if scheme != Scheme::Pss && has_pss_options {
        let hint = Advice::text("leave out the salt length and the hash for MGF1")
            .or(Advice::set(Setting::SCHEME, "pss"));
        return refuse("has no salt and no mask", hint);
    }
    if !is_ssh && options.namespace.is_some() {
        let hint = Advice::LeaveOut(Setting::NAMESPACE).or(Advice::set(Setting::SCHEME, "ssh"));
        return refuse("has no namespace", hint);
    }
    if is_ssh && options.namespace.as_deref() == Some("") {
        return refuse(
            "needs a namespace",
            Advice::set(Setting::NAMESPACE, ssh::DEFAULT_NAMESPACE),
        );
    }
    if is_ssh && !ssh::allows(hash) {
        return refuse("takes SHA-256 or SHA-512", Advice::LeaveOut(Setting::HASH));
    }
    Ok(())
}
