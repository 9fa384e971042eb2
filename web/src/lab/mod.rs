//! The jobs of the Lab view: textbook RSA.

pub mod attack;
pub mod key;
mod letters;
pub mod recover;
pub mod textbook;
