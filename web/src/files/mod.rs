//! The jobs on real keys and files.

mod carried;
pub mod describe;
mod encryption;
pub mod input;
pub mod keys;
mod pair;
mod sign;
mod signers;
mod verify;

pub const JOBS: &[(&str, crate::Handler)] = &[
    ("keygen", pair::generate),
    ("key public", pair::export),
    ("speed", pair::speed),
    ("inspect", describe::inspect),
    ("explain", describe::explain),
    ("encrypt", encryption::encrypt),
    ("decrypt", encryption::decrypt),
    ("sign", sign::sign),
    ("verify", verify::verify),
    ("verify attached", carried::open),
];
