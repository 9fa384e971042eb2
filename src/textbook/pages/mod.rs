//! The pages that have charts in them.

mod chart;
mod cost;
mod report;

pub use cost::cost_charts;
pub use report::Report;
