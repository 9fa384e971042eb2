//! The results of an audit: findings, and a verdict on each key.

use strum::IntoStaticStr;

/// The verdict on one key, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// No check found a weakness.
    #[strum(serialize = "ok")]
    Sound,
    /// It works, but can be broken.
    Weak,
    /// Its numbers do not form an RSA key.
    Invalid,
}

impl Verdict {
    /// `ok`, `weak` or `invalid`.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// The kind of a [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Flaw {
    /// A field contradicts the others, or a factor is not prime.
    Inconsistent,
    /// The modulus is under 2048 bits.
    Short,
    /// The modulus has a small factor.
    SmallFactor,
    /// The modulus is prime.
    PrimeModulus,
    /// The modulus is a square or a higher power.
    SquareModulus,
    /// The primes are close together.
    ClosePrimes,
    /// The private exponent is small.
    SmallD,
    /// p − 1 has only small factors.
    Smooth,
    /// This is the project's demonstration key.
    #[strum(serialize = "demonstration-key")]
    Demonstration,
    /// Another key has the same modulus.
    RepeatedModulus,
    /// Another key has one of the same primes.
    SharedPrime,
    /// The public exponent is under 65537. This is a note, not a failure.
    SmallE,
    /// The primes came from the flawed generator of CVE-2017-15361.
    Roca,
}

impl Flaw {
    /// A short lower-case name, as in JSON.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The verdict on a key that has only this flaw.
    pub fn verdict(self) -> Verdict {
        match self {
            Self::Inconsistent => Verdict::Invalid,
            Self::SmallE => Verdict::Sound,
            _ => Verdict::Weak,
        }
    }

    /// What to do about it.
    pub fn remedy(self) -> &'static str {
        match self {
            Self::Inconsistent => "restore the key from a backup, or make a new key pair",
            Self::Short => "make a new key pair with 3072 bits",
            Self::Demonstration => "make your own key pair",
            Self::RepeatedModulus => {
                "unless these are copies of one person's key, give each owner a new key pair"
            }
            Self::SharedPrime => {
                "replace both keys, and fix the random number generator that made them"
            }
            Self::Roca => "replace the key, and do not make the new one on the same card or chip",
            Self::SmallE => "none is needed as long as messages are padded, as rsakit pads them",
            _ => "treat the key as broken, and make a new key pair",
        }
    }

    pub(super) fn because(self, reason: impl Into<String>) -> Finding {
        Finding { flaw: self, reason: reason.into() }
    }
}

/// One thing that is wrong with a key.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind.
    pub flaw: Flaw,
    /// What was found, and why it matters. It holds no secret.
    pub reason: String,
}

/// The result of the audit for one key.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The name under which the key was added, with the key's position if its file has several.
    pub name: String,
    /// The length of the modulus.
    pub bits: usize,
    /// As [`crate::PublicKey::fingerprint`] gives it. It is empty for a modulus with no exponent.
    pub fingerprint: String,
    /// Whether the key had private numbers, which were then checked too.
    pub is_private: bool,
    /// The findings, with the most serious first.
    pub findings: Vec<Finding>,
}

impl Report {
    /// The verdict of the most serious finding.
    pub fn verdict(&self) -> Verdict {
        self.findings.iter().map(|finding| finding.flaw.verdict()).max().unwrap_or(Verdict::Sound)
    }
}
