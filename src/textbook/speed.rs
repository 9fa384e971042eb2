//! Times the bare operations for `rsakit speed` and the charts of `lab`. Not part of the public API.

use crate::runtime::host::Instant;
use crate::secret::Random;
use crate::{PrivateKey, Result, keygen};
use std::hint::black_box;
use std::time::Duration;

/// What can be timed. Private operations include blinding and the check of the result.
#[derive(Clone, Copy, Debug, strum::EnumString, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Operation {
    /// Generating a key of the same size.
    Keygen,
    /// One public operation.
    Public,
    /// One private operation, by CRT.
    Private,
    /// Private operations, several at a time.
    PrivateBatch,
    /// One private operation, as a single power.
    PrivateNoCrt,
}

/// The name of the arithmetic back end that `key` uses.
pub fn backend(key: &PrivateKey) -> &'static str {
    key.public_key().backend().name()
}

/// Generates a key to time. It protects nothing, so insecure sizes are allowed.
///
/// # Errors
///
/// As for [`keygen::generate_with`].
pub fn key(bits: usize) -> Result<PrivateKey> {
    keygen::generate_with(&keygen::Options { bits, insecure: true, ..Default::default() })
}

impl Operation {
    /// In the order in which they are printed.
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;

    /// Operations per second.
    ///
    /// # Errors
    ///
    /// If the system's random source fails, or if the operation itself does.
    pub fn rate(self, key: &PrivateKey, duration: Duration) -> Result<f64> {
        let public = key.public_key();
        let mut random = Random::new()?;
        let inputs: Vec<_> =
            (0..4 * key.batch_size()).map(|_| random.below(public.modulus())).collect();
        // Returns how many operations it did.
        let once = || -> Result<usize> {
            let x = black_box(&inputs[0]);
            Ok(match self {
                Self::Keygen => black_box([self::key(public.bits())?]).len(),
                Self::Public => black_box([public.public_op(x)]).len(),
                Self::Private => black_box([key.private_op(x)?]).len(),
                Self::PrivateBatch => black_box(key.private_ops(&inputs)?).len(),
                Self::PrivateNoCrt => black_box(key.private_op_without_crt(x)?).len(),
            })
        };
        let start = Instant::now();
        let mut count = once()?;
        while start.elapsed() < duration {
            count += once()?;
        }
        Ok(count as f64 / start.elapsed().as_secs_f64())
    }
}
