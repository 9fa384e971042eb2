//! Rows with MULX, ADCX and ADOX, for x86-64 CPUs without IFMA.
//!
//! MULX leaves the flags alone, and ADCX and ADOX each use one flag only. So a row runs two carry
//! chains side by side: CF adds the low halves to the sum, and OF adds the high halves. Compilers
//! do not emit this, hence the assembly. It is straight-line code, unrolled by the assembler.

use crate::montgomery::words::Rows;
use std::arch::{asm, is_x86_feature_detected};

/// Proof that the CPU has BMI2 and ADX.
#[derive(Clone, Copy)]
pub(crate) struct Adx(());

impl Adx {
    pub fn detect() -> Option<Self> {
        // Valgrind runs ADX on any host, but hides it from CPUID.
        #[cfg(feature = "valgrind")]
        if crabgrind::valgrind::running_mode().is_valgrind() {
            return Some(Self(()));
        }
        (is_x86_feature_detected!("bmi2") && is_x86_feature_detected!("adx")).then_some(Self(()))
    }
}

/// t\[i + j\] += a\[j\]·rdx for j from `$first` to N − 1, leaving the word carried out in `odd`.
///
/// High halves alternate between `even` and `odd` by the parity of j, and N − 1 is odd.
macro_rules! row {
    ($first:literal) => {
        concat!(
            "xor {even:e}, {even:e}\n",
            "xor {odd:e}, {odd:e}\n",
            ".set .Lj, ",
            $first,
            "\n",
            ".rept {N} - .Lj\n",
            "  .if .Lj & 1\n",
            "    mulx {odd}, {low}, [{a} + 8*.Lj]\n",
            "    adox {low}, {even}\n",
            "  .else\n",
            "    mulx {even}, {low}, [{a} + 8*.Lj]\n",
            "    adox {low}, {odd}\n",
            "  .endif\n",
            "  adcx {low}, [{t} + 8*.Li + 8*.Lj]\n",
            "  mov [{t} + 8*.Li + 8*.Lj], {low}\n",
            "  .set .Lj, .Lj + 1\n",
            ".endr\n",
            "mov {low:e}, 0\n",
            "adox {odd}, {low}\n",
            "adcx {odd}, {low}\n",
        )
    };
}

/// Above this the unrolled triangle outgrows the instruction cache and loses to a plain product.
const LONGEST_UNROLLED_SQUARE: usize = 64;

impl Rows for Adx {
    #[inline(always)]
    fn add_row<const N: usize>(self, t: &mut [u64], a: &[u64; N], b: u64) -> u64 {
        const { assert!(N.is_multiple_of(2)) };
        let t = &mut t[..N];
        let carry;
        // SAFETY: `self` proves the instructions exist. The code reads a[..N], and reads and writes
        // t[..N], whose length was checked above.
        unsafe {
            asm!(
                ".set .Li, 0",
                row!("0"),
                N = const N, t = in(reg) t.as_mut_ptr(), a = in(reg) a.as_ptr(), in("rdx") b,
                low = out(reg) _, even = out(reg) _, odd = out(reg) carry,
                options(nostack),
            );
        }
        carry
    }

    /// a² = 2·Σ_{i<j} aᵢaⱼ·B^(i+j) + Σ aᵢ²·B^(2i), with B = 2⁶⁴.
    #[inline(always)]
    fn square<const N: usize>(self, t: &mut [u64], a: &[u64; N]) {
        if const { N > LONGEST_UNROLLED_SQUARE } {
            return self.product(t, a, a);
        }
        let t = &mut t[..2 * N];
        t[..N].fill(0);
        t[2 * N - 1] = 0;
        // SAFETY: `self` proves the instructions exist. The code reads a[..N], and reads and writes
        // t[..2N], whose length was checked above.
        unsafe {
            asm!(
                // The triangle i < j, a row for each i.
                ".set .Li, 0",
                ".rept {N} - 1",
                "  mov rdx, [{a} + 8*.Li]",
                   row!(".Li + 1"),
                "  mov [{t} + 8*.Li + 8*{N}], {odd}",
                "  .set .Li, .Li + 1",
                ".endr",
                // CF doubles the triangle while OF adds the diagonal.
                "xor {low:e}, {low:e}",
                ".set .Li, 0",
                ".rept {N}",
                "  mov rdx, [{a} + 8*.Li]",
                "  mulx rdx, {low}, rdx",
                "  mov {even}, [{t} + 16*.Li]",
                "  mov {odd}, [{t} + 16*.Li + 8]",
                "  adcx {even}, {even}",
                "  adcx {odd}, {odd}",
                "  adox {even}, {low}",
                "  adox {odd}, rdx",
                "  mov [{t} + 16*.Li], {even}",
                "  mov [{t} + 16*.Li + 8], {odd}",
                "  .set .Li, .Li + 1",
                ".endr",
                N = const N, t = in(reg) t.as_mut_ptr(), a = in(reg) a.as_ptr(), out("rdx") _,
                low = out(reg) _, even = out(reg) _, odd = out(reg) _,
                options(nostack),
            );
        }
    }
}
