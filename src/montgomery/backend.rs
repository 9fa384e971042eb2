//! Choosing a back end at run time.

#[cfg(any(
    all(target_arch = "aarch64", target_feature = "neon"),
    all(target_arch = "wasm32", target_feature = "simd128")
))]
use super::backends::vectors::Simd;
#[cfg(target_arch = "x86_64")]
use super::backends::{adx::Adx, ifma::Ifma};
use super::{backends::portable::Portable, power::Powers, words};
use crate::{
    ErrorKind, Result,
    secret::{Nat, Random},
};
use std::sync::OnceLock;

/// A back end that this CPU can run: each variant holds a token that only feature detection can make.
#[derive(Clone, Copy)]
pub(crate) enum Backend {
    #[cfg(target_arch = "x86_64")]
    Ifma(Ifma),
    #[cfg(target_arch = "x86_64")]
    Adx(Adx),
    /// NEON or SIMD128 for two numbers at once, and the portable kernel for one.
    #[cfg(any(
        all(target_arch = "aarch64", target_feature = "neon"),
        all(target_arch = "wasm32", target_feature = "simd128")
    ))]
    Simd(Simd),
    Portable,
}

impl Backend {
    /// The back ends that this CPU can run, fastest first.
    pub fn available() -> Vec<Self> {
        let detected = [
            #[cfg(target_arch = "x86_64")]
            Ifma::detect().map(Self::Ifma),
            #[cfg(target_arch = "x86_64")]
            Adx::detect().map(Self::Adx),
            #[cfg(any(
                all(target_arch = "aarch64", target_feature = "neon"),
                all(target_arch = "wasm32", target_feature = "simd128")
            ))]
            Simd::detect().map(Self::Simd),
            Some(Self::Portable),
        ];
        detected.into_iter().flatten().collect()
    }

    /// The one that `RSAKIT_BACKEND` names, or else the fastest.
    pub fn current() -> Result<Self> {
        static CHOICE: OnceLock<std::result::Result<Backend, String>> = OnceLock::new();
        let choice = CHOICE.get_or_init(|| {
            let wanted = std::env::var_os("RSAKIT_BACKEND").unwrap_or_default();
            let suits =
                |backend: &Self| wanted.is_empty() || wanted.eq_ignore_ascii_case(backend.name());
            Self::available().into_iter().find(suits).ok_or_else(|| format!("{wanted:?}"))
        });
        choice.clone().map_err(|wanted| {
            let names: Vec<_> = Self::available().into_iter().map(Self::name).collect();
            ErrorKind::Platform
                .because(format!("RSAKIT_BACKEND is {wanted}, but this CPU has no such back end"))
                .with_hint(format!("unset it, or choose one of: {}", names.join(", ")))
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Ifma(_) => "ifma",
            #[cfg(target_arch = "x86_64")]
            Self::Adx(_) => "adx",
            #[cfg(any(
                all(target_arch = "aarch64", target_feature = "neon"),
                all(target_arch = "wasm32", target_feature = "simd128")
            ))]
            Self::Simd(_) => "simd",
            Self::Portable => "portable",
        }
    }

    /// How many exponentiations this back end runs side by side at its best throughput.
    pub fn lanes(self) -> usize {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Ifma(_) => 8,
            #[cfg(target_arch = "x86_64")]
            Self::Adx(adx) => adx.lanes(),
            #[cfg(any(
                all(target_arch = "aarch64", target_feature = "neon"),
                all(target_arch = "wasm32", target_feature = "simd128")
            ))]
            Self::Simd(_) => Simd::LANES,
            Self::Portable => 1,
        }
    }

    /// As [`Self::prepare`], for [`super::BlindedRings`].
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub(super) fn prepare_blinded(self, moduli: &[&Nat], random: &mut Random) -> Box<dyn Powers> {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Ifma(ifma) => ifma.prepare(moduli, Some(random)),
            _ => self.prepare(moduli),
        }
    }

    /// Prepares the first moduli as one group: as many as the back end can work on together, and at
    /// least one.
    pub(super) fn prepare(self, moduli: &[&Nat]) -> Box<dyn Powers> {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Ifma(ifma) => ifma.prepare(moduli, None),
            #[cfg(target_arch = "x86_64")]
            Self::Adx(adx) => adx.prepare(moduli),
            #[cfg(any(
                all(target_arch = "aarch64", target_feature = "neon"),
                all(target_arch = "wasm32", target_feature = "simd128")
            ))]
            Self::Simd(simd) => {
                simd.prepare(moduli).unwrap_or_else(|| words::prepare(Portable, moduli[0]))
            }
            Self::Portable => words::prepare(Portable, moduli[0]),
        }
    }
}
