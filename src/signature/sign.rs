//! Making signatures.

use super::options::{Scheme, SignOptions, hash_of_digest};
use super::ssh;
use crate::diagnostic::{Advice, Setting, Task};
use crate::key::PssOnly;
use crate::padding::{pkcs1_signature, pss::Pss};
use crate::secret::{Nat, Random};
use crate::{Error, ErrorKind, Hash, PrivateKey, PublicKey, Result, runtime::threads};
use std::io::{self, Read};

/// A PSS signature with SHA-256, as raw bytes.
pub fn sign(key: &PrivateKey, message: impl Read) -> Result<Vec<u8>> {
    sign_with(key, message, &SignOptions::default())
}

/// A signature as `options` describes it: raw bytes, or for SSH its text.
pub fn sign_with(key: &PrivateKey, message: impl Read, options: &SignOptions) -> Result<Vec<u8>> {
    let plan = Plan::new(key.public_key(), options)?;
    Ok(plan.finish(key.public_key(), key.private_op(&plan.block(message)?)?))
}

/// As [`sign_with`], given the message's digest. Its length tells the hash unless `options` names one.
pub fn sign_digest(key: &PrivateKey, digest: &[u8], options: &SignOptions) -> Result<Vec<u8>> {
    let options =
        SignOptions { hash: Some(hash_of_digest(digest, options.hash)?), ..options.clone() };
    let plan = Plan::new(key.public_key(), &options)?;
    Ok(plan.finish(key.public_key(), key.private_op(&plan.salted(digest)?)?))
}

/// A signature for each source, in order, made on all threads and lanes.
///
/// `open` gives a source's message. One that cannot be read fails alone. Unusable options fail the
/// whole call, and so does a fault.
pub fn sign_many<S: Sync, R: Read>(
    key: &PrivateKey,
    sources: &[S],
    open: impl Fn(&S) -> io::Result<R> + Sync,
    options: &SignOptions,
) -> Result<Vec<Result<Vec<u8>>>> {
    let plan = Plan::new(key.public_key(), options)?;
    let blocks = threads::map(sources, |source| plan.block(open(source).map_err(Error::read)?));
    let ready: Vec<Nat> = blocks.iter().flatten().cloned().collect();
    let batches: Vec<_> = ready.chunks(key.batch_size()).collect();
    let roots: Result<Vec<_>> =
        threads::map(&batches, |batch| key.private_ops(batch)).into_iter().collect();
    let mut signatures =
        roots?.into_iter().flatten().map(|root| plan.finish(key.public_key(), root));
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
        let hash = options.hash.or(fixed.map(|fixed| fixed.hash));
        let hash =
            hash.unwrap_or(if options.scheme == Scheme::Ssh { Hash::Sha512 } else { Hash::Sha256 });
        let mgf1_hash = options.mgf1_hash.or(fixed.map(|fixed| fixed.mgf1_hash)).unwrap_or(hash);
        let least_salt = fixed.map(|fixed| fixed.salt_length);
        let salt_length = options.salt_length.or(least_salt).unwrap_or(hash.length());
        if hash == Hash::Sha1 && !options.insecure {
            return Err(ErrorKind::Insecure
                .because("SHA-1 is broken, so a signature with it can be moved to another message")
                .with_hint("use SHA-256"));
        }
        let scheme = options.scheme;
        let is_ssh = options.scheme == Scheme::Ssh;
        if scheme != Scheme::Pss {
            key.require_unrestricted()?;
        }
        let has_pss_options = options.salt_length.is_some() || options.mgf1_hash.is_some();
        let misuses = [
            (
                scheme != Scheme::Pss && has_pss_options,
                "has no salt and no mask",
                Advice::text("leave out the salt length and the hash for MGF1")
                    .or(Advice::set(Setting::Scheme, "pss")),
            ),
            (
                !is_ssh && options.namespace.is_some(),
                "has no namespace",
                Advice::LeaveOut(Setting::Namespace).or(Advice::set(Setting::Scheme, "ssh")),
            ),
            (
                is_ssh && options.namespace.as_deref() == Some(""),
                "needs a namespace",
                Advice::set(Setting::Namespace, ssh::DEFAULT_NAMESPACE),
            ),
            (
                is_ssh && !ssh::allows(hash),
                "takes SHA-256 or SHA-512",
                Advice::LeaveOut(Setting::Hash),
            ),
        ];
        if let Some((_, flaw, hint)) = misuses.into_iter().find(|&(applies, ..)| applies) {
            return Err(ErrorKind::InvalidInput
                .because(format!("a signature with {scheme} {flaw}"))
                .with_hint(hint));
        }
        if let Some(fixed) = fixed.filter(|fixed| {
            (fixed.hash, fixed.mgf1_hash) != (hash, mgf1_hash) || salt_length < fixed.salt_length
        }) {
            let hash = fixed.hash;
            let salt = fixed.salt_length;
            return Err(ErrorKind::InvalidInput
                .because(format!(
                    "the key is restricted to {hash} and a salt of {salt} bytes or more"
                ))
                .with_hint("leave the hash and the salt length to the key"));
        }
        let pss = Pss { hash, mgf1_hash, modulus_bits: key.bits() };
        let namespace = options.namespace.clone().unwrap_or(ssh::DEFAULT_NAMESPACE.into());
        let plan = Self { scheme: options.scheme, pss, salt_length, namespace };
        // A trial finds out that the key is too short before a long message is read.
        plan.encode(&hash.of(&[]), &vec![0; salt_length.min(key.size())])?;
        Ok(plan)
    }

    fn block(&self, message: impl Read) -> Result<Nat> {
        self.salted(&self.pss.hash.of_stream(message)?)
    }

    fn salted(&self, digest: &[u8]) -> Result<Nat> {
        let mut salt = vec![0; self.salt_length];
        Random::new()?.fill(&mut salt);
        self.encode(digest, &salt)
    }

    fn finish(&self, key: &PublicKey, root: Nat) -> Vec<u8> {
        let signature = key.block(root);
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
        block.map(|block| Nat::from_be_bytes(&block)).ok_or_else(|| {
            match self.pss.longest_salt().filter(|_| self.scheme == Scheme::Pss) {
                Some(longest) => ErrorKind::InvalidInput
                    .because(format!(
                        "a salt of {} bytes does not fit a {bits}-bit key with {hash}",
                        self.salt_length
                    ))
                    .with_hint(
                        Advice::set(Setting::SaltLength, longest)
                            .and("that is the longest that fits"),
                    ),
                None => ErrorKind::InvalidInput
                    .because(format!(
                        "a {bits}-bit key is too short to hold a padded {hash} digest"
                    ))
                    .with_hint(Advice::text("use a longer key").or(Task::SignTextbook)),
            }
        })
    }
}
