//! The errors that the formats share.

use crate::diagnostic::{Advice, Task};
use crate::{Error, ErrorKind};

const EXTRACT_PUBLIC_KEY: &str = "make a new pair, or extract the public key, which \
                                      rsakit can use, with \
                                      `openssl pkey -pubout -in FILE -out NEW`";
pub const CHANGE_CIPHER: &str = "change it to AES with `openssl pkey -provider legacy \
                                 -provider default -aes256 -in FILE -out NEW`";

pub fn malformed(problem: impl Into<String>) -> Error {
    ErrorKind::MalformedKey.because(problem).with_hint("get a fresh copy of the whole key file")
}

pub fn over_limit(what: impl Into<String>) -> Error {
    ErrorKind::Limit
        .because(what)
        .with_hint("ordinary programs do not write such files; check where this one came from")
}

pub fn not_rsa(what: &str) -> Error {
    ErrorKind::Unsupported.because(format!("this is {what}, not an RSA key")).with_hint(use_rsa())
}

/// Whether [`not_rsa`] made the error.
pub fn is_about_algorithm(error: &Error) -> bool {
    error.advice() == Some(&use_rsa())
}

fn use_rsa() -> Advice {
    Advice::text("rsakit works only with RSA").and(Task::MAKE_KEY_PAIR)
}

pub fn multi_prime() -> Error {
    ErrorKind::Unsupported
        .because("this is a multi-prime RSA key, and rsakit supports only keys with two primes")
        .with_hint(Advice::OtherProgram(EXTRACT_PUBLIC_KEY))
}

/// `remedy` is how another program changes the cipher, if one is known to.
pub fn unsupported_cipher(name: &str, remedy: Option<&'static str>) -> Error {
    let in_general = || "protect it again, with AES, in the program that made it".into();
    ErrorKind::Unsupported
        .because(format!("the key is protected with an unsupported cipher, {name}"))
        .with_hint(remedy.map_or_else(in_general, Advice::OtherProgram))
}

/// For a cipher or key derivation function that an ASN.1 structure names.
pub fn unsupported_algorithm(oid: &str) -> Error {
    unsupported_cipher(oid, Some(CHANGE_CIPHER))
}

/// For a file that is not one key in a common format.
pub fn needs_formats(problem: impl Into<String>) -> Error {
    ErrorKind::Unsupported
        .because(problem)
        .with_hint("build rsakit with the feature `formats`, which reads and writes more")
}

pub fn unencodable(cause: impl std::fmt::Display) -> Error {
    ErrorKind::Unsupported.because(format!("the key cannot be encoded in this format: {cause}"))
}

pub fn wrong_passphrase() -> Error {
    ErrorKind::WrongPassphrase
        .because("wrong passphrase, or the key file is damaged")
        .with_hint("check the keyboard layout, and any spaces around the passphrase")
}
