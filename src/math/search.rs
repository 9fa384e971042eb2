//! How a search for one factor ended.

use crate::Error;
use crate::diagnostic::{Advice, Setting};
use crate::working::Deadline;
use num_bigint::BigInt;

pub(crate) enum Search {
    /// A factor strictly between 1 and n.
    Found(BigInt),
    /// The method reached its bound, or can do no more.
    Exhausted,
    /// Time ran out, or was sure to.
    Stopped(Stop),
}

impl Search {
    /// Time ran out, after the `progress` described.
    pub fn stopped(progress: String) -> Self {
        Self::Stopped(Stop { progress, outlook: Outlook::Unknown })
    }
}

/// Why a search gave up.
pub(crate) struct Stop {
    /// How far it got, as part of a message.
    pub progress: String,
    pub outlook: Outlook,
}

/// What more time would do for a search.
#[derive(Clone, Copy)]
pub(crate) enum Outlook {
    Unknown,
    /// By an estimate, it would finish in this many seconds.
    Needs(f64),
    /// The number is too large for the method.
    OutOfReach,
}

impl Stop {
    pub fn error(&self, deadline: Deadline) -> Error {
        deadline.stopped(&self.progress).with_hint(self.advice().or("try a smaller number"))
    }

    pub fn advice(&self) -> Advice {
        match self.outlook {
            Outlook::Unknown => Advice::AllowMoreTime,
            Outlook::Needs(seconds) => {
                // Estimates are rough, so allow three times as long, rounded up to one figure.
                let ample = (3.0 * seconds).max(1.0);
                let scale = 10f64.powf(ample.log10().floor());
                Advice::set(Setting::SECONDS, (ample / scale).ceil() * scale)
            }
            Outlook::OutOfReach => {
                Advice::text("a number of this size is out of reach unless its primes are weak")
                    .and(Advice::AllowMoreTime)
            }
        }
    }
}
