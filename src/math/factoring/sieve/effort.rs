//! How large to make the sieve, and how long it will take.

use crate::math::search::{Outlook, Stop};
use crate::math::{BigInt, Deadline};
use crate::runtime::threads;

/// Beyond this, the sums of logarithms do not fit in a byte, and the matrix needs too much memory.
const MAX_BITS: u64 = 300;
/// Up to here one polynomial, u² − n, is enough, and the working is that of a textbook.
const MAX_PLAIN_BITS: u64 = 56;

/// Each row has the bits of n, the number of odd primes in the factor base, and log₂ of the sieve's
/// length. The values were found by timing.
const TUNED: [(u64, usize, u32); 12] = [
    (0, 4, 8),
    (20, 6, 8),
    (40, 24, 10),
    (56, 60, 12),
    (80, 110, 13),
    (100, 200, 14),
    (140, 680, 15),
    (160, 1250, 15),
    (200, 4600, 15),
    (230, 10_000, 16),
    (260, 17_000, 16),
    (MAX_BITS + 1, 30_000, 16),
];

pub struct Sizes {
    /// Whether this is the textbook sieve, with the single polynomial u² − n.
    pub is_plain: bool,
    /// The base has at least this many odd primes, and all those up to `bound`.
    pub primes: usize,
    pub bound: u32,
    /// How many values of a polynomial are sieved. Each takes one byte, and together they fit in
    /// the fastest cache.
    pub length: usize,
    /// The smallest prime that is sieved. Smaller ones cost the most and add the least, so they are
    /// only tried on candidates.
    pub least_sieved: u32,
    /// A relation may have one prime outside the base, up to this many times the largest prime in it.
    pub large_prime_ratio: u64,
}

impl Sizes {
    pub fn of(bits: u64, bound: Option<u64>) -> Self {
        let above = TUNED.partition_point(|&(row_bits, ..)| row_bits <= bits);
        // Interpolate between the two nearest rows.
        let (low_bits, low_primes, log2_length) = TUNED[above - 1];
        let (high_bits, high_primes, _) = TUNED[above];
        let primes = low_primes
            + (high_primes - low_primes) * (bits - low_bits) as usize
                / (high_bits - low_bits) as usize;
        let is_plain = bits <= MAX_PLAIN_BITS;
        Self {
            is_plain,
            primes: if is_plain && bound.is_some() { 0 } else { primes },
            bound: bound.unwrap_or(0).min(500_000) as u32,
            length: 1 << log2_length,
            least_sieved: if is_plain { 0 } else { (primes as u32 / 12).clamp(12, 300) },
            large_prime_ratio: if is_plain { 0 } else { bits * bits / 200 },
        }
    }
}

/// The work grows as L(n) = exp √(ln n · ln ln n). This scales it to 2 s at 200 bits.
fn log10_seconds(bits: u64) -> f64 {
    let ln_l = |bits: u64| {
        let ln_n = bits.max(8) as f64 * std::f64::consts::LN_2;
        (ln_n * ln_n.ln()).sqrt()
    };
    2f64.log10() + (ln_l(bits) - ln_l(200)) * std::f64::consts::LOG10_E
}

pub(crate) fn one_core_seconds(n: &BigInt) -> f64 {
    10f64.powf(log10_seconds(n.bits()))
}

/// Whether the sieve is worth starting. Machines differ, so the estimate may be up to four times
/// the time that is left.
pub(crate) fn is_within_reach(n: &BigInt, deadline: Deadline) -> bool {
    n.bits() <= MAX_BITS
        && one_core_seconds(n) / threads::count() as f64
            <= 4.0 * deadline.left().as_secs_f64() + 0.1
}

/// How long the sieve would take, as the reason not to start it.
pub(crate) fn estimate(n: &BigInt) -> Stop {
    let log10 = log10_seconds(n.bits()) - (threads::count() as f64).log10();
    let mut progress =
        format!("at {} bits a quadratic sieve would take about {} here", n.bits(), in_words(log10));
    if n.bits() <= MAX_BITS {
        return Stop { progress, outlook: Outlook::Needs(10f64.powf(log10)) };
    }
    progress += &format!(", and rsakit's sieve has a limit of {MAX_BITS} bits");
    Stop { progress, outlook: Outlook::OutOfReach }
}

/// A time to two figures, from its decimal logarithm, since the time itself may overflow a float.
pub fn in_words(log10_seconds: f64) -> String {
    const UNITS: [(&str, f64); 4] =
        [("years", 31_557_600.0), ("days", 86_400.0), ("hours", 3600.0), ("minutes", 60.0)];
    let unit = UNITS.into_iter().find(|(_, seconds)| log10_seconds >= (2.0 * seconds).log10());
    let (name, seconds) = unit.unwrap_or(("seconds", 1.0));
    match log10_seconds - seconds.log10() {
        log @ 6.0.. => format!("10^{log:.0} {name}"),
        log @ 1.0.. => {
            let scale = 10f64.powf(log.floor() - 1.0);
            format!("{:.0} {name}", (10f64.powf(log) / scale).round() * scale)
        }
        log => format!("{:.1} {name}", 10f64.powf(log).max(0.1)),
    }
}

#[test]
fn times_are_given_to_two_figures_in_a_fitting_unit() {
    let times =
        [3.21, 90.0, 1000.0, 86_400.0 * 123.0, 3.2e27].map(|time: f64| in_words(time.log10()));
    assert_eq!(times, ["3.2 seconds", "90 seconds", "17 minutes", "120 days", "10^20 years"]);
}
