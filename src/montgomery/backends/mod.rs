//! The multiplication kernels: the only code in the crate that depends on the CPU or is `unsafe`.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
pub(super) mod adx;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
pub(super) mod ifma;
pub(super) mod portable;
