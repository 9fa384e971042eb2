//! One RSA operation on many blocks, with the fast arithmetic and on all cores.

use crate::Result;
use crate::math::{BigInt, Deadline};
use crate::montgomery::{Backend, MAX_BITS, Ring, Rings};
use crate::runtime::threads;
use crate::secret::Nat;
use crate::textbook::KeyNumbers;
use crate::textbook::operations::{half_key, whole_key};
use num_integer::Integer;
use num_traits::One;

/// As many numbers as the widest back end works on at once.
const LANES: usize = 8;

/// Raises numbers to one power, modulo one number.
pub(super) struct Power {
    modulus: BigInt,
    exponent: BigInt,
    arithmetic: Arithmetic,
}

enum Arithmetic {
    Plain,
    ShortExponent(Ring),
    LongExponent(Rings),
}

fn to_nat(x: &BigInt) -> Nat {
    Nat::from_big_vartime(x.magnitude())
}

impl Power {
    pub fn new(modulus: &BigInt, exponent: &BigInt) -> Result<Self> {
        let is_supported = modulus.is_odd() && (3..=MAX_BITS as u64).contains(&modulus.bits());
        let arithmetic = if !is_supported || exponent.is_even() || exponent.is_one() {
            Arithmetic::Plain
        } else if exponent.bits() <= 64 {
            Arithmetic::ShortExponent(Ring::new(Backend::current()?, &to_nat(modulus)))
        } else {
            Arithmetic::LongExponent(Rings::new(Backend::current()?, &[&to_nat(modulus); LANES]))
        };
        Ok(Self { modulus: modulus.clone(), exponent: exponent.clone(), arithmetic })
    }

    pub fn of_each(&self, numbers: &[BigInt]) -> Vec<BigInt> {
        let groups: Vec<_> = numbers.chunks(LANES).collect();
        threads::map(&groups, |group| self.of_group(group)).into_iter().flatten().collect()
    }

    /// Needs from 1 to [`LANES`] numbers.
    fn of_group(&self, group: &[BigInt]) -> Vec<BigInt> {
        let exponent = to_nat(&self.exponent);
        let reduced = |x: &BigInt| to_nat(&(x % &self.modulus));
        let results: Vec<_> = match &self.arithmetic {
            Arithmetic::Plain => {
                return group.iter().map(|x| x.modpow(&self.exponent, &self.modulus)).collect();
            }
            Arithmetic::ShortExponent(ring) => {
                group.iter().map(|x| ring.pow_exponent_vartime(&reduced(x), &exponent)).collect()
            }
            Arithmetic::LongExponent(rings) => {
                let bases: Vec<_> = group.iter().cycle().take(LANES).map(reduced).collect();
                rings.pow(&bases, &[&exponent; LANES])
            }
        };
        results.iter().take(group.len()).map(|x| x.to_big_vartime().into()).collect()
    }
}

/// cᵈ mod n, by CRT if the primes are known.
pub(super) struct Decryption {
    pub n: BigInt,
    pub d: BigInt,
    method: Method,
}

enum Method {
    Direct(Power),
    Crt { by_p: Power, by_q: Power, qinv: BigInt },
}

impl Decryption {
    pub fn new(given: &KeyNumbers, deadline: Deadline) -> Result<Self> {
        let Some(key) = whole_key(given, deadline)? else {
            let (n, d) = half_key(given, "d", &given.d)?;
            return Ok(Self { method: Method::Direct(Power::new(&n, &d)?), n, d });
        };
        // For the prime 2, d mod (p − 1) is 0. Use 1 instead, because 0⁰ would give 1 where 0ᵈ is 0.
        let method = Method::Crt {
            by_p: Power::new(&key.p, &key.dp.max(BigInt::one()))?,
            by_q: Power::new(&key.q, &key.dq.max(BigInt::one()))?,
            qinv: key.qinv,
        };
        Ok(Self { n: key.n, d: key.d, method })
    }

    pub fn of_each(&self, blocks: &[BigInt]) -> Vec<BigInt> {
        match &self.method {
            Method::Direct(power) => power.of_each(blocks),
            Method::Crt { by_p, by_q, qinv } => {
                let (p, q) = (&by_p.modulus, &by_q.modulus);
                let halves = by_p.of_each(blocks).into_iter().zip(by_q.of_each(blocks));
                halves.map(|(m_p, m_q)| (qinv * (m_p - &m_q)).mod_floor(p) * q + m_q).collect()
            }
        }
    }
}
