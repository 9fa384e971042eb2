//! Errors, warnings and notes, as data.
//!
//! A [`Diagnostic`] has a stable [`Code`] for programs, a message for people, and perhaps [`Advice`].
//! No message names a flag or a command, so any front end can show it as it is.
//!
//! ```
//! # #[cfg(feature = "lab")] {
//! use rsakit::diagnostic::{Advice, Level};
//! use rsakit::math::{self, Deadline, FactorMethod, Radix};
//!
//! let n = math::parse("(2^89-1)*(2^107-1)", Radix::Decimal)?;
//! let no_time = Deadline::after(std::time::Duration::ZERO);
//! let diagnostic = math::factor(&n, FactorMethod::Rho, no_time, &mut ()).unwrap_err().diagnostic();
//! assert_eq!((diagnostic.level, diagnostic.code.name()), (Level::Error, "limit"));
//!
//! let hint = diagnostic.advice.unwrap().worded(&|advice| match advice {
//!     Advice::AllowMoreTime => "move the time slider".into(),
//!     other => other.for_command_line(None),
//! });
//! assert!(hint.starts_with("move the time slider"));
//! # }
//! # Ok::<(), rsakit::Error>(())
//! ```

mod advice;
mod code;
mod error;
mod kind;
mod record;
mod setting;

pub use advice::Advice;
pub use code::Code;
pub use error::{Error, Result};
pub use kind::ErrorKind;
pub use record::{Diagnostic, Level};
pub use setting::{Assignment, Setting, Task};
pub(crate) use setting::{settings, tasks};
