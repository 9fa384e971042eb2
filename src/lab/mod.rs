//! Textbook RSA with the working shown, and the rendering of any working.
//!
//! This is for teaching. It uses no padding, takes variable time, and wipes nothing.
//!
//! ```
//! use rsakit::lab::{self, Given};
//! use rsakit::math::Deadline;
//!
//! let mut given = Given::default();
//! given.p = Some(61.into());
//! given.q = Some(53.into());
//! given.e = Some(17.into());
//! assert_eq!(lab::Key::derive(&given, Deadline::never(), &mut ())?.d, 2753.into());
//! assert_eq!(lab::encrypt(&given, &[65.into()], Deadline::never(), &mut ())?, [2790.into()]);
//! # Ok::<(), rsakit::Error>(())
//! ```

mod alphabet;
pub mod attack;
mod bytes;
mod certificate;
#[cfg(feature = "charts")]
mod chart;
#[cfg(feature = "charts")]
mod cost;
pub mod exercises;
mod explain;
mod generate;
mod given;
mod key;
mod message;
mod recover;
#[cfg(feature = "charts")]
mod report;
mod review;
#[doc(hidden)]
pub mod speed;
#[cfg(test)]
#[cfg(not(feature = "ifma-model"))]
mod tests;
mod textbook;
mod unchanged;

pub use alphabet::{Alphabet, Spelled};
pub use bytes::{blocks_to_text, text_to_blocks};

pub use certificate::check_certificate;
#[cfg(feature = "charts")]
pub use cost::cost_charts;
pub use explain::{ExplainOptions, RealFile};
pub use given::{Given, Totient};
pub use key::Key;
#[doc(hidden)]
pub use message::{Message, read_blocks, read_results, read_text};
pub use recover::{Broken, Plan, RecoverMethod, Recovered, break_key, recover};

pub use crate::working::{Style, Working, escape_html};
#[cfg(feature = "charts")]
pub use report::{Report, report};
pub use textbook::{decrypt, encrypt, sign, signed_message, verify};
