//! The four operations with no padding, and text as numbers.

use super::{Given, Key};
use crate::math::steps::{equation, heading, note};
use crate::math::{self, BigInt, Deadline, Observer, PowMethod, brief, mistake};
use crate::{ErrorKind, Result, text::to_hex};
use num_bigint::Sign;
use num_integer::Integer;
use num_traits::{Signed, Zero};

/// The whole key if a prime is given, with every mistake in it found.
fn whole_key(given: &Given, deadline: Deadline) -> Result<Option<Key>> {
    given.p.as_ref().or(given.q.as_ref()).map(|_| Key::derive(given, deadline, &mut ())).transpose()
}

/// n, and the exponent that is called `name`.
fn half_key(given: &Given, name: &str, exponent: &Option<BigInt>) -> Result<(BigInt, BigInt)> {
    let n = given.modulus()?;
    let hint = if name == "e" {
        "give `--e`"
    } else {
        "give `--d`, or the primes, or a private key; `lab recover` attacks a small public key"
    };
    let exponent = exponent
        .clone()
        .ok_or_else(|| mistake(format!("this needs {name}, which the key lacks"), hint))?;
    if !exponent.is_positive() || exponent.is_even() {
        let reason = format!(
            "{name} = {} is no RSA exponent: it must be positive, and odd because φ is even",
            brief(&exponent)
        );
        return Err(mistake(
            reason,
            format!(
                "check it, or try {name} = {}; `math pow` takes any exponent",
                brief(&(exponent.abs() | BigInt::from(1)))
            ),
        ));
    }
    Ok((n, exponent))
}

fn public_half(given: &Given, deadline: Deadline) -> Result<(BigInt, BigInt)> {
    whole_key(given, deadline)?
        .map_or_else(|| half_key(given, "e", &given.e), |key| Ok((key.n, key.e)))
}

fn check_range(name: &str, blocks: &[BigInt], n: &BigInt) -> Result<()> {
    let Some(x) = blocks.iter().find(|x| x.is_negative() || *x >= n) else { return Ok(()) };
    let (x, residue, last) = (brief(x), brief(&x.mod_floor(n)), brief(&(n - 1u8)));
    Err(mistake(
        format!(
            "{name} = {x} is not between 0 and n − 1 = {last}, so RSA cannot tell it from {residue}"
        ),
        format!(
            "use {residue} or any other number up to {last}, split it into blocks, or choose larger primes"
        ),
    ))
}

fn power(
    x: &BigInt,
    exponent: &BigInt,
    n: &BigInt,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<BigInt> {
    math::pow(x, exponent, n, PowMethod::LeftToRight, deadline, observer)
}

/// mᵉ mod n for each block.
pub fn encrypt(
    given: &Given,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Vec<BigInt>> {
    let (n, e) = public_half(given, deadline)?;
    check_range("m", blocks, &n)?;
    heading!(observer, "Encrypting: $c = m^e mod n$");
    blocks.iter().map(|m| power(m, &e, &n, deadline, observer)).collect()
}

/// cᵈ mod n for each block, by CRT if the primes are given.
pub fn decrypt(
    given: &Given,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Vec<BigInt>> {
    heading!(observer, "Decrypting: $m = c^d mod n$");
    roots(given, "c", blocks, deadline, observer)
}

/// mᵈ mod n for each block, by CRT if the primes are given.
pub fn sign(
    given: &Given,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Vec<BigInt>> {
    heading!(observer, "Signing: $s = m^d mod n$");
    roots(given, "m", blocks, deadline, observer)
}

fn roots(
    given: &Given,
    name: &str,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Vec<BigInt>> {
    let Some(key) = whole_key(given, deadline)? else {
        let (n, d) = half_key(given, "d", &given.d)?;
        check_range(name, blocks, &n)?;
        return blocks.iter().map(|x| power(x, &d, &n, deadline, observer)).collect();
    };
    check_range(name, blocks, &key.n)?;
    note!(
        observer,
        "With the primes at hand, work modulo each, where Fermat's little theorem shortens $d = {}$ to $dp = {}$ and $dq = {}$.",
        key.d,
        key.dp,
        key.dq
    );
    blocks.iter().map(|x| root_by_crt(&key, x, deadline, observer)).collect()
}

fn root_by_crt(
    key: &Key,
    x: &BigInt,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<BigInt> {
    let Key { p, q, qinv, .. } = key;
    // Modulo 2 the exponent shrinks to 0, but 0⁰ is not 0ᵈ.
    let [dp, dq] = [&key.dp, &key.dq].map(|it| if it.is_zero() { 1.into() } else { it.clone() });
    let (x_p, x_q) = (power(x, &dp, p, deadline, observer)?, power(x, &dq, q, deadline, observer)?);
    let h = (qinv * (&x_p - &x_q)).mod_floor(p);
    let root = &x_q + &h * q;
    heading!(observer, "Joining the two by CRT, in Garner's way");
    equation!(observer, "h ≡ qinv·(x_p − x_q) ≡ {}·({} − {}) ≡ {} (mod {})", qinv, x_p, x_q, h, p);
    equation!(observer, "x_q + h·q = {} + {}·{} = {}", x_q, h, q, root);
    Ok(root)
}

/// Checks that sᵉ mod n is m for each pair of blocks, and fails with [`ErrorKind::BadSignature`] if not.
pub fn verify(
    given: &Given,
    message: &[BigInt],
    signature: &[BigInt],
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<()> {
    let (n, e) = public_half(given, deadline)?;
    check_range("m", message, &n)?;
    let invalid = |why: String| {
        let hint = "the message, the signature or the key is not the signer's";
        Err(ErrorKind::BadSignature
            .because(format!("the signature is invalid: {why}"))
            .with_hint(hint))
    };
    if message.len() != signature.len() {
        return invalid(format!(
            "the counts of blocks differ, {} against the message's {}",
            signature.len(),
            message.len()
        ));
    }
    heading!(observer, "Verifying: is $s^e mod n$ the message?");
    for (m, s) in message.iter().zip(signature) {
        if s.is_negative() || *s >= n {
            return invalid(format!("s = {} is not between 0 and n − 1", brief(s)));
        }
        let opened = power(s, &e, &n, deadline, observer)?;
        if opened != *m {
            note!(observer, "That is not the message, ${}$.", m);
            return invalid(format!(
                "s^e mod n is {}, but the message is {}",
                brief(&opened),
                brief(m)
            ));
        }
        note!(observer, "That is the message.");
    }
    Ok(())
}

/// The UTF-8 bytes of `text` as one big-endian number, or as the longest blocks that are sure to be below n.
pub fn text_to_blocks(text: &str, n: &BigInt, observer: &mut impl Observer) -> Result<Vec<BigInt>> {
    let number = |bytes: &[u8]| BigInt::from_bytes_be(Sign::Plus, bytes);
    let length = if number(text.as_bytes()) < *n {
        text.len()
    } else {
        (n.bits().saturating_sub(1) / 8) as usize
    };
    let pieces: Vec<_> =
        text.as_bytes().chunks(length.max(1)).chain(text.is_empty().then_some(&[][..])).collect();
    heading!(observer, "The text as numbers");
    note!(observer, "The text is: {}", text);
    note!(observer, "Its UTF-8 bytes, here in hex, are read as big-endian numbers below $n$.");
    let mut blocks = Vec::new();
    for piece in &pieces {
        if number(piece) >= *n {
            return Err(mistake(
                format!("n = {n} is too small for the byte {}", number(piece)),
                "text needs an n above 255, such as 17·19 = 323",
            ));
        } else if piece.starts_with(&[0]) {
            return Err(mistake(
                "a block of the text starts with a NUL, which a number cannot keep",
                "give the blocks as numbers",
            ));
        }
        blocks.push(number(piece));
        equation!(
            observer,
            "{} → {}",
            format!("0x{}", to_hex(piece).to_uppercase()),
            number(piece)
        );
    }
    Ok(blocks)
}

/// The text that [`text_to_blocks`] made these blocks from.
pub fn blocks_to_text(blocks: &[BigInt]) -> Result<String> {
    let bytes = blocks
        .iter()
        .filter(|block| !block.is_zero())
        .flat_map(|block| block.magnitude().to_bytes_be());
    String::from_utf8(bytes.collect()).map_err(|_| {
        ErrorKind::NoAnswer
            .because("the result is not UTF-8 text")
            .with_hint("check the key; without `--as-text` the numbers are shown")
    })
}
