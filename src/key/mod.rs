//! Validated keys, and the two RSA operations on them.

mod blinding;
mod crt;
mod errors;
pub(crate) mod euclid;
mod exponent;
mod numbers;
mod private;
mod public;
mod recover;
#[cfg(test)]
mod tests;

pub(crate) use exponent::private_exponent;
pub(crate) use numbers::Numbers;
pub(crate) use private::PrivateNumbers;
pub use private::{PrivateKey, Secrets};
pub use public::PublicKey;
pub(crate) use public::{
    PssOnly, PssParameters, SAFE_BITS, check_modulus_size, fingerprint, require_safe_bits,
};
