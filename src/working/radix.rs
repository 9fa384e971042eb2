//! The base in which numbers are read and shown.

use num_bigint::BigInt;
use std::cell::Cell;

// The base that `Radix::scope` has set for the work on this thread.
thread_local!(static CURRENT: Cell<Radix> = const { Cell::new(Radix::Decimal) });

/// The base of digits that have no prefix, both to read and to print.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Radix {
    /// Base 10.
    #[default]
    Decimal,
    /// Base 16, printed in upper case.
    Hex,
}

impl Radix {
    /// Runs `work` for a reader who uses this base. The errors and remarks of `math` and `lab` then
    /// give their numbers in it, and methods that go digit by digit use its digits.
    pub fn scope<T>(self, work: impl FnOnce() -> T) -> T {
        struct Restore(Radix);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0);
            }
        }
        let _restore = Restore(CURRENT.replace(self));
        work()
    }

    pub(crate) fn current() -> Self {
        CURRENT.get()
    }

    pub(crate) fn base(self) -> u32 {
        if self == Self::Hex { 16 } else { 10 }
    }

    /// The digits of `x`, with no prefix.
    pub fn format(self, x: &BigInt) -> String {
        if self == Self::Hex { format!("{x:X}") } else { x.to_string() }
    }
}
