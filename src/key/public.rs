//! The public key, and x ↦ xᵉ mod n.

use crate::montgomery::{Backend, MAX_BITS, Ring};
use crate::primitives::ssh_wire::string;
use crate::secret::{Nat, Public};
use crate::{ErrorKind, Hash, Result};
use base64ct::{Base64Unpadded, Encoding};
use num_bigint::BigUint;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// A shorter modulus is refused for new keys, ciphertexts and signatures, unless the caller allows it.
pub(crate) const SAFE_BITS: usize = 2048;

/// An RSA public key: an odd modulus n of up to 16,384 bits, and an odd exponent 3 ≤ e < n.
///
/// Clones are cheap. Two keys are equal when their numbers are.
#[derive(Clone)]
pub struct PublicKey(Arc<Inner>);

struct Inner {
    n: Nat,
    e: Nat,
    bits: usize,
    pss_only: Option<PssOnly>,
    backend: Backend,
    ring: OnceLock<Ring>,
    age_tag: OnceLock<String>,
}

/// The restriction on a key typed as RSASSA-PSS (RFC 4055): PSS alone, perhaps with set parameters.
#[derive(Clone)]
pub(crate) struct PssOnly(pub Option<PssParameters>);

#[derive(Clone)]
pub(crate) struct PssParameters {
    pub hash: Hash,
    pub mgf1_hash: Hash,
    /// In a key's restriction, this is the minimum length.
    pub salt_length: usize,
    /// As the file had them, to be written back unchanged.
    pub der: Vec<u8>,
}

/// Refuses a modulus of this length if it is too short to be safe.
pub(crate) fn require_safe_bits(bits: usize) -> Result<()> {
    if bits < SAFE_BITS {
        return Err(crate::Error::insecure(
            format!("a {bits}-bit key is too short to be safe"),
            format!("use a key of {SAFE_BITS} bits or more"),
        ));
    }
    Ok(())
}

impl PublicKey {
    pub(super) fn validated(n: &Nat, e: &Nat, pss_only: Option<PssOnly>) -> Result<Self> {
        let bits = n.bit_length();
        check_modulus_size(bits)?;
        let flaws = [
            (
                bits <= 4 && n[0] < 15,
                "the modulus n is too small to be a product of two odd primes",
            ),
            (n[0].is_multiple_of(2), "the modulus n is even"),
            (e.bit_length() < 2, "the exponent e is below 3"),
            (e[0].is_multiple_of(2), "the exponent e is even"),
            (!e.is_below(n).reveal(Public::Output), "the exponent e is not below the modulus n"),
        ];
        if let Some((_, flaw)) = flaws.into_iter().find(|&(found, _)| found) {
            return Err(ErrorKind::InvalidKey
                .because(format!("this is not a valid RSA key: {flaw}"))
                .with_hint("the key is damaged or its numbers are mixed up; get a fresh copy"));
        }
        let (n, e, backend) = (n.trimmed(), e.trimmed(), Backend::current()?);
        let (ring, age_tag) = (OnceLock::new(), OnceLock::new());
        Ok(Self(Arc::new(Inner { n, e, bits, pss_only, backend, ring, age_tag })))
    }

    /// The length of the modulus in bits.
    pub fn bits(&self) -> usize {
        self.0.bits
    }

    /// The modulus.
    pub fn n(&self) -> BigUint {
        self.0.n.to_big_vartime()
    }

    /// The public exponent.
    pub fn e(&self) -> BigUint {
        self.0.e.to_big_vartime()
    }

    /// The fingerprint that `ssh-keygen -l` prints: `SHA256:` and 43 characters.
    pub fn fingerprint(&self) -> String {
        fingerprint(&self.0.n, &self.0.e)
    }

    /// Whether the key is under 2048 bits, and so no longer safe.
    pub fn is_short(&self) -> bool {
        self.bits() < SAFE_BITS
    }

    /// Whether the key is typed as RSASSA-PSS, and so may be used only for PSS signatures.
    pub fn is_pss_only(&self) -> bool {
        self.0.pss_only.is_some()
    }

    pub(crate) fn pss_only(&self) -> Option<&PssOnly> {
        self.0.pss_only.as_ref()
    }

    /// The length of the modulus in bytes, which is also that of a signature or of one ciphertext block.
    pub fn size(&self) -> usize {
        self.bits().div_ceil(8)
    }

    pub(crate) fn modulus(&self) -> &Nat {
        &self.0.n
    }

    pub(crate) fn exponent(&self) -> &Nat {
        &self.0.e
    }

    pub(crate) fn backend(&self) -> Backend {
        self.0.backend
    }

    pub(crate) fn ssh_blob(&self) -> Vec<u8> {
        ssh_blob(&self.0.n, &self.0.e)
    }

    /// The first 32 bits of the fingerprint, by which an age file names its recipient.
    pub(crate) fn age_tag(&self) -> String {
        let tag = || Base64Unpadded::encode_string(&Hash::Sha256.of(&[&self.ssh_blob()])[..4]);
        self.0.age_tag.get_or_init(tag).clone()
    }

    pub(super) fn ring(&self) -> &Ring {
        self.0.ring.get_or_init(|| Ring::new(self.0.backend, &self.0.n))
    }

    /// OS2IP for a public block: its value, if it has k bytes and is below n.
    pub(crate) fn integer_below_n(&self, block: &[u8]) -> Option<Nat> {
        let x = Nat::from_be_bytes(block);
        (block.len() == self.size() && x.is_below(&self.0.n).reveal(Public::Output)).then_some(x)
    }

    /// xᵉ mod n. Needs x < n. Time depends on e but not on x.
    pub(crate) fn public_op(&self, x: &Nat) -> Nat {
        self.ring().pow_exponent_vartime(x, &self.0.e)
    }

    /// I2OSP for a result that is published.
    pub(crate) fn block(&self, x: Nat) -> Vec<u8> {
        std::mem::take(&mut x.declassified(Public::Output).to_be_bytes(self.size()))
    }

    /// Refuses a short key unless `insecure` allows it, as encrypting and signing do.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Insecure`] if the key is under 2048 bits and `insecure` is false.
    pub fn require_safe_size(&self, insecure: bool) -> Result<()> {
        if insecure { Ok(()) } else { require_safe_bits(self.bits()) }
    }

    pub(crate) fn require_unrestricted(&self) -> Result<()> {
        if self.is_pss_only() {
            return Err(ErrorKind::Unsupported
                .because("the key is typed as RSASSA-PSS, which allows PSS signatures only")
                .with_hint("use an ordinary RSA key for this"));
        }
        Ok(())
    }
}

pub(crate) fn check_modulus_size(bits: usize) -> Result<()> {
    if bits > MAX_BITS {
        return Err(ErrorKind::Limit
            .because(format!("a modulus of {bits} bits is over the limit of 16,384 bits"))
            .with_hint("use a shorter key; 3072 or 4096 bits is enough"));
    }
    Ok(())
}

pub(crate) fn fingerprint(n: &Nat, e: &Nat) -> String {
    format!("SHA256:{}", Base64Unpadded::encode_string(&Hash::Sha256.of(&[&ssh_blob(n, e)])))
}

/// `string "ssh-rsa" || mpint e || mpint n` (RFC 4253, 6.6).
fn ssh_blob(n: &Nat, e: &Nat) -> Vec<u8> {
    // An mpint is signed, so it needs room for a zero bit on top.
    let mpint = |x: &Nat| string(&x.to_be_bytes(x.bit_length() / 8 + 1));
    [string(b"ssh-rsa"), mpint(e), mpint(n)].concat()
}

impl PartialEq for PublicKey {
    fn eq(&self, other: &Self) -> bool {
        *self.0.n == *other.0.n && *self.0.e == *other.0.e
    }
}

impl Eq for PublicKey {}

impl std::hash::Hash for PublicKey {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (&self.0.n[..], &self.0.e[..]).hash(state);
    }
}

impl fmt::Debug for PublicKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PublicKey({} bits, {})", self.bits(), self.fingerprint())
    }
}
