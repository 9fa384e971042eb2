//! Exponentiation, written once over any [`Kernel`].

use super::kernel::{Buffer, Digits, Kernel};
use crate::secret::Nat;
use std::sync::OnceLock;

/// Operations on a group of moduli, with the kernel's type erased. Input i belongs to modulus i and
/// must be below it. Results are fully reduced and as long as their modulus.
pub(super) trait Powers: Send + Sync {
    fn count(&self) -> usize;
    fn pow(&self, bases: &[Nat], exponents: &[&Nat]) -> Vec<Nat>;
    fn pow_of_two(&self, exponents: &[&Nat]) -> Vec<Nat>;
    fn pow_exponent_vartime(&self, bases: &[Nat], exponent: &Nat) -> Vec<Nat>;
    /// x·R.
    fn to_montgomery(&self, values: &[Nat]) -> Vec<Nat>;
    /// a·b·R⁻¹.
    fn product(&self, a: &[Nat], b: &[Nat]) -> Vec<Nat>;
}

pub(super) struct Group<K: Kernel> {
    kernel: K,
    moduli: Vec<Nat>,
    /// R mod n, the Montgomery form of 1.
    one: Buffer<K::Unit>,
    /// R² mod n. Most prime candidates fail before they need it.
    radix_squared: OnceLock<Buffer<K::Unit>>,
}

impl<K: Kernel> Group<K> {
    pub fn boxed(kernel: K, moduli: &[&Nat]) -> Box<dyn Powers> {
        let ones: Vec<_> = moduli.iter().map(|n| radix_mod(kernel.radix_bits(), n)).collect();
        let moduli = moduli.iter().map(|&n| n.clone()).collect();
        Box::new(Self { one: kernel.load(&ones), kernel, moduli, radix_squared: OnceLock::new() })
    }

    /// For a kernel whose radix is not a power of two. `radices` has it modulo each n, and `squares` has its square.
    #[cfg(target_arch = "x86_64")]
    pub fn with_radices(
        kernel: K,
        moduli: &[&Nat],
        radices: &[Nat],
        squares: &[Nat],
    ) -> Box<dyn Powers> {
        let (one, radix_squared) = (kernel.load(radices), kernel.load(squares).into());
        let moduli = moduli.iter().map(|&n| n.clone()).collect();
        Box::new(Self { one, kernel, moduli, radix_squared })
    }

    fn scratch(&self) -> Buffer<K::Unit> {
        Buffer::zeroed(2 * self.kernel.units())
    }

    /// The Montgomery form of 2^exponent, by square-and-double over `bits` bits.
    fn two_to_the(&self, exponents: &[&Nat], bits: usize) -> Buffer<K::Unit> {
        let (mut x, mut scratch) = (self.one.clone(), self.scratch());
        for position in (0..bits).rev() {
            self.kernel.square(&mut x, &mut scratch);
            self.kernel.double_if(&mut x, &digits(exponents, position, 1), &mut scratch);
        }
        x
    }

    /// x ← x·R, as the product with R², which is the Montgomery form of 2^(log₂ R).
    fn enter(&self, x: &mut [K::Unit], scratch: &mut [K::Unit]) {
        let radix_squared = self.radix_squared.get_or_init(|| {
            let log = Nat::from(self.kernel.radix_bits() as u64);
            self.two_to_the(&vec![&log; self.count()], log.bit_length())
        });
        self.kernel.multiply(x, radix_squared, scratch);
    }

    /// x·R⁻¹, as the product with 1.
    fn leave(&self, x: &mut [K::Unit], count: usize) -> Vec<Nat> {
        let plain_one = self.kernel.load(&vec![Nat::from(1); count]);
        self.kernel.multiply(x, &plain_one, &mut self.scratch());
        self.reduced(x, count)
    }

    fn reduced(&self, x: &[K::Unit], count: usize) -> Vec<Nat> {
        let reduce = |(way, n): (usize, &Nat)| {
            let mut value = self.kernel.store(x, way);
            value.reduce_once(n);
            value.reduce_once(n);
            value.resized(n.len())
        };
        self.moduli[..count].iter().enumerate().map(reduce).collect()
    }
}

impl<K: Kernel> Powers for Group<K> {
    fn count(&self) -> usize {
        self.moduli.len()
    }

    /// Fixed windows of w bits, from the top: x ← x^(2^w) · base^window. A window of zero costs the
    /// same as any other, and each look-up reads the whole table.
    fn pow(&self, bases: &[Nat], exponents: &[&Nat]) -> Vec<Nat> {
        let Self { kernel, one, .. } = self;
        let (units, width) = (kernel.units(), kernel.window_bits());
        let mut scratch = self.scratch();
        let mut base = kernel.load(bases);
        self.enter(&mut base, &mut scratch);

        // table[i] = baseⁱ: the square of table[i/2] for even i, and table[i−1]·base for odd i.
        let mut table = Buffer::zeroed(units << width);
        table[..units].copy_from_slice(one);
        table[units..2 * units].copy_from_slice(&base);
        for index in 2..1 << width {
            let source = if index % 2 == 0 { index / 2 } else { index - 1 };
            table.copy_within(source * units..(source + 1) * units, index * units);
            let entry = &mut table[index * units..][..units];
            match index % 2 {
                0 => kernel.square(entry, &mut scratch),
                _ => kernel.multiply(entry, &base, &mut scratch),
            }
        }

        let top = (longest(exponents) - 1) / width;
        let (mut x, mut entry) = (Buffer::zeroed(units), base);
        kernel.select(&mut x, &table, &digits(exponents, top * width, width));
        for window in (0..top).rev() {
            kernel.select(&mut entry, &table, &digits(exponents, window * width, width));
            for _ in 0..width {
                kernel.square(&mut x, &mut scratch);
            }
            kernel.multiply(&mut x, &entry, &mut scratch);
        }
        self.leave(&mut x, bases.len())
    }

    fn pow_of_two(&self, exponents: &[&Nat]) -> Vec<Nat> {
        self.leave(&mut self.two_to_the(exponents, longest(exponents)), exponents.len())
    }

    /// Square-and-multiply. The last bit is 1, and multiplying there by the plain base converts the
    /// result out of Montgomery form at no extra cost.
    fn pow_exponent_vartime(&self, bases: &[Nat], exponent: &Nat) -> Vec<Nat> {
        let (plain, mut scratch) = (self.kernel.load(bases), self.scratch());
        let mut base = plain.clone();
        self.enter(&mut base, &mut scratch);
        let mut x = base.clone();
        for position in (0..exponent.bit_length() - 1).rev() {
            self.kernel.square(&mut x, &mut scratch);
            if exponent.bits_at(position, 1) == 1 {
                let by = if position == 0 { &plain } else { &base };
                self.kernel.multiply(&mut x, by, &mut scratch);
            }
        }
        self.reduced(&x, bases.len())
    }

    fn to_montgomery(&self, values: &[Nat]) -> Vec<Nat> {
        let mut x = self.kernel.load(values);
        self.enter(&mut x, &mut self.scratch());
        self.reduced(&x, values.len())
    }

    fn product(&self, a: &[Nat], b: &[Nat]) -> Vec<Nat> {
        let mut x = self.kernel.load(a);
        self.kernel.multiply(&mut x, &self.kernel.load(b), &mut self.scratch());
        self.reduced(&x, a.len())
    }
}

/// 2^radix_bits mod n, by doubling from the highest power of two below n.
fn radix_mod(radix_bits: usize, n: &Nat) -> Nat {
    let start = n.bit_length() - 1;
    let mut x = Nat::power_of_two(start).resized(n.len() + 1);
    for _ in start..radix_bits {
        let mut carry = 0;
        for word in x.iter_mut() {
            (*word, carry) = (*word << 1 | carry, *word >> 63);
        }
        x.reduce_once(n);
    }
    x.resized(n.len())
}

/// The public length in bits that covers every exponent.
fn longest(exponents: &[&Nat]) -> usize {
    64 * exponents.iter().map(|exponent| exponent.len()).fold(1, usize::max)
}

fn digits(exponents: &[&Nat], start: usize, width: usize) -> Digits {
    let mut digits = Digits::default();
    for (digit, exponent) in digits.iter_mut().zip(exponents) {
        *digit = exponent.bits_at(start, width);
    }
    digits
}
