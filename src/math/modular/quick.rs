//! Modular powers with no working, by the fastest way for their size.

use crate::Result;
use crate::math::integers::lehmer::second_coefficient;
use crate::math::{BigInt, Deadline};
use crate::montgomery::{Backend, MAX_BITS, Register, Registers, Ring};
use crate::runtime::threads;
use crate::secret::Nat;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

/// With a shorter modulus, preparing a back end takes longer than it saves.
const MIN_BITS_FOR_A_RING: u64 = 256;
/// With a shorter modulus, starting a thread takes longer than it saves.
pub(crate) const MIN_BITS_FOR_THREADS: u64 = 512;

/// aᵉ mod n for e ≥ 0 and n ≥ 1.
pub(crate) fn quick_pow(a: &BigInt, e: &BigInt, n: &BigInt, deadline: Deadline) -> Result<BigInt> {
    // A few plain products take less time than preparing for Montgomery's.
    let plainly = |deadline| by_windows(&mut Reduced(|x| x % n), a.mod_floor(n), e, deadline);
    if n.bits() < MIN_BITS_FOR_A_RING {
        let is_plain = n.bits() > 64 && e.bits() <= 32;
        return if is_plain { plainly(Deadline::never()) } else { Ok(short_pow(a, e, n)) };
    } else if e.bits() <= 10 {
        return plainly(deadline);
    }
    check_time(deadline, e, 0)?;
    let a = a.mod_floor(n);
    if n.is_even() {
        return with_even_modulus(&a, e, n, deadline);
    }
    // A ring cannot be interrupted. A multiplication of 2048 bits takes about 2 µs.
    let seconds = e.bits() as f64 * (n.bits() as f64 / 2048.0).powi(2) * 2e-6;
    let may_overrun = seconds > deadline.left().as_secs_f64() + 0.1;
    if n.bits() > MAX_BITS as u64 || may_overrun {
        return plainly(deadline);
    }
    let is_short_and_odd = e.bits() <= 64 && e.is_odd();
    let [a, e, n] = [&a, e, n].map(|x| Nat::from_big_vartime(x.magnitude()));
    let ring = Ring::new(Backend::current()?, &n);
    let power = if is_short_and_odd { ring.pow_exponent_vartime(&a, &e) } else { ring.pow(&a, &e) };
    Ok(power.to_big_vartime().into())
}

/// [`BigInt::modpow`], but many times as fast if n fits in a word.
pub(crate) fn short_pow(a: &BigInt, e: &BigInt, n: &BigInt) -> BigInt {
    let (Some(a), Some(n)) = (a.to_u64(), n.to_u64()) else { return a.modpow(e, n) };
    let product = |x: u64, y: u64| (u128::from(x) * u128::from(y) % u128::from(n)) as u64;
    let next = |x, position| match product(x, x) {
        square if e.bit(position) => product(square, a),
        square => square,
    };
    (0..e.bits()).rev().fold(1 % n, next).into()
}

/// How many bases [`quick_pows`] needs to fill every lane on every thread.
pub(crate) fn bases_at_once() -> Result<usize> {
    Ok(Backend::current()?.lanes() * threads::count())
}

/// [`quick_pow`] of each base, with one base in each lane, and on all threads.
pub(crate) fn quick_pows(
    bases: &[BigInt],
    e: &BigInt,
    n: &BigInt,
    deadline: Deadline,
) -> Result<Vec<BigInt>> {
    let backend = Backend::current()?;
    let suits_lanes = n.is_odd() && (65..=MAX_BITS as u64).contains(&n.bits()) && !e.is_zero();
    let of_group = |group: &&[BigInt]| -> Result<Vec<BigInt>> {
        if !suits_lanes || 2 * group.len() <= backend.lanes() {
            return group.iter().map(|a| quick_pow(a, e, n, deadline)).collect();
        }
        let (mut registers, mut powers) = (backend.registers(n.magnitude()), Vec::new());
        // A back end may have fewer lanes for a long n.
        for part in group.chunks(registers.lanes()) {
            let mut values: Vec<_> = part.iter().map(|a| a.mod_floor(n).into_parts().1).collect();
            values.resize(registers.lanes(), Default::default());
            let base = registers.load(&values);
            let power = by_windows(&mut registers, base, e, deadline)?;
            powers.extend(registers.values(power).into_iter().take(part.len()).map(BigInt::from));
        }
        Ok(powers)
    };
    let groups: Vec<_> = bases.chunks(backend.lanes()).collect();
    let most_threads = if n.bits() < MIN_BITS_FOR_THREADS { 1 } else { usize::MAX };
    let powers = threads::at_most(most_threads, || threads::map(&groups, of_group));
    Ok(powers.into_iter().collect::<Result<Vec<_>>>()?.concat())
}

/// For n = 2ᵏ·m with m odd, the powers modulo m and 2ᵏ are joined by Garner's formula. Needs
/// 0 ≤ a < n.
fn with_even_modulus(a: &BigInt, e: &BigInt, n: &BigInt, deadline: Deadline) -> Result<BigInt> {
    let k = n.trailing_zeros().unwrap_or(0);
    let (m, two_power) = (n >> k, BigInt::one() << k);
    let mask = &two_power - 1u8;
    let by_two_power = if a.is_even() && *e >= k.into() {
        BigInt::ZERO
    } else {
        // The order of an odd a divides 2ᵏ. For an even a, this e is below 2ᵏ already.
        by_windows(&mut Reduced(|x| x & &mask), a & &mask, &(e & &mask), deadline)?
    };
    let by_m = quick_pow(a, e, &m, deadline)?;
    let (_, inverse) = second_coefficient(two_power.magnitude(), m.magnitude());
    Ok(((by_two_power - &by_m) * inverse).mod_floor(&two_power) * m + by_m)
}

pub(super) fn check_time(deadline: Deadline, e: &BigInt, bits_done: u64) -> Result<()> {
    deadline.check(|| format!("{bits_done} of the exponent's {} bits were done", e.bits()))
}

/// Multiplication modulo some number above 1.
trait Products {
    type Value;
    fn one(&mut self) -> Self::Value;
    fn duplicate(&mut self, x: &Self::Value) -> Self::Value;
    fn multiply(&mut self, x: &mut Self::Value, y: &Self::Value);
    fn square(&mut self, x: &mut Self::Value);
}

/// Plain products, and the function that reduces them.
struct Reduced<F>(F);

impl<F: Fn(BigInt) -> BigInt> Products for Reduced<F> {
    type Value = BigInt;

    fn one(&mut self) -> BigInt {
        BigInt::one()
    }

    fn duplicate(&mut self, x: &BigInt) -> BigInt {
        x.clone()
    }

    fn multiply(&mut self, x: &mut BigInt, y: &BigInt) {
        *x = self.0(&*x * y);
    }

    fn square(&mut self, x: &mut BigInt) {
        *x = self.0(&*x * &*x);
    }
}

impl Products for Box<dyn Registers> {
    type Value = Register;

    fn one(&mut self) -> Register {
        let ones = vec![One::one(); self.lanes()];
        self.load(&ones)
    }

    fn duplicate(&mut self, &x: &Register) -> Register {
        let copy = self.allocate();
        self.copy(copy, x);
        copy
    }

    fn multiply(&mut self, x: &mut Register, y: &Register) {
        self.as_mut().multiply(*x, *y);
    }

    fn square(&mut self, x: &mut Register) {
        self.as_mut().square(*x);
    }
}

/// aᵉ by sliding windows: a run of bits that starts and ends with 1 takes only one multiplication.
fn by_windows<P: Products>(
    products: &mut P,
    a: P::Value,
    e: &BigInt,
    deadline: Deadline,
) -> Result<P::Value> {
    let width = match e.bits() {
        ..=24 => 1,
        25..=240 => 4,
        241..=1200 => 5,
        _ => 6,
    };
    let mut square = products.duplicate(&a);
    if width > 1 {
        products.square(&mut square);
    }
    // a¹, a³, a⁵ and so on.
    let mut odd_powers = vec![a];
    for index in 1..1 << (width - 1) {
        let mut next = products.duplicate(&odd_powers[index - 1]);
        products.multiply(&mut next, &square);
        odd_powers.push(next);
    }
    let (mut x, mut bits_left) = (products.one(), e.bits());
    while let Some(top) = bits_left.checked_sub(1) {
        check_time(deadline, e, e.bits() - bits_left)?;
        let starts_window = |&position: &u64| e.bit(top) && e.bit(position);
        let low = (bits_left.saturating_sub(width)..top).find(starts_window).unwrap_or(top);
        let mut window = 0;
        for position in (low..=top).rev() {
            products.square(&mut x);
            window = 2 * window + usize::from(e.bit(position));
        }
        if window > 0 {
            products.multiply(&mut x, &odd_powers[window / 2]);
        }
        bits_left = low;
    }
    Ok(x)
}
