//! The code that handles secrets, for `.ci/constant-time` to run under Valgrind's memcheck.
//!
//! Secrets are marked as undefined memory, so memcheck reports every branch and address that depends
//! on one. Each test also checks that its secret really is marked, and that its result is right.

use crate::keyfile::{self, Format, WriteOptions};
use crate::montgomery::{Backend, Ring};
use crate::secret::{Nat, Random};
use crate::stream::{self, blocks};
use crate::{PrivateKey, keygen, runtime::threads, signature, testing};
use crabgrind::{memcheck, valgrind};

const MESSAGE: &[u8] = b"Lab 4 is due on Friday.";

/// Under emulation, Valgrind has time for one short key. ARM has one kernel for every size.
const IS_ARM: bool = cfg!(target_arch = "aarch64");

fn sizes(all: &'static [usize]) -> impl Iterator<Item = usize> {
    if IS_ARM { &[777] } else { all }.iter().copied()
}

/// How many reports memcheck makes during `work`.
fn reports(work: impl FnOnce()) -> usize {
    assert!(
        valgrind::running_mode().is_valgrind(),
        "this test means something only under Valgrind"
    );
    let before = valgrind::count_errors();
    work();
    valgrind::count_errors() - before
}

fn is_marked(x: &Nat) -> bool {
    let mut undefined = [0u8; 8];
    memcheck::vbits(x.as_ptr().cast(), &mut undefined).is_ok() && undefined != [0; 8]
}

fn checked(key: PrivateKey) -> PrivateKey {
    assert!(key.secrets().into_iter().all(is_marked));
    key
}

fn key(bits: usize) -> PrivateKey {
    checked(testing::key(bits))
}

#[test]
fn the_private_operation() {
    let options = signature::SignOptions { insecure: true, ..Default::default() };
    for key in sizes(&[1025, 2048, 3072, 4096]).map(key) {
        // One full batch, and one operation alone. Eight lanes are slow in the model, so long keys skip them.
        let skips_batch = key.batch_size() > 2 && key.public_key().bits() > 2048;
        let messages = vec![MESSAGE; if skips_batch { 1 } else { key.batch_size() + 1 }];
        let work = || {
            for signed in
                signature::sign_many(&key, &messages, |&message| Ok(message), &options).unwrap()
            {
                let any_size = signature::VerifyOptions { insecure: true, ..Default::default() };
                signature::verify_with(key.public_key(), MESSAGE, &signed.unwrap(), &any_size)
                    .unwrap();
            }
        };
        assert_eq!(reports(work), 0);
    }
}

/// Some CPUs take the two halves one after the other.
#[test]
fn one_half_alone() {
    for key in sizes(&[1025, 2048]).map(key) {
        let ([_, p, _, dp, _, qinv], mut power) = (key.secrets(), Nat::from(0));
        assert_eq!(reports(|| power = Ring::new(Backend::current().unwrap(), p).pow(qinv, dp)), 0);
        assert!(is_marked(&power));
        let plain = key.secrets_vartime();
        assert_eq!(power.to_big_vartime(), plain.qinv.modpow(&plain.dp, &plain.p));
    }
}

#[test]
fn unpadding_good_and_bad_blocks() {
    let key = key(if IS_ARM { 1025 } else { 2048 });
    for scheme in [blocks::Scheme::Oaep, blocks::Scheme::Pkcs1] {
        let (options, mut block) = (
            blocks::Options {
                scheme,
                insecure: true,
                try_usual_hashes: true,
                ..Default::default()
            },
            Vec::new(),
        );
        blocks::encrypt(key.public_key(), MESSAGE, &mut block, &options).unwrap();
        for is_good in [true, false] {
            let mut plain = Vec::new();
            assert_eq!(
                reports(|| drop(blocks::decrypt(&key, &block[..], &mut plain, &options))),
                0
            );
            assert_eq!(plain == MESSAGE, is_good);
            assert_eq!(
                reports(|| drop(crate::encryption::decrypt_with(&key, &block, &options))),
                0
            );
            block[100] ^= 1;
        }
    }
    let (mut file, mut plain) = (Vec::new(), Vec::new());
    let options = stream::Options { insecure: true, ..Default::default() };
    stream::encrypt_with(std::slice::from_ref(key.public_key()), MESSAGE, &mut file, &options)
        .unwrap();
    assert_eq!(reports(|| stream::decrypt(&[key], &file[..], &mut plain).unwrap()), 0);
}

#[test]
fn building_a_key_from_its_numbers() {
    for source in sizes(&[1025, 2048]).map(key) {
        let (public, d) = (source.public_key(), source.secrets_vartime().d);
        let [n, e, d] = [public.n(), public.e(), d].map(|x| x.to_bytes_be());
        assert_eq!(reports(|| drop(checked(PrivateKey::from_numbers(&n, &e, &d).unwrap()))), 0);
        for format in [Format::Pkcs8, Format::OpenSsh, Format::Putty, Format::Xml] {
            let file = keyfile::write_private(&source, &WriteOptions::new(format)).unwrap();
            assert_eq!(reports(|| drop(checked(keyfile::read_private(&file).unwrap()))), 0);
        }
    }
}

/// One worker and a seed make the search the same each time, and this seed makes it short:
/// at 2048 bits, its first eight candidates are two primes and six composites.
#[test]
fn key_generation() {
    for (bits, exponent) in sizes(&[1025, 2048]).zip([3, 65_537]) {
        let options = keygen::Options { bits, exponent, insecure: true };
        let generate = || keygen::generate_from(&options, || Ok(Random::seeded(9))).unwrap();
        assert_eq!(reports(|| drop(checked(threads::at_most(1, generate)))), 0);
    }
}

#[test]
fn the_leaky_controls_are_caught() {
    let key = key(1025);
    let root = key.private_op(&Nat::from(2)).unwrap();
    let (d, table) = (key.secrets()[0], std::hint::black_box([1u8; 256]));
    let branch_on_d = || {
        (0..64).filter(|&bit| d.bits_at(bit, 1) == 1).for_each(|bit| _ = std::hint::black_box(bit))
    };
    assert!(reports(branch_on_d) > 0);
    assert!(reports(|| _ = std::hint::black_box(table[usize::from(root[0] as u8)])) > 0);
}
