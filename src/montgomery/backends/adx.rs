//! The inner steps of a multiplication ([`Rows`]) with MULX, ADCX and ADOX, for x86-64 CPUs without
//! IFMA.
//!
//! MULX leaves the flags alone, and ADCX and ADOX each use one flag only. So two carry chains run
//! side by side. Compilers do not emit this, hence the assembly. Its loops depend on lengths alone,
//! and count with LEA and JRCXZ, which leave the flags alone too.

use super::vectors::Simd;
use crate::montgomery::power::Powers;
use crate::montgomery::words::{self, Block, Rows};
use crate::secret::Nat;
use std::arch::{asm, is_x86_feature_detected};

/// Proof that the CPU has BMI2 and ADX. If it also has AVX2, groups of two or more moduli are
/// offered to the AVX2 kernels first.
#[derive(Clone, Copy)]
pub(crate) struct Adx(Option<Simd>);

impl Adx {
    pub fn detect() -> Option<Self> {
        // Valgrind runs ADX on any host, but hides it from CPUID.
        #[cfg(feature = "valgrind")]
        if crabgrind::valgrind::running_mode().is_valgrind() {
            return Some(Self(Simd::detect()));
        }
        (is_x86_feature_detected!("bmi2") && is_x86_feature_detected!("adx"))
            .then(|| Self(Simd::detect()))
    }

    pub fn lanes(self) -> usize {
        self.0.map_or(1, |_| Simd::LANES)
    }

    /// Prepares the first four, three, two or one of the moduli.
    pub(in crate::montgomery) fn prepare(self, moduli: &[&Nat]) -> Box<dyn Powers> {
        self.0
            .and_then(|avx2| avx2.prepare(moduli))
            .unwrap_or_else(|| words::prepare(self, moduli[0]))
    }

    #[cfg(feature = "lab")]
    pub(in crate::montgomery) fn registers(self, n: &Nat) -> Box<dyn crate::montgomery::Registers> {
        self.0.and_then(|avx2| avx2.registers(n)).unwrap_or_else(|| words::registers(self, n))
    }
}

/// Column j of a step, if the step has one: OF adds the window to the high halves, and CF the low halves.
#[rustfmt::skip]
macro_rules! add_column {
    ($j:literal, $below:literal, $own:literal) => {
        concat!(
            ".if {K} > ", $j, "\n",
            "  adox ", $below, ", ", $own, "\n",
            "  mulx ", $own, ", {low}, [{a} + 8*", $j, "]\n",
            "  adcx ", $below, ", {low}\n",
            ".endif\n",
            ".if {K} == ", $j, " + 1\n",
            "  adox ", $own, ", {zero}\n",
            "  adcx ", $own, ", {zero}\n",
            ".endif\n",
        )
    };
}

impl Rows for Adx {
    #[inline(always)]
    fn step<const K: usize>(self, window: &mut Block, a: &Block, b: u64, mut addend: u64) -> u64 {
        let [w0, w1, w2, w3, w4, w5, w6, w7] = window;
        // SAFETY: `self` proves the instructions exist, and the code reads only the block a.
        unsafe {
            asm!(
                "xor {zero:e}, {zero:e}", // It clears both flags too.
                add_column!(0, "{out}", "{w0}"),
                add_column!(1, "{w0}", "{w1}"),
                add_column!(2, "{w1}", "{w2}"),
                add_column!(3, "{w2}", "{w3}"),
                add_column!(4, "{w3}", "{w4}"),
                add_column!(5, "{w4}", "{w5}"),
                add_column!(6, "{w5}", "{w6}"),
                add_column!(7, "{w6}", "{w7}"),
                K = const K, a = in(reg) a.as_ptr(), in("rdx") b, out = inout(reg) addend,
                low = out(reg) _, zero = out(reg) _,
                w0 = inout(reg) *w0, w1 = inout(reg) *w1, w2 = inout(reg) *w2, w3 = inout(reg) *w3,
                w4 = inout(reg) *w4, w5 = inout(reg) *w5, w6 = inout(reg) *w6, w7 = inout(reg) *w7,
                options(nostack, pure, readonly),
            );
        }
        addend
    }

    /// CF doubles while OF adds the squares.
    #[inline(always)]
    fn double_and_add_squares(self, t: &mut [Block], a: &[Block]) {
        assert!(!a.is_empty() && t.len() >= 2 * a.len());
        // SAFETY: `self` proves the instructions exist. The loop reads a block of a, and reads and
        // writes two of t, as many times as a has blocks; the lengths were checked above.
        unsafe {
            asm!(
                "xor {low:e}, {low:e}",
                "2:",
                ".irp i, 0,1,2,3,4,5,6,7",
                "  mov rdx, [{a} + 8*\\i]",
                "  mulx rdx, {low}, rdx",
                "  mov {even}, [{t} + 16*\\i]",
                "  mov {odd}, [{t} + 16*\\i + 8]",
                "  adcx {even}, {even}",
                "  adcx {odd}, {odd}",
                "  adox {even}, {low}",
                "  adox {odd}, rdx",
                "  mov [{t} + 16*\\i], {even}",
                "  mov [{t} + 16*\\i + 8], {odd}",
                ".endr",
                "lea {a}, [{a} + 64]",
                "lea {t}, [{t} + 128]",
                "lea rcx, [rcx - 1]",
                "jrcxz 3f",
                "jmp 2b",
                "3:",
                t = inout(reg) t.as_mut_ptr() => _, a = inout(reg) a.as_ptr() => _, inout("rcx") a.len() => _,
                out("rdx") _, low = out(reg) _, even = out(reg) _, odd = out(reg) _,
                options(nostack),
            );
        }
    }

    /// The first pass adds with CF, while OF finds whether the sum reaches n, as the carry out of
    /// sum + ¬n + 1. The second subtracts n times that bit, which MULX forms without touching CF.
    #[inline(always)]
    fn add_modulo(self, x: &mut [Block], a: &[Block], b: &[Block], n: &[Block]) {
        assert!(
            !n.is_empty() && [x.len(), a.len(), b.len()].iter().all(|&length| length >= n.len())
        );
        // SAFETY: `self` proves the instructions exist. Both loops go over as many blocks as n has,
        // which was checked above against the others, and write only to x.
        unsafe {
            asm!(
                "mov rcx, {start}",
                "mov {word:e}, 0x7fffffff",
                "add {word:e}, 1", // CF = 0 and OF = 1
                "2:",
                ".irp i, 0,1,2,3,4,5,6,7",
                "  mov {word}, [{a} + rcx + 8*\\i]",
                "  adcx {word}, [{b} + rcx + 8*\\i]",
                "  mov [{x} + rcx + 8*\\i], {word}",
                "  mov rdx, [{n} + rcx + 8*\\i]",
                "  not rdx",
                "  adox rdx, {word}",
                ".endr",
                "lea rcx, [rcx + 64]",
                "jrcxz 3f",
                "jmp 2b",
                "3:",
                "mov edx, 0",
                "adcx rdx, rcx",
                "adox rdx, rcx", // At most one of the two is set, since the sum is below 2n.
                "mov rcx, {start}",
                "clc",
                "4:",
                ".irp i, 0,1,2,3,4,5,6,7",
                "  mulx {a}, {b}, [{n} + rcx + 8*\\i]",
                "  mov {word}, [{x} + rcx + 8*\\i]",
                "  sbb {word}, {b}",
                "  mov [{x} + rcx + 8*\\i], {word}",
                ".endr",
                "lea rcx, [rcx + 64]",
                "jrcxz 5f",
                "jmp 4b",
                "5:",
                x = in(reg) x.as_mut_ptr().wrapping_add(n.len()), n = in(reg) n.as_ptr().wrapping_add(n.len()),
                a = inout(reg) a.as_ptr().wrapping_add(n.len()) => _, b = inout(reg) b.as_ptr().wrapping_add(n.len()) => _,
                start = in(reg) size_of_val(n).wrapping_neg(), word = out(reg) _, out("rcx") _, out("rdx") _,
                options(nostack),
            );
        }
    }

    fn select(self, x: &mut [Block], table: &[Block], index: u64) {
        match self.0 {
            Some(avx2) => avx2.select_words(x, table, index),
            None => words::select(x, table, index),
        }
    }
}
