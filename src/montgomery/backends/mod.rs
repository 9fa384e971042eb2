//! The multiplication kernels: the only code in the crate that depends on the CPU or is `unsafe`.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
pub(super) mod adx;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
pub(super) mod ifma;
pub(super) mod portable;
#[cfg(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_feature = "neon"),
    all(target_arch = "wasm32", target_feature = "simd128")
))]
#[allow(unsafe_code)]
pub(super) mod vectors;
