//! Textbook RSA on a file, as assignments ask for it.
//!
//! A [`Packing`] turns the file's bytes into numbers, and a [`Layout`] says how the encrypted numbers
//! are written.

mod found;
mod layout;
mod packing;
mod powers;
mod stream;

pub use found::{as_answer, read_ciphertext, unpack_found};
pub use layout::Layout;
pub use packing::{Framing, Packing};
pub use stream::{decrypt, encrypt};
