//! The errors that the formats share.

use crate::{Error, ErrorKind};

pub fn malformed(flaw: impl Into<String>) -> Error {
    ErrorKind::MalformedKey.because(flaw).with_hint("get a fresh copy of the whole key file")
}

pub fn over_limit(what: impl Into<String>) -> Error {
    ErrorKind::Limit
        .because(what)
        .with_hint("no real tool writes that; check where the file came from")
}

pub fn not_rsa(what: &str) -> Error {
    ErrorKind::Unsupported
        .because(format!("this is {what}, not an RSA key"))
        .with_hint("rsakit works with RSA alone; `rsakit keygen NAME` makes a pair")
}

pub fn multi_prime() -> Error {
    ErrorKind::Unsupported
        .because("this is a multi-prime RSA key, and rsakit takes keys with two primes")
        .with_hint("make a new pair; `openssl pkey -pubout -in FILE -out NEW` extracts the public half, which rsakit can use")
}

pub fn unsupported_cipher(name: &str, remedy: Option<&str>) -> Error {
    ErrorKind::Unsupported
        .because(format!("the key is protected with an unsupported cipher, {name}"))
        .with_hint(
            remedy.map_or("protect it anew, with AES, in the program that made it".into(), |it| {
                format!("protect it anew with `{it}`")
            }),
        )
}

pub fn wrong_passphrase() -> Error {
    ErrorKind::WrongPassphrase
        .because("wrong passphrase, or the key file is damaged")
        .with_hint("check the keyboard layout, and any spaces around the passphrase")
}
