use super::{oaep::Oaep, pss::Pss, *};
use crate::Hash;
use crate::secret::Random;

const OAEP: Oaep = Oaep { hash: Hash::Sha256, mgf1_hash: Hash::Sha1, label: b"label" };

#[test]
fn oaep_round_trips_every_length_and_refuses_every_flipped_byte() {
    let mut random = Random::seeded(1);
    for length in 0..=128 - OAEP.overhead() {
        let message: Vec<_> = random.bytes(length).iter().map(|byte| byte % 3).collect();
        let block = OAEP.encode(&message, &random.bytes(32), 128);
        assert_eq!(*OAEP.decode(block.clone()).unwrap(), message);
        assert!(Oaep { label: b"other", ..OAEP }.decode(block.clone()).is_none());
        for index in 0..128 {
            let mut damaged = block.clone();
            damaged[index] ^= 1;
            assert!(OAEP.decode(damaged).is_none());
        }
    }
}

#[test]
fn oaep_needs_the_separator_to_be_one() {
    for (separator, is_good) in [(0, false), (1, true), (2, false)] {
        let mut db = [OAEP.hash.of(&[OAEP.label]), vec![0; 20], vec![separator]].concat();
        let mut seed = [7; 32];
        mask_with(OAEP.mgf1_hash.hasher(), &seed, &mut db);
        mask_with(OAEP.mgf1_hash.hasher(), &db, &mut seed);
        assert_eq!(OAEP.decode([&[0][..], &seed, &db].concat().into()).is_some(), is_good);
    }
}

#[test]
fn bad_pkcs1_padding_yields_the_same_substitute_whatever_is_wrong() {
    let decode = |block: Vec<u8>| {
        pkcs1_encryption::decode(block.into(), &[5; 64], &[9; 64], &mut ()).to_vec()
    };
    let block =
        |start: [u8; 2], filler| [&start[..], &vec![1; filler], &vec![0; 62 - filler]].concat();
    assert_eq!(decode(block([0, 2], 8)), [0; 53]);
    assert_eq!(decode(block([0, 2], 61)), b"");
    let substitute = decode(block([0, 2], 7));
    assert!(substitute.len() <= 53 && substitute.iter().any(|&byte| byte > 1));
    for bad in [block([0, 2], 0), block([0, 2], 62), block([0, 1], 8), block([1, 2], 8)] {
        assert_eq!(decode(bad), substitute);
    }
}

#[test]
fn pss_opens_what_it_encodes_at_every_bit_alignment() {
    let mut random = Random::seeded(2);
    for modulus_bits in 1024..=1032 {
        let pss = Pss { hash: Hash::Sha384, mgf1_hash: Hash::Sha256, modulus_bits };
        let (digest, longest) = (random.bytes(48), pss.longest_salt().unwrap());
        assert!(pss.encode(&digest, &random.bytes(longest + 1)).is_none());
        for salt in [0, 1, 48, longest].map(|length| random.bytes(length)) {
            let em = pss.encode(&digest, &salt).unwrap();
            let mut block = [vec![0; modulus_bits.div_ceil(8) - em.len()], em].concat();
            let opened = pss.open(&block).unwrap();
            assert_eq!((&opened.h, &opened.salt), (&pss.salted(&digest, &salt), &salt));
            block[0] |= 1 << ((modulus_bits - 1) % 8);
            assert!(pss.open(&block).is_none());
        }
    }
}
