//! Textbook RSA with its working, and the attacks on it.

mod alphabet;
pub mod attack;
mod bytes;
pub mod file;
mod generate;
mod key;
mod key_numbers;
mod message;
pub(crate) mod operations;
#[cfg(feature = "charts")]
mod pages;
mod review;
pub mod speed;
mod unchanged;

#[cfg(test)]
#[cfg(not(feature = "ifma-model"))]
mod tests;

pub use alphabet::{Alphabet, Spelled};
pub use attack::recover::{Broken, Plan, RecoverMethod, break_key};
pub use key::Key;
pub use key_numbers::{KeyNumbers, Totient};
pub use message::{Message, read_blocks, read_message, read_message_or_numbers, read_results};
pub use operations::{decrypt, encrypt, sign, signed_message, verify};
#[cfg(feature = "charts")]
pub use pages::{Report, cost_charts};
