//! A key from numbers that someone has written down.

use crate::key::{Numbers, PrivateNumbers, check_modulus_size};
use crate::secret::{Nat, Public, Random};
use crate::text;
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};
use num_bigint::BigInt;

/// The numbers of a key, each as text: in decimal or hex, or as OpenSSL prints it, such as
/// `Modulus=C0FFEE…`.
///
/// Plain decimal and hex digits are read into memory that is wiped. Only an expression, such as
/// `2^127-1`, passes through ordinary big numbers.
#[derive(Default)]
#[non_exhaustive]
pub struct Parts<'a> {
    /// The modulus. With both primes it may be left out.
    pub n: Option<&'a [u8]>,
    /// The public exponent. The default is 65537.
    pub e: Option<&'a [u8]>,
    /// The private exponent.
    pub d: Option<&'a [u8]>,
    /// The first prime.
    pub p: Option<&'a [u8]>,
    /// The second prime.
    pub q: Option<&'a [u8]>,
    /// Whether digits with no prefix are hex.
    pub is_hex: bool,
    /// Reads a number that is not plain digits. Without it, such a number is refused.
    pub evaluate: Option<Evaluate>,
}

/// Gives the value of an expression. Its second argument says whether digits with no prefix are hex.
type Evaluate = fn(&str, bool) -> Result<BigInt>;

/// The key that `parts` describe, with its private half if they give d or a prime.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if a number cannot be read or is not positive, or if there is neither n
/// nor both primes. [`ErrorKind::InvalidKey`] if the numbers do not form one RSA key, and
/// [`ErrorKind::Limit`] if one is too large. It also fails if the system gives no random bytes.
pub fn build(parts: &Parts) -> Result<(PublicKey, Option<PrivateKey>)> {
    let read = |name: &str, text: Option<&[u8]>| {
        let named = |error: Error| error.reworded(format!("{name}: {error}"));
        text.map(|text| number(text, parts).map_err(named)).transpose()
    };
    let n = read("n", parts.n)?;
    let e = read("e", parts.e)?.unwrap_or(65_537.into());
    let d = read("d", parts.d)?;
    let p = read("p", parts.p)?;
    let q = read("q", parts.q)?;
    // Any two of n, p and q give the third.
    let (n, p, q) = match (n, p, q) {
        (None, Some(p), Some(q)) => (p.mul(&q).trimmed(), Some(p), Some(q)),
        (Some(n), Some(p), None) => (n.clone(), Some(p.clone()), Some(cofactor(&n, &p))),
        (Some(n), None, Some(q)) => (n.clone(), Some(cofactor(&n, &q)), Some(q)),
        (Some(n), p, q) => (n, p, q),
        (None, ..) => {
            return Err(ErrorKind::InvalidInput
                .because("there is no modulus")
                .with_hint("give n, or both p and q"));
        }
    };
    let [n, e] = [n, e].map(|x| x.declassified(Public::Output));
    let mut numbers = Numbers { n, e, private: None, pss_only: None };
    let disagree = |error: Error| {
        error.with_hint(
            "check that all the numbers belong to the same key, and that hex starts with `0x`",
        )
    };
    let public = numbers.public_half().map_err(disagree)?;
    if d.is_none() && p.is_none() {
        return Ok((public, None));
    }
    let has_d = d.is_some();
    numbers.private =
        Some(PrivateNumbers { d: d.unwrap_or(0.into()), p, q, dp: None, dq: None, qinv: None });
    let numbers = if has_d { numbers } else { numbers.with_derived_exponent()? };
    let key = numbers.private_key().map_err(disagree)?;
    // With a composite factor, nearly every private operation fails its check.
    let mut random = Random::new()?;
    let trials: Vec<_> = (0..8).map(|_| random.below(public.modulus())).collect();
    key.private_ops(&trials)
        .map_err(|_| disagree(ErrorKind::InvalidKey.because("p or q is not prime")))?;
    Ok((public, Some(key)))
}

/// n divided by one of its primes. Validating the key checks that there was no remainder.
fn cofactor(n: &Nat, prime: &Nat) -> Nat {
    let (quotient, _) = n.div_rem(prime);
    quotient.trimmed()
}

/// Reads one positive number, which may have a name before it.
fn number(written: &[u8], parts: &Parts) -> Result<Nat> {
    let text = text::repair(written);
    let (name, value) = split_name(text.trim());
    // OpenSSL repeats an exponent in hex, as in `65537 (0x10001)`.
    let value = match value.split_once(" (") {
        Some((first, repeat)) if text::strip_hex_prefix(repeat).is_some() => first.trim(),
        _ => value.trim(),
    };
    let (is_hex, digits) = match text::strip_hex_prefix(value) {
        Some(digits) => (true, digits),
        None => (parts.is_hex || name == "Modulus=" || value.contains(':'), value),
    };
    let mut plain = text::with_capacity(digits.len());
    plain.extend(digits.chars().filter(|&c| !c.is_whitespace() && c != ':' && c != '\\'));
    // A digit in either base is worth 3 bits at least.
    check_modulus_size(plain.len().saturating_sub(2) * 3)?;
    let has_only_hex_digits = plain.bytes().all(|byte| byte.is_ascii_hexdigit());
    let is_plain_decimal =
        !is_hex && !plain.is_empty() && plain.bytes().all(|byte| byte.is_ascii_digit());
    let x = match text::decode_hex(&plain) {
        Some(bytes) if is_hex && has_only_hex_digits => Nat::from_be_bytes(&bytes),
        _ if is_plain_decimal => decimal(plain.as_bytes()),
        _ => {
            let evaluate = parts.evaluate.ok_or_else(|| {
                ErrorKind::InvalidInput
                    .because("this is not a number")
                    .with_hint("write it in decimal, or in hex after `0x`")
            })?;
            let x = evaluate(value, is_hex)?;
            Nat::from_big_vartime(&x.to_biguint().unwrap_or_default())
        }
    };
    check_modulus_size(x.bit_length())?;
    if x.bit_length() == 0 {
        return Err(ErrorKind::InvalidInput
            .because("the number must be greater than 0")
            .with_hint("all the numbers of a key are positive whole numbers"));
    }
    Ok(x.classified().trimmed())
}

/// Splits off a leading name, such as `Modulus=`, `prime1:` or `n = `. `ab:cd` is hex, and has none.
fn split_name(text: &str) -> (&str, &str) {
    let end = text.find(['=', ':']).map_or(0, |at| at + 1);
    let name = text[..end].trim_end_matches(['=', ':', ' ']);
    let is_word = name.starts_with(char::is_alphabetic) && name.chars().all(char::is_alphanumeric);
    let is_hex_byte = name.len() == 2 && name.bytes().all(|byte| byte.is_ascii_hexdigit());
    let is_name = is_word && (text[..end].ends_with('=') || !is_hex_byte);
    text.split_at(if is_name { end } else { 0 })
}

/// Horner's rule, x ← 10·x + digit.
pub(super) fn decimal(digits: &[u8]) -> Nat {
    let words = digits.len() / 19 + 1;
    digits.iter().fold(Nat::zero(words), |x, digit| {
        x.mul(&[10]).plus(&[u64::from(digit & 15)]).resized(words)
    })
}
