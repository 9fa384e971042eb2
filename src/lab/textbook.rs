//! The four operations with no padding.

use super::{Given, Key, Totient};
use crate::diagnostic::{Advice, Setting, Task};
use crate::math::{self, BigInt, Deadline, Observer, PowMethod, brief, mistake};
use crate::working::steps::{equation, heading, note};
use crate::{ErrorKind, Result};
use num_integer::Integer;
use num_traits::{Signed, Zero};
use std::collections::HashMap;

/// What the working calls a private operation, its input and its result.
#[derive(Clone, Copy)]
pub(super) struct Names(&'static str, char, char);

pub(super) const DECRYPTING: Names = Names("Decrypting", 'c', 'm');
pub(super) const SIGNING: Names = Names("Signing", 'm', 's');

/// The whole key if a prime is given, with every mistake in it found.
fn whole_key(given: &Given, deadline: Deadline) -> Result<Option<Key>> {
    given.p.as_ref().or(given.q.as_ref()).map(|_| Key::derive(given, deadline, &mut ())).transpose()
}

/// n, and the exponent that is called `name`.
fn half_key(given: &Given, name: &str, exponent: &Option<BigInt>) -> Result<(BigInt, BigInt)> {
    let n = given.modulus()?;
    let hint = if name == "e" {
        Advice::give(&[Setting::PublicExponent])
    } else {
        Advice::give(&[Setting::PrivateExponent])
            .or("the primes or a private key")
            .or(Task::BreakKey)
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
            Advice::text(format!(
                "check it, or try {name} = {}",
                brief(&(exponent.abs() | BigInt::from(1)))
            ))
            .or(Task::RaiseToPower),
        ));
    }
    Ok((n, exponent))
}

pub(super) fn public_half(given: &Given, deadline: Deadline) -> Result<(BigInt, BigInt)> {
    whole_key(given, deadline)?
        .map_or_else(|| half_key(given, "e", &given.e), |key| Ok((key.n, key.e)))
}

pub(super) fn check_range(name: &str, blocks: &[BigInt], n: &BigInt) -> Result<()> {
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

/// The squarings, and then `formula` with its numbers and its result.
fn power(
    formula: &str,
    [x, exponent, n]: [&BigInt; 3],
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<BigInt> {
    let base = x % n;
    if base != *x {
        equation!(observer, "{} ≡ {} (mod {})", x, base, n);
    }
    let result =
        math::square_and_multiply(&base, exponent, n, PowMethod::LeftToRight, deadline, observer)?;
    math::count_multiplications(exponent, observer);
    equation!(
        observer,
        format!("{formula} = {{}}^{{}} mod {{}} = {{}}"),
        base,
        exponent,
        n,
        result
    );
    Ok(result)
}

/// `work` on each block, under a heading. A block that comes again is not worked again.
fn each_block<O: Observer>(
    Names(verb, input, output): Names,
    blocks: &[BigInt],
    observer: &mut O,
    mut work: impl FnMut(&BigInt, &mut O) -> Result<BigInt>,
) -> Result<Vec<BigInt>> {
    let (mut known, mut results) = (HashMap::<_, BigInt>::new(), Vec::new());
    for x in blocks {
        heading!(observer, format!("{verb} ${input} = {{}}$"), x);
        let result = match known.get(x) {
            Some(result) => {
                equation!(observer, format!("{output} = {{}}"), result; "as above");
                result.clone()
            }
            None => work(x, observer)?,
        };
        known.insert(x, result.clone());
        results.push(result);
    }
    Ok(results)
}

pub(super) fn show_public(n: &BigInt, e: &BigInt, observer: &mut impl Observer) {
    heading!(observer, "The public key");
    note!(observer, "The modulus is $n = {}$, and the public exponent is $e = {}$.", n, e);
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
    show_public(&n, &e, observer);
    powers(&n, &e, blocks, deadline, observer)
}

pub(super) fn powers(
    n: &BigInt,
    e: &BigInt,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Vec<BigInt>> {
    each_block(Names("Encrypting", 'm', 'c'), blocks, observer, |m, observer| {
        power("c = m^e mod n", [m, e, n], deadline, observer)
    })
}

/// cᵈ mod n for each block, by CRT if the primes are given.
pub fn decrypt(
    given: &Given,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Vec<BigInt>> {
    roots(given, DECRYPTING, blocks, deadline, observer)
}

/// mᵈ mod n for each block, by CRT if the primes are given.
pub fn sign(
    given: &Given,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Vec<BigInt>> {
    roots(given, SIGNING, blocks, deadline, observer)
}

fn roots(
    given: &Given,
    names: Names,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Vec<BigInt>> {
    let Names(_, input, output) = names;
    let Some(key) = whole_key(given, deadline)? else {
        let (n, d) = half_key(given, "d", &given.d)?;
        check_range(&input.to_string(), blocks, &n)?;
        heading!(observer, "The private key");
        note!(observer, "The modulus is $n = {}$, and the private exponent is $d = {}$.", n, d);
        return each_block(names, blocks, observer, |x, observer| {
            power(&format!("{output} = {input}^d mod n"), [x, &d, &n], deadline, observer)
        });
    };
    check_range(&input.to_string(), blocks, &key.n)?;
    let Key { n, e, d, p, q, phi, lambda, .. } = &key;
    heading!(observer, "The private key");
    note!(
        observer,
        "The primes are $p = {}$ and $q = {}$, and the public exponent is $e = {}$.",
        p,
        q,
        e
    );
    equation!(observer, "n = p·q = {}·{} = {}", p, q, n);
    match (&given.d, given.totient) {
        (Some(_), _) => equation!(observer, "d = {}", d; "the private exponent"),
        (None, Totient::Phi) => {
            equation!(observer, "d = e^(−1) mod (p − 1)·(q − 1) = {}^(−1) mod {} = {}", e, phi, d)
        }
        (None, _) => equation!(
            observer,
            "d = e^(−1) mod lcm(p − 1, q − 1) = {}^(−1) mod {} = {}",
            e,
            lambda,
            d
        ),
    }
    key.show_crt_values(observer);
    roots_by_crt(&key, names, blocks, deadline, observer)
}

/// The working takes the key's symbols as known.
pub(super) fn roots_by_crt(
    key: &Key,
    names: Names,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Vec<BigInt>> {
    let (Key { n, e, p, q, qinv, .. }, Names(_, input, r)) = (key, names);
    // Modulo 2 the exponent shrinks to 0, but 0⁰ is not 0ᵈ.
    let [dp, dq] = [&key.dp, &key.dq].map(|it| if it.is_zero() { 1.into() } else { it.clone() });
    each_block(names, blocks, observer, |x, observer| {
        note!(
            observer,
            format!(
                "The result ${r} = {input}^d mod n$ follows from its residues ${r}_p$ and ${r}_q$ modulo the primes."
            )
        );
        heading!(observer, "Modulo $p = {}$", p);
        let x_p = power(&format!("{r}_p = {input}^dp mod p"), [x, &dp, p], deadline, observer)?;
        heading!(observer, "Modulo $q = {}$", q);
        let x_q = power(&format!("{r}_q = {input}^dq mod q"), [x, &dq, q], deadline, observer)?;
        let h = (qinv * (&x_p - &x_q)).mod_floor(p);
        let root = &x_q + &h * q;
        heading!(observer, "Joining the two by Garner's formula");
        equation!(
            observer,
            format!("h = qinv·({r}_p − {r}_q) mod p = {{}}·({{}} − {{}}) mod {{}} = {{}}"),
            qinv,
            x_p,
            x_q,
            p,
            h
        );
        equation!(
            observer,
            format!("{r} = {r}_q + h·q = {{}} + {{}}·{{}} = {{}}"),
            x_q,
            h,
            q,
            root
        );
        show_check(names, [&root, e, n], observer);
        Ok(root)
    })
}

/// The public operation on a result, which must give the input back.
pub(super) fn show_check(
    Names(_, input, output): Names,
    [root, e, n]: [&BigInt; 3],
    observer: &mut impl Observer,
) {
    note!(observer, format!("Check: the public operation gives ${input}$ back."));
    equation!(
        observer,
        format!("{output}^e mod n = {{}}^{{}} mod {{}} = {{}}"),
        root,
        e,
        n,
        root.modpow(e, n)
    );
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
    show_public(&n, &e, observer);
    for (m, s) in message.iter().zip(signature) {
        if s.is_negative() || *s >= n {
            return invalid(format!("s = {} is not between 0 and n − 1", brief(s)));
        }
        heading!(observer, "Verifying the signature $s = {}$ on $m = {}$", s, m);
        let opened = power("s^e mod n", [s, &e, &n], deadline, observer)?;
        if opened != *m {
            note!(observer, "That is not the message $m$, so the signature is invalid.");
            return invalid(format!(
                "s^e mod n is {}, but the message is {}",
                brief(&opened),
                brief(m)
            ));
        }
        note!(observer, "That is the message $m$, so the signature is valid.");
    }
    Ok(())
}
