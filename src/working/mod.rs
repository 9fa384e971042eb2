//! The working of an algorithm: its steps as data, a record of them, and their rendering in each style.
//!
//! `math` and `lab` report the steps, and both re-export these types.

mod advice;
mod deadline;
mod nested;
mod radix;
mod record;
pub mod render;
pub mod steps;

pub use deadline::Deadline;
pub(crate) use nested::Nested;
pub use radix::Radix;
pub use record::Working;
pub use render::{Style, escape_html};
pub use steps::{Line, Observer, Segment, Step, Value};
