//! Attacks that need only public keys and ciphertexts.

use super::outcome::{Success, does_not_apply, show_message};
use crate::Result;
use crate::diagnostic::{Advice, Setting, Task};
use crate::math::{
    self, Bezout, BigInt, CrtMethod, Deadline, EgcdMethod, Observer, QuickGcd, brief, mistake,
    quick_pow,
};
use crate::textbook::operations::{DECRYPTING, check_range, public_half, show_check, show_public};
use crate::textbook::{Alphabet, KeyNumbers};
use crate::working::Nested;
use crate::working::steps::{conclusion, equation, heading, note, row, subheading};
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::collections::{HashMap, HashSet};

/// The small-message attack tries mᵉ = c + k·n for each k below this.
const MAX_WRAPS: u64 = 100_000;

fn check_key(n: &BigInt, e: &BigInt) -> Result<()> {
    if *n < 2.into() || !e.is_positive() {
        return Err(mistake(
            format!("n = {} and e = {} are not a public key", brief(n), brief(e)),
            "n must be at least 2, and e must be at least 1",
        ));
    }
    Ok(())
}

/// Groups the ciphertexts by block. The input has all blocks of one recipient, then those of the next.
fn by_block(ciphertexts: &[BigInt], recipients: usize) -> Result<Vec<Vec<&BigInt>>> {
    if ciphertexts.is_empty() || !ciphertexts.len().is_multiple_of(recipients) {
        let reason = format!("there are {recipients} keys and {} ciphertexts", ciphertexts.len());
        return Err(mistake(
            reason,
            "give a ciphertext for each key, in the same order, or the same number of blocks for \
             each key",
        ));
    }
    let blocks = ciphertexts.len() / recipients;
    Ok((0..blocks).map(|block| ciphertexts.iter().skip(block).step_by(blocks).collect()).collect())
}

fn exact_root(x: &BigInt, e: &BigInt) -> Option<BigInt> {
    math::root(x, e, &mut ()).ok().filter(|(_, rest)| rest.is_zero()).map(|(root, _)| root)
}

/// One message under one modulus and two exponents: a·e₁ + b·e₂ = 1 gives m = c₁ᵃ·c₂ᵇ.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if a number is out of range, or the keys do not
/// have the same number of ciphertexts. [`NoAnswer`](crate::ErrorKind::NoAnswer) if the attack does
/// not apply. [`Limit`](crate::ErrorKind::Limit) if the deadline passes.
pub fn common_modulus(
    n: &BigInt,
    [e1, e2]: [&BigInt; 2],
    ciphertexts: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Success> {
    check_key(n, e1.min(e2))?;
    check_range("c", ciphertexts, n)?;
    let blocks = by_block(ciphertexts, 2)?;
    heading!(observer, "The common modulus attack");
    note!(
        observer,
        "One message $m$ was encrypted twice with the modulus $n = {}$: as $c_1$ with the \
         exponent $e_1 = {}$, and as $c_2$ with $e_2 = {}$.",
        n,
        e1,
        e2
    );
    note!(
        observer,
        "Find $x$ and $y$ with $e_1·x + e_2·y = g$, where $g$ is the gcd of the exponents. \
         Then $c_1^x·c_2^y ≡ m^g (mod n)$, because exponents add when powers are multiplied. \
         If $g = 1$, that is the message."
    );
    let bezout = math::egcd(e1, e2, EgcdMethod::Table, &mut Nested(observer));
    let mut message = Vec::new();
    for block in blocks {
        message.push(combine(n, [e1, e2], [block[0], block[1]], &bezout, deadline, observer)?);
    }
    let rule = "Every real key has a modulus of its own. Real RSA also adds random padding \
                (OAEP) before it encrypts, so no number is ever encrypted twice.";
    Ok(Success { numbers: message, rule })
}

/// The common modulus attack on one block.
fn combine(
    n: &BigInt,
    [e1, e2]: [&BigInt; 2],
    [c1, c2]: [&BigInt; 2],
    Bezout { g, x, y }: &Bezout,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    subheading!(observer, "Combining $c_1 = {}$ and $c_2 = {}$", c1, c2);
    // If c has no inverse, it shares a factor with n, and m is 0 modulo that factor. The attack
    // then works as usual modulo the other factor.
    let shared = c1.quick_gcd(n);
    let rest = n / &shared;
    if !shared.is_one() {
        note!(
            observer,
            "$c_1$ shares the factor ${}$ with $n$, and so does $m$. Work modulo the other \
             factor, ${}$.",
            shared,
            rest
        );
    }
    let mismatch = || {
        does_not_apply(
            "these are not encryptions of one message",
            "check that the ciphertexts come in the order of the exponents",
        )
    };
    let mut power = |i: u64, c: &BigInt, k: &BigInt| {
        let name = if i == 1 { 'x' } else { 'y' };
        let base = if k.is_negative() {
            math::inverse(c, &rest, &mut ()).map_err(|_| mismatch())?
        } else {
            c.clone()
        };
        if k.is_negative() {
            equation!(observer, "c_{}^(−1) ≡ {} (mod {})", i, base, rest; "a negative exponent needs the inverse");
        }
        let power = quick_pow(&base, &k.abs(), &rest, deadline)?;
        equation!(
            observer,
            format!("c_{{}}^{name} ≡ {{}}^{{}} ≡ {{}} (mod {{}})"),
            i,
            base,
            k.abs(),
            power,
            rest
        );
        Result::Ok(power)
    };
    let first = power(1, c1, x)?;
    let second = power(2, c2, y)?;
    let product = &first * &second % &rest;
    equation!(observer, "m^g ≡ c_1^x·c_2^y ≡ {}·{} ≡ {} (mod {})", first, second, product, rest);
    let (whole, _) = math::crt(
        &[(product, rest), (BigInt::ZERO, shared.clone())],
        CrtMethod::Garner,
        deadline,
        &mut (),
    )?;
    let m = exact_root(&whole, g).ok_or_else(|| {
        does_not_apply(
            format!(
                "the exponents share the factor {}, so this gives only m^{0} mod n = {}",
                brief(g),
                brief(&whole)
            ),
            "the attack needs coprime exponents, or a message whose power is below n",
        )
    })?;
    for (e, c) in [(e1, c1), (e2, c2)] {
        if quick_pow(&m, e, n, deadline)? != *c {
            return Err(mismatch());
        }
    }
    if !shared.is_one() {
        note!(
            observer,
            "The number below $n$ with that remainder that is a multiple of ${}$ is ${}$.",
            shared,
            whole
        );
    }
    if !g.is_one() {
        note!(observer, "Since $g = {}$, take an ordinary root: ${} = {}^{}$.", g, whole, m, g);
    }
    equation!(observer, "m^(e_1) mod n = {}^{} mod {} = {}", m, e1, n, c1; "as a check");
    show_message(&m, observer);
    Ok(m)
}

/// Håstad: one message under one small e and several moduli. The CRT gives mᵉ itself.
///
/// # Errors
///
/// As for [`common_modulus`].
pub fn broadcast(
    e: &BigInt,
    moduli: &[BigInt],
    ciphertexts: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Success> {
    check_key(moduli.iter().min().unwrap_or(&BigInt::ZERO), e)?;
    let blocks = by_block(ciphertexts, moduli.len())?;
    heading!(observer, "The broadcast attack");
    note!(
        observer,
        "One message $m$ was encrypted with {} keys, all with the exponent $e = {}$. So each \
         ciphertext is the remainder of the same number, $x = m^e$, modulo another modulus. If \
         $x$ is less than the product of the moduli, the Chinese remainder theorem finds $x$ \
         itself. An ordinary root of $x$ is then $m$.",
        BigInt::from(moduli.len()),
        e
    );
    let mut message = Vec::new();
    for block in blocks {
        let congruences: Vec<_> = block.into_iter().cloned().zip(moduli.iter().cloned()).collect();
        congruences.iter().try_for_each(|(c, n)| check_range("c", std::slice::from_ref(c), n))?;
        let (x, product) =
            math::crt(&congruences, CrtMethod::Gauss, deadline, &mut Nested(observer))?;
        let m = exact_root(&x, e).ok_or_else(|| {
            let hint = if product != moduli.iter().product() {
                Advice::text("two moduli share a prime").and(Task::FIND_GCD)
            } else if *e > moduli.len().into() {
                format!("the attack is sure to work with {} ciphertexts of one message", brief(e))
                    .into()
            } else {
                "the messages differ, or the ciphertexts are not in the order of the moduli".into()
            };
            does_not_apply(
                format!(
                    "the CRT gives {}, which is not an exact power of degree {}",
                    brief(&x),
                    brief(e)
                ),
                hint,
            )
        })?;
        subheading!(observer, "An ordinary root of degree ${}$", e);
        equation!(observer, "x = {} = {}^{}", x, m, e);
        show_check(DECRYPTING, [&m, e, &moduli[0]], deadline, observer)?;
        show_message(&m, observer);
        message.push(m);
    }
    let rule = "Real RSA adds random padding (OAEP) before it encrypts, so every recipient \
                gets a different number. The usual $e$ is also far larger.";
    Ok(Success { numbers: message, rule })
}

/// If mᵉ is below n, or only a few times above it, an ordinary root gives m.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the key is invalid or a ciphertext is out of
/// range. [`NoAnswer`](crate::ErrorKind::NoAnswer) if no exact root is found.
/// [`Limit`](crate::ErrorKind::Limit) if the deadline passes.
pub fn small_message(
    given: &KeyNumbers,
    ciphertexts: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Success> {
    let (n, e) = public_half(given, deadline)?;
    check_range("c", ciphertexts, &n)?;
    show_public(&n, &e, observer);
    heading!(observer, "The small message attack");
    note!(
        observer,
        "A ciphertext $c$ is the remainder of $m^e$ modulo $n$, so $m^e = c + k·n$ for some \
         $k$. If the message $m$ is small, $k$ is 0 or small. So try $k = 0, 1, 2$ and so on, \
         until $c + k·n$ has an exact root of degree $e$."
    );
    let mut message = Vec::new();
    for c in ciphertexts {
        let mut found = None;
        for k in 0..MAX_WRAPS {
            deadline.check(|| format!("no k below {} gives an exact root", brief(&k.into())))?;
            found = exact_root(&(c + &n * k), &e).map(|m| (BigInt::from(k), m));
            if found.is_some() {
                break;
            }
        }
        let (k, m) = found.ok_or_else(|| {
            let advice = Advice::text("the message is too large for this attack")
                .and(Advice::Run(Task::TRY_EVERY_BLOCK).or(Task::BREAK_KEY));
            does_not_apply(
                format!(
                    "no c + k·n with a small k is an exact power of degree {}, for c = {}",
                    brief(&e),
                    brief(c)
                ),
                advice,
            )
        })?;
        subheading!(observer, "The root of $c = {}$", c);
        equation!(observer, "c + k·n = {} + {}·{} = {}^{}", c, k, n, m, e);
        show_message(&m, observer);
        message.push(m);
    }
    let rule = "Real RSA pads every message to the length of $n$ (OAEP). Then $m^e$ is so much \
                larger than $n$ that nobody can try every $k$.";
    Ok(Success { numbers: message, rule })
}

/// Encrypts every possible block, the smallest first, until it has met all the ciphertexts.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the key is invalid or a ciphertext is out of
/// range. [`NoAnswer`](crate::ErrorKind::NoAnswer) if no block gives one of the ciphertexts.
/// [`Limit`](crate::ErrorKind::Limit) if the deadline passes.
pub fn table(
    given: &KeyNumbers,
    alphabet: Option<&Alphabet>,
    ciphertexts: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Success> {
    let (n, e) = public_half(given, deadline)?;
    check_range("c", ciphertexts, &n)?;
    show_public(&n, &e, observer);
    heading!(observer, "A table of messages");
    note!(
        observer,
        "The same message $m$ always gives the same ciphertext $c = m^e mod n$, and anyone can \
         compute it. So encrypt every possible message, until each of the given ciphertexts \
         has come up."
    );
    let candidates: Box<dyn Iterator<Item = BigInt>> = match alphabet {
        Some(alphabet) => Box::new(alphabet.every_block(&n)),
        None => Box::new((0..n.to_u64().unwrap_or(u64::MAX)).map(BigInt::from)),
    };
    let wanted: HashSet<_> = ciphertexts.iter().collect();
    let mut found = HashMap::new();
    for (count, m) in candidates.enumerate() {
        if found.len() == wanted.len() {
            break;
        } else if deadline.has_passed() {
            return Err(deadline.stopped(&format!(
                "{count} messages were tried, which gave {} of the ciphertexts",
                found.len()
            )));
        }
        // For a short exponent, the fast way costs more to set up than it saves.
        let c = quick_pow(&m, &e, &n, deadline)?;
        row!(observer, &["m", "c", "match"], m, c, if wanted.contains(&c) { "yes" } else { "" });
        if wanted.contains(&c) {
            observer.keep_last();
            found.entry(c).or_insert(m);
        }
    }
    let look_up = |c| {
        found.get(c).cloned().ok_or_else(|| {
            does_not_apply(
                format!("no block gives the ciphertext {}", brief(c)),
                Advice::text("check the alphabet and the block length")
                    .or(Advice::LeaveOut(Setting::ALPHABET))
                    .and("with no alphabet, every number is tried"),
            )
        })
    };
    let message: Vec<_> = ciphertexts.iter().map(look_up).collect::<Result<_>>()?;
    for (c, m) in ciphertexts.iter().zip(&message) {
        conclusion!(observer, "So the ciphertext ${}$ is the message $m = {}$.", c, m);
    }
    let rule = "Real RSA mixes many random bytes into each message (OAEP), so one message has \
                too many ciphertexts for any table.";
    Ok(Success { numbers: message, rule })
}
