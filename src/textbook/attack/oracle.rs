//! Attacks that need answers from the key's owner. The owner is simulated with the private key,
//! and the attacker's side uses only n and e.

use super::outcome::{Success, does_not_apply, show_message};
use crate::Result;
use crate::diagnostic::{Advice, Setting};
use crate::math::{self, BigInt, Deadline, Observer, QuickGcd, mistake, quick_pow};
use crate::textbook::key_numbers::next_coprime;
use crate::textbook::operations::{DECRYPTING, check_range, show_check, show_public};
use crate::textbook::{Key, KeyNumbers};
use crate::working::steps::{conclusion, equation, heading, note, row};
use num_integer::Integer;
use num_traits::One;

/// The owner's private key. Also checks the blocks, and shows the public key.
fn owner_key(
    given: &KeyNumbers,
    name: &str,
    blocks: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Key> {
    if [&given.d, &given.p, &given.q].iter().all(|number| number.is_none()) {
        return Err(mistake(
            "this attack needs the private key, to simulate the answers of its owner",
            Advice::give(&[Setting::FIRST_PRIME, Setting::SECOND_PRIME])
                .or(Advice::give(&[Setting::PRIVATE_EXPONENT]))
                .or(Advice::give(&[Setting::KEY])),
        ));
    }
    let key = Key::derive(given, deadline, &mut ())?;
    check_range(name, blocks, &key.n)?;
    show_public(&key.n, &key.e, observer);
    Ok(key)
}

/// cᵈ mod n from an owner who would decrypt, or sign, any number except c.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the private key is missing or invalid, or if
/// a number is not between 0 and n − 1. [`Limit`](crate::ErrorKind::Limit) if the deadline passes.
pub fn blinding(
    given: &KeyNumbers,
    ciphertexts: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Success> {
    let key = owner_key(given, "c", ciphertexts, deadline, observer)?;
    let numbers = ciphertexts
        .iter()
        .map(|c| blinding_for_block(&key, c, deadline, observer))
        .collect::<Result<_>>()?;
    let rule = "Real RSA pads what it encrypts or signs, and the owner never returns a bare \
                power. The disguised number does not decrypt to valid padding, so the owner \
                refuses it.";
    Ok(Success { numbers, rule })
}

fn blinding_for_block(
    Key { n, e, d, .. }: &Key,
    c: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    let r = next_coprime(&2.into(), n);
    let disguised = c * quick_pow(&r, e, n, deadline)? % n;
    let answer = quick_pow(&disguised, d, n, deadline)?;
    let inverse = math::inverse(&r, n, &mut ())?;
    let m = &answer * &inverse % n;
    heading!(observer, "The blinding attack");
    note!(
        observer,
        "The key's owner will decrypt or sign any number except $c = {}$. So the attacker \
         picks a number $r = {}$ that shares no factor with $n$, and sends $c$ in disguise, as \
         $b$:",
        c,
        r
    );
    equation!(observer, "b = c·r^e mod n = {}·{}^{} mod {} = {}", c, r, e, n, disguised);
    note!(
        observer,
        "The owner returns $a = b^d mod n$, where $d$ is the private exponent. Since $d$ \
         undoes $e$, that is $r$ times the message $m = c^d mod n$. The attacker divides by \
         $r$:"
    );
    equation!(observer, "a = b^d mod n = {}", answer);
    equation!(observer, "r^(−1) mod n = {}^(−1) mod {} = {}", r, n, inverse);
    equation!(observer, "m = a·r^(−1) mod n = {}·{} mod {} = {}", answer, inverse, n, m);
    show_check(DECRYPTING, [&m, e, n], deadline, observer)?;
    show_message(&m, observer);
    Ok(m)
}

/// cᵈ mod n from an owner who tells only whether a decryption is odd.
///
/// # Errors
///
/// As for [`blinding`], and [`NoAnswer`](crate::ErrorKind::NoAnswer) if n is even.
pub fn parity(
    given: &KeyNumbers,
    ciphertexts: &[BigInt],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Success> {
    let key = owner_key(given, "c", ciphertexts, deadline, observer)?;
    let numbers = ciphertexts
        .iter()
        .map(|c| parity_for_block(&key, c, deadline, observer))
        .collect::<Result<_>>()?;
    let rule = "Real RSA tells nothing about a ciphertext that it refuses. It checks the whole \
                padding (OAEP), and gives the same error after the same time for every fault.";
    Ok(Success { numbers, rule })
}

fn parity_for_block(
    Key { n, e, d, .. }: &Key,
    c: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    if n.is_even() {
        return Err(does_not_apply("the parity attack needs an odd modulus", "choose odd primes"));
    }
    heading!(observer, "The parity oracle");
    note!(
        observer,
        "The attacker has $c = {}$. The key's owner will decrypt any number, but tells only \
         whether the result is odd or even.",
        c
    );
    note!(
        observer,
        "Multiplying $c$ by $2^e$ doubles the message $m$ modulo $n$. If $m$ is less than half \
         of $n$, the result is $2·m$, which is even. Otherwise it is $2·m − n$, which is odd. \
         So each doubling halves the range in which $m$ can lie: even keeps the lower half, \
         and odd keeps the upper half. Row $i$ shows question $i$, and the range that is left."
    );
    // After i answers, interval·n/2ⁱ ≤ m < (interval + 1)·n/2ⁱ.
    let mut interval = BigInt::ZERO;
    let doubler = quick_pow(&2.into(), e, n, deadline)?;
    // The questions do not depend on the answers, so several are decrypted at once.
    let mut queries = std::iter::successors(Some(c.clone()), |c| Some(c * &doubler % n)).skip(1);
    let mut answered = Vec::new().into_iter().zip(Vec::new());
    let bound = |parts: &BigInt, i: u64| (parts * n).div_ceil(&(BigInt::one() << i));
    for i in 1..=n.bits() {
        if deadline.has_passed() {
            return Err(deadline.stopped(&format!(
                "{} of the {} questions were answered",
                i - 1,
                n.bits()
            )));
        }
        if answered.len() == 0 {
            let batch: Vec<_> = queries.by_ref().take(math::bases_at_once()?).collect();
            let decrypted = math::quick_pows(&batch, d, n, deadline)?;
            answered = batch.into_iter().zip(decrypted);
        }
        let (query, decrypted) = answered.next().unwrap_or_default();
        let is_odd = decrypted.is_odd();
        interval = interval * 2u8 + u8::from(is_odd);
        row!(
            observer,
            &["i", "c·2^(e·i) mod n", "answer", "low", "high"],
            BigInt::from(i),
            query,
            if is_odd { "odd" } else { "even" },
            bound(&interval, i),
            (bound(&(&interval + 1u8), i) - 1u8)
        );
    }
    let m = bound(&interval, n.bits());
    note!(observer, "Only ${}$ is left in the range.", m);
    show_check(DECRYPTING, [&m, e, n], deadline, observer)?;
    show_message(&m, observer);
    Ok(m)
}

/// The primes, from one signature on m in which the half modulo p went wrong.
///
/// # Errors
///
/// As for [`blinding`].
pub fn fault(
    given: &KeyNumbers,
    m: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Success> {
    let Key { n, e, d, p, q, qinv, .. } =
        &owner_key(given, "m", std::slice::from_ref(m), deadline, observer)?;
    let s_p = quick_pow(m, d, p, deadline)?;
    let s_q = quick_pow(m, d, q, deadline)?;
    let wrong = &s_p ^ BigInt::one();
    let h = (qinv * (&wrong - &s_q)).mod_floor(p);
    let s = &s_q + &h * q;
    heading!(observer, "The owner signs $m = {}$, with a fault", m);
    note!(
        observer,
        "The owner knows $p = {}$, $q = {}$ and $d = {}$. To save time, the owner computes the \
         signature as $s_p$ modulo $p$ and $s_q$ modulo $q$, and joins the two by the Chinese \
         remainder theorem. A hardware fault flips the lowest bit of $s_p$.",
        p,
        q,
        d
    );
    equation!(observer, "s_q = m^d mod q = {}^{} mod {} = {}", m, d, q, s_q);
    equation!(observer, "m^d mod p = {}^{} mod {} = {}", m, d, p, s_p);
    equation!(observer, "s_p = {}", wrong; "after the fault");
    equation!(
        observer,
        "h = q^(−1)·(s_p − s_q) mod p = {}·({} − {}) mod {} = {}",
        qinv,
        wrong,
        s_q,
        p,
        h
    );
    equation!(observer, "s = s_q + h·q = {} + {}·{} = {}", s_q, h, q, s; "right modulo q, and wrong modulo p");

    let recovered = quick_pow(&s, e, n, deadline)?;
    let found = (&recovered - m).quick_gcd(n);
    heading!(observer, "The attacker factors $n$");
    note!(
        observer,
        "A correct signature has $s^e ≡ m$ modulo both primes. This one has it only modulo \
         $q$. So $q$ divides $s^e − m$ and $p$ does not, and the gcd with $n$ is $q$."
    );
    equation!(observer, "s^e mod n = {}^{} mod {} = {}", s, e, n, recovered);
    equation!(observer, "q = gcd(s^e − m, n) = gcd({} − {}, {}) = {}", recovered, m, n, found);
    equation!(observer, "p = n/q = {}/{} = {}", n, found, (n / &found));
    conclusion!(
        observer,
        "So the primes are $p = {}$ and $q = {}$, and they give the whole private key.",
        (n / &found),
        found
    );
    let rule = "A real signer checks each signature with the public key before giving it out, \
                as rsakit does.";
    Ok(Success { numbers: vec![n / &found, found], rule })
}
