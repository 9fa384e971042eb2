use super::*;
use crate::ErrorKind;
use crate::secret::{Nat, Random};
use crate::testing::{key, numbers_from_primes};
use num_bigint::BigUint;

fn check_roots(key: &PrivateKey, random: &mut Random) {
    let (n, secrets) = (key.public_key().n(), key.secrets_vartime());
    let special = [0u8.into(), 1u8.into(), &n - 1u8, secrets.p.clone(), secrets.q.clone()];
    for count in [0, 1, 2, 3, 4, 6, 11] {
        let mut inputs: Vec<_> =
            (0..count).map(|_| random.awkward(n.bits() as usize) % &n).collect();
        inputs.push(special[count % special.len()].clone());
        let roots = key.private_ops(&inputs.iter().map(Nat::from_big_vartime).collect::<Vec<_>>());
        let roots: Vec<_> = roots.unwrap().iter().map(Nat::to_big_vartime).collect();
        assert_eq!(roots, inputs.iter().map(|x| x.modpow(&secrets.d, &n)).collect::<Vec<_>>());
    }
}

#[test]
fn roots_match_plain_exponentiation_whichever_prime_is_larger() {
    let mut random = Random::seeded(1);
    for (p_bits, q_bits) in [(3, 5), (64, 65), (20, 700), (512, 513), (576, 449), (1024, 1024)] {
        let (p, q) = (random.prime(p_bits), random.prime(q_bits));
        for (p, q) in [(&p, &q), (&q, &p)] {
            check_roots(&numbers_from_primes(p, q).private_key().unwrap(), &mut random);
        }
    }
}

#[test]
fn primes_are_recovered_from_the_exponents() {
    let mut random = Random::seeded(2);
    for (p_bits, q_bits) in [(3, 2), (6, 5), (65, 64), (700, 20), (513, 512)] {
        let (p, q) = (random.prime(p_bits), random.prime(q_bits));
        let Numbers { n, e, private, .. } = numbers_from_primes(&q, &p);
        let [n, e, d] = [n, e, private.unwrap().d].map(|x| x.to_big_vartime().to_bytes_be());
        let secrets = PrivateKey::from_numbers(&n, &e, &d).unwrap().secrets_vartime();
        assert_eq!((secrets.p, secrets.q), (p, q));
    }
}

#[test]
fn recovery_refuses_a_prime_a_square_and_three_primes() {
    let mut random = Random::seeded(3);
    let [p, q, r] = [300, 301, 302].map(|bits| random.prime(bits));
    let less = |x: &BigUint| x - 1u8;
    let three = (&p * &q * &r, less(&p) * less(&q) * less(&r));
    for (n, totient) in [(p.clone(), less(&p)), (&p * &p, &p * less(&p)), three] {
        let e = BigUint::from(65_537u32);
        let [n, d, e] = [n, e.modinv(&totient).unwrap(), e].map(|x| x.to_bytes_be());
        assert_eq!(PrivateKey::from_numbers(&n, &e, &d).unwrap_err().kind(), ErrorKind::InvalidKey);
    }
}

#[test]
fn a_change_to_any_number_is_refused() {
    let secrets = key(1024).secrets().map(|x| x.to_big_vartime());
    let public = [key(1024).public_key().n(), key(1024).public_key().e()];
    let right: Vec<_> = public.into_iter().chain(secrets).collect();
    let build = |values: &[BigUint]| {
        let x: Vec<_> = values.iter().map(BigUint::to_bytes_be).collect();
        Numbers::private(&x[0], &x[1], &x[2], [&x[3], &x[4], &x[5], &x[6], &x[7]]).private_key()
    };
    assert!(build(&right).is_ok());
    for (field, value) in right.iter().enumerate() {
        for wrong in [value + 2u8, value + 1u8, 1u8.into(), value << 2000] {
            let mut values = right.clone();
            values[field] = wrong;
            assert_eq!(build(&values).unwrap_err().kind(), ErrorKind::InvalidKey, "field {field}");
        }
    }
}

#[test]
fn a_fault_in_any_half_withholds_every_result() {
    let sound = key(1024);
    let inputs: Vec<_> = (2..2 + sound.batch_size() as u64).map(Nat::from).collect();
    for half in 0..2 * inputs.len() {
        let faulty = sound.with_fault_in(half);
        assert_eq!(faulty.private_ops(&inputs).err().unwrap().kind(), ErrorKind::Fault);
    }
}

#[test]
fn blinding_pairs_never_repeat() {
    let public = key(1024).public_key().clone();
    let blinder = blinding::Blinder::default();
    let pairs = (0..100).flat_map(|_| blinder.pairs(&public, 3).unwrap());
    let value = |pair: blinding::Pair| public.ring().scale(&1.into(), &pair.blind).to_vec();
    assert_eq!(pairs.map(value).collect::<std::collections::HashSet<_>>().len(), 300);
}

#[test]
fn the_exponentiation_never_sees_the_input() {
    let (key, seen) = (key(1024), std::cell::RefCell::new(vec![BigUint::from(2u8)]));
    let (n, d) = (key.public_key().n(), key.secrets_vartime().d);
    let plain_powers = |blinded: &[Nat]| {
        let x = blinded[0].to_big_vartime();
        assert!(!seen.borrow().contains(&x));
        seen.borrow_mut().push(x.clone());
        Ok(vec![Nat::from_big_vartime(&x.modpow(&d, &n))])
    };
    (0..5).for_each(|_| drop(key.blinded_and_checked(&[Nat::from(2)], plain_powers).unwrap()));
}

#[test]
fn debug_shows_no_secret() {
    let expected =
        format!("PrivateKey(PublicKey(1024 bits, {}))", key(1024).public_key().fingerprint());
    assert_eq!(format!("{:#?}", key(1024)), expected);
}
