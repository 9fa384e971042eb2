//! The four operations with no padding.

use super::unchanged::warn_if_messages_are_unchanged;
use super::{Key, KeyNumbers, Totient};
use crate::diagnostic::{Advice, Setting, Task};
use crate::math::{self, BigInt, Deadline, Observer, Radix, brief, mistake, quick_pow};
use crate::working::steps::{conclusion, equation, heading, note, subheading};
use crate::{ErrorKind, Result};
use num_integer::Integer;
use num_traits::{Signed, Zero};
use std::collections::HashMap;

/// A hint spells out at most this many blocks.
const MAX_BLOCKS_IN_A_HINT: usize = 20;

/// What the working calls an operation, its input and its result.
#[derive(Clone, Copy)]
pub(crate) struct Names {
    verb: &'static str,
    input: char,
    output: char,
    /// The result in words.
    noun: &'static str,
}

const ENCRYPTING: Names = Names { verb: "Encrypting", input: 'm', output: 'c', noun: "ciphertext" };
pub(crate) const DECRYPTING: Names =
    Names { verb: "Decrypting", input: 'c', output: 'm', noun: "message" };
pub(crate) const SIGNING: Names =
    Names { verb: "Signing", input: 'm', output: 's', noun: "signature" };

const OPENING: Names =
    Names { verb: "Opening the signature", input: 's', output: 'm', noun: "signed message" };

/// Derives and checks the whole key. None if no prime is given.
pub(super) fn whole_key(given: &KeyNumbers, deadline: Deadline) -> Result<Option<Key>> {
    let has_prime = given.p.is_some() || given.q.is_some();
    has_prime.then(|| Key::derive(given, deadline, &mut ())).transpose()
}

/// n, and the exponent that is called `name`.
pub(super) fn half_key(
    given: &KeyNumbers,
    name: &str,
    exponent: &Option<BigInt>,
) -> Result<(BigInt, BigInt)> {
    let n = given.modulus()?;
    let hint = if name == "e" {
        Advice::give(&[Setting::PUBLIC_EXPONENT])
    } else {
        Advice::give(&[Setting::PRIVATE_EXPONENT])
            .or(Advice::give(&[Setting::FIRST_PRIME, Setting::SECOND_PRIME]))
            .or(Advice::give(&[Setting::KEY]))
            .or(Task::BREAK_KEY)
    };
    let exponent = exponent
        .clone()
        .ok_or_else(|| mistake(format!("this needs {name}, which was not given"), hint))?;
    if !exponent.is_positive() || exponent.is_even() {
        let reason = format!(
            "{name} = {} is not an RSA exponent: it must be positive, and odd because φ is even",
            brief(&exponent)
        );
        return Err(mistake(
            reason,
            Advice::text(format!(
                "check it, or try {name} = {}",
                brief(&(exponent.abs() | BigInt::from(1)))
            ))
            .or(Task::RAISE_TO_POWER),
        ));
    }
    Ok((n, exponent))
}

/// n and e. If a prime is given, the whole key is checked too, unless it is a key of real size.
pub(crate) fn public_half(given: &KeyNumbers, deadline: Deadline) -> Result<(BigInt, BigInt)> {
    if given.is_whole_and_large() {
        return half_key(given, "e", &given.e);
    }
    whole_key(given, deadline)?
        .map_or_else(|| half_key(given, "e", &given.e), |key| Ok((key.n, key.e)))
}

/// Checks that the blocks are from 0 to n − 1. `name` is m for a message, and otherwise c or s.
pub(crate) fn check_range(name: &str, blocks: &[BigInt], n: &BigInt) -> Result<()> {
    let Some(x) = blocks.iter().find(|x| x.is_negative() || *x >= n) else { return Ok(()) };
    if name != "m" {
        return Err(result_out_of_range(name, x, n));
    }
    let (x, residue, last) = (brief(x), brief(&x.mod_floor(n)), brief(&(n - 1u8)));
    Err(mistake(
        format!(
            "{name} = {x} is not between 0 and n − 1 = {last}, so RSA cannot tell it from \
             {residue}"
        ),
        format!(
            "use {residue} or any other number up to {last}, split it into blocks, or choose \
             larger primes"
        ),
    ))
}

/// The error for a ciphertext or signature. Unlike a message, the user cannot choose another.
fn result_out_of_range(name: &str, x: &BigInt, n: &BigInt) -> crate::Error {
    let reason = format!(
        "{name} = {} is not between 0 and n − 1 = {}, so this key cannot have made it",
        brief(x),
        brief(&(n - 1u8))
    );
    let check = "check that it was copied correctly, and that it belongs to this key";
    let spaces = "if it is several blocks, put spaces between them";
    let hint = match run_together(x, n) {
        Some(blocks) if blocks.len() <= MAX_BLOCKS_IN_A_HINT => {
            format!("{spaces}: {}; otherwise {check}", blocks.join(" "))
        }
        Some(blocks) => {
            format!("{spaces}, after every {} digits; otherwise {check}", blocks[0].len())
        }
        None => check.into(),
    };
    mistake(reason, hint)
}

/// The digits of x, cut into blocks as long as n, if each is then below n. Books print blocks at
/// that length, and the spaces are easily lost.
fn run_together(x: &BigInt, n: &BigInt) -> Option<Vec<String>> {
    let [digits, limit] = [x, n].map(|number| Radix::current().format(number));
    // The zeros at the start of the first block were dropped when x was read. More than half a block
    // of them is unlikely, and x is then just too large.
    let zeros = digits.len().next_multiple_of(limit.len()) - digits.len();
    if x.is_negative() || 2 * zeros > limit.len() {
        return None;
    }
    let digits = "0".repeat(zeros) + &digits;
    let block = |start: usize| digits[start..start + limit.len()].to_string();
    let blocks: Vec<_> = (0..digits.len()).step_by(limit.len()).map(block).collect();
    blocks.iter().all(|block| *block < limit).then_some(blocks)
}

/// Computes a power by square-and-multiply, and then shows `formula` with the numbers put in.
fn power(
    formula: &str,
    [x, exponent, n]: [&BigInt; 3],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    note!(observer, format!("Compute ${formula}$."));
    let base = x % n;
    if base != *x {
        equation!(observer, "{} ≡ {} (mod {})", x, base, n; "reduce first");
    }
    let result = math::square_and_multiply(&base, exponent, n, deadline, observer)?;
    equation!(observer, format!("{formula} = {{}}^{{}} mod {{}} = {{}}"), x, exponent, n, result);
    Ok(result)
}

/// Runs `work` on each block, under a heading. A repeated block reuses the earlier result.
fn each_block(
    Names { verb, input, output, noun }: Names,
    blocks: &[BigInt],
    observer: &mut dyn Observer,
    mut work: impl FnMut(&BigInt, &mut dyn Observer) -> Result<BigInt>,
) -> Result<Vec<BigInt>> {
    let mut known = HashMap::<_, BigInt>::new();
    let mut results = Vec::new();
    for x in blocks {
        heading!(observer, format!("{verb} ${input} = {{}}$"), x);
        if results.is_empty() {
            math::explain_squaring(observer);
        }
        let result = match known.get(x) {
            Some(result) => {
                note!(observer, "This block came up before, and gives the same result.");
                result.clone()
            }
            None => work(x, observer)?,
        };
        conclusion!(observer, format!("So the {noun} is ${output} = {{}}$."), result);
        known.insert(x, result.clone());
        results.push(result);
    }
    Ok(results)
}

pub(crate) fn show_public(n: &BigInt, e: &BigInt, observer: &mut dyn Observer) {
    heading!(observer, "The public key");
    note!(observer, "The modulus is $n = {}$, and the public exponent is $e = {}$.", n, e);
}

/// mᵉ mod n for each block.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if the key is incomplete or invalid, or if a block is not between 0
/// and n − 1. [`ErrorKind::Limit`] if the deadline passes.
pub fn encrypt(
    given: &KeyNumbers,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Vec<BigInt>> {
    let (n, e) = public_half(given, deadline)?;
    check_range("m", blocks, &n)?;
    warn_if_messages_are_unchanged(&n, &e, deadline, observer);
    show_public(&n, &e, observer);
    public_op(&n, &e, blocks, deadline, observer)
}

pub(crate) fn public_op(
    n: &BigInt,
    e: &BigInt,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Vec<BigInt>> {
    each_block(ENCRYPTING, blocks, observer, |m, observer| {
        power("c = m^e mod n", [m, e, n], deadline, observer)
    })
}

/// cᵈ mod n for each block, by CRT if the primes are given.
///
/// # Errors
///
/// As for [`encrypt`].
pub fn decrypt(
    given: &KeyNumbers,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Vec<BigInt>> {
    private_op(given, DECRYPTING, blocks, deadline, observer)
}

/// mᵈ mod n for each block, by CRT if the primes are given.
///
/// # Errors
///
/// As for [`encrypt`].
pub fn sign(
    given: &KeyNumbers,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Vec<BigInt>> {
    private_op(given, SIGNING, blocks, deadline, observer)
}

fn private_op(
    given: &KeyNumbers,
    names: Names,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Vec<BigInt>> {
    let Names { input, .. } = names;
    let Some(key) = whole_key(given, deadline)? else {
        let (n, d) = half_key(given, "d", &given.d)?;
        check_range(&input.to_string(), blocks, &n)?;
        heading!(observer, "The private key");
        note!(observer, "The modulus is $n = {}$, and the private exponent is $d = {}$.", n, d);
        return private_op_directly([&n, &d], names, blocks, deadline, observer);
    };
    check_range(&input.to_string(), blocks, &key.n)?;
    show_private(&key, given, observer);
    private_op_by_crt(&key, names, blocks, deadline, observer)
}

/// The private operation as one power. The working must already have introduced n and d.
pub(crate) fn private_op_directly(
    [n, d]: [&BigInt; 2],
    names: Names,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Vec<BigInt>> {
    let formula = format!("{} = {}^d mod n", names.output, names.input);
    each_block(names, blocks, observer, |x, observer| {
        power(&formula, [x, d, n], deadline, observer)
    })
}

fn show_private(key: &Key, given: &KeyNumbers, observer: &mut dyn Observer) {
    let Key { n, e, d, p, q, phi, lambda, .. } = key;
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
            equation!(observer, "d = e^(−1) mod ((p − 1)·(q − 1)) = {}^(−1) mod {} = {}", e, phi, d; "the private exponent")
        }
        (None, _) => equation!(
            observer,
            "d = e^(−1) mod lcm(p − 1, q − 1) = {}^(−1) mod {} = {}",
            e,
            lambda,
            d
        ),
    }
}

/// The private operation by CRT. The working must already have introduced p, q and d.
pub(crate) fn private_op_by_crt(
    key: &Key,
    names: Names,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Vec<BigInt>> {
    let Key { n, e, p, q, qinv, .. } = key;
    let Names { input, output: r, .. } = names;
    // For the prime 2, d mod (p − 1) is 0. Use 1 instead, because 0⁰ would give 1 where 0ᵈ is 0.
    let [dp, dq] = [&key.dp, &key.dq]
        .map(|exponent| if exponent.is_zero() { 1.into() } else { exponent.clone() });
    key.show_crt_values(observer);
    note!(
        observer,
        format!(
            "So to get ${r} = {input}^d mod n$, first find its remainders ${r}_p$ and ${r}_q$ \
             modulo the two primes."
        )
    );
    each_block(names, blocks, observer, |x, observer| {
        subheading!(observer, "Modulo $p = {}$", p);
        let x_p = power(&format!("{r}_p = {input}^dp mod p"), [x, &dp, p], deadline, observer)?;
        subheading!(observer, "Modulo $q = {}$", q);
        let x_q = power(&format!("{r}_q = {input}^dq mod q"), [x, &dq, q], deadline, observer)?;
        let h = (qinv * (&x_p - &x_q)).mod_floor(p);
        let result = &x_q + &h * q;
        subheading!(observer, "Joining the two by Garner's formula");
        note!(
            observer,
            format!(
                "Every number ${r}_q + h·q$ has the right remainder modulo $q$. Choose $h$ so \
                 that it also has the right remainder modulo $p$."
            )
        );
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
            result
        );
        show_check(names, [&result, e, n], deadline, observer)?;
        Ok(result)
    })
}

/// The public operation on a result, which must give the input back.
pub(crate) fn show_check(
    Names { input, output, .. }: Names,
    [result, e, n]: [&BigInt; 3],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<()> {
    note!(
        observer,
        format!("As a check, the public key must turn ${output}$ back into ${input}$:")
    );
    equation!(
        observer,
        format!("{output}^e mod n = {{}}^{{}} mod {{}} = {{}}"),
        result,
        e,
        n,
        quick_pow(result, e, n, deadline)?
    );
    Ok(())
}

/// sᵉ mod n for each block: the message on which `signature` is valid.
///
/// Every number below n is the signature of some message, so this alone proves nothing.
///
/// # Errors
///
/// As for [`encrypt`].
pub fn signed_message(
    given: &KeyNumbers,
    signature: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Vec<BigInt>> {
    let (n, e) = public_half(given, deadline)?;
    check_range("s", signature, &n)?;
    show_public(&n, &e, observer);
    each_block(OPENING, signature, observer, |s, observer| {
        power("m = s^e mod n", [s, &e, &n], deadline, observer)
    })
}

/// Checks that sᵉ mod n is m for each pair of blocks.
///
/// # Errors
///
/// [`ErrorKind::BadSignature`] if the signature does not match. Otherwise as for [`encrypt`].
pub fn verify(
    given: &KeyNumbers,
    message: &[BigInt],
    signature: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<()> {
    let (n, e) = public_half(given, deadline)?;
    check_range("m", message, &n)?;
    // A signature that has only lost its spaces may be a good one, so it gets no verdict.
    if let [s] = signature
        && message.len() > 1
        && run_together(s, &n).is_some_and(|blocks| blocks.len() == message.len())
    {
        return Err(result_out_of_range("s", s, &n));
    }
    let invalid = |why: String| {
        let hint =
            "check that the message, the signature and the key are the ones that the signer used";
        Err(ErrorKind::BadSignature
            .because(format!("the signature is invalid: {why}"))
            .with_hint(hint))
    };
    if message.len() != signature.len() {
        return invalid(format!(
            "its number of blocks is {}, but that of the message is {}",
            signature.len(),
            message.len()
        ));
    }
    show_public(&n, &e, observer);
    for (index, (m, s)) in message.iter().zip(signature).enumerate() {
        if s.is_negative() || *s >= n {
            return invalid(format!("s = {} is not between 0 and n − 1", brief(s)));
        }
        heading!(observer, "Verifying the signature $s = {}$ on $m = {}$", s, m);
        if index == 0 {
            note!(
                observer,
                "A signature is valid if the public key turns it back into the message."
            );
            math::explain_squaring(observer);
        }
        let recovered = power("s^e mod n", [s, &e, &n], deadline, observer)?;
        if recovered != *m {
            conclusion!(
                observer,
                "That is not the message $m = {}$, so the signature is invalid.",
                m
            );
            return invalid(format!(
                "s^e mod n is {}, but the message is {}",
                brief(&recovered),
                brief(m)
            ));
        }
        conclusion!(observer, "That is the message $m$, so the signature is valid.");
    }
    Ok(())
}
