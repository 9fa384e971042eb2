//! Keys under a passphrase.

use super::forms::*;
use crate::key_encoding::Passphrase;
use crate::keyring::Keyring;
use crate::secret::Random;
use crate::testing::key;
use crate::{ErrorKind, PrivateKey, Result};

fn open(file: &[u8], passphrase: &str) -> Result<PrivateKey> {
    let mut file = Keyring::of_bytes(file)?;
    file.unlock_with(&Passphrase::new(passphrase))?;
    file.private_key()
}

#[test]
fn every_form_opens_with_its_passphrase_alone() {
    for (name, file) in private_files(&key(1024), "señal") {
        assert_eq!(
            open(&file, "señal").expect(name).public_key(),
            key(1024).public_key(),
            "{name}"
        );
        for wrong in
            ["senal", ""].into_iter().filter(|_| Keyring::of_bytes(&file).unwrap().is_protected())
        {
            assert_eq!(
                open(&file, wrong).unwrap_err().kind(),
                ErrorKind::WrongPassphrase,
                "{name}"
            );
        }
    }
}

#[test]
fn a_protected_block_survives_every_journey() {
    for text in [legacy_pem(&key(1024), "secret"), protected_openssh(&key(1024), "a", "secret")] {
        for (journey, file) in crate::testing::travelled_in_frame(&text) {
            open(&file, "secret").expect(journey);
        }
    }
}

#[test]
fn openssh_padding_may_have_any_length() {
    for length in 0..16 {
        open(protected_openssh(&key(1024), &"x".repeat(length), "secret").as_bytes(), "secret")
            .unwrap();
    }
}

#[test]
fn senseless_parameters_are_refused_before_any_work() {
    let pkcs8 = |kdf: Vec<u8>| sequence(&[&pbes2(&kdf), &octets(&[0; 32])]);
    let ppk = |from, to| putty(&key(1024), "a", Some("secret")).replace(from, to).into_bytes();
    let files = [[0, 8, 1], [1, 8, 1], [3, 8, 1], [16, 0, 1], [16, 8, 0]]
        .map(|costs| pkcs8(scrypt(costs)))
        .into_iter()
        .chain([
            pkcs8(pbkdf2(0)),
            ppk("Memory: 8", "Memory: 0"),
            ppk("Passes: 1", "Passes: 0"),
            ppk("Parallelism: 1", "Parallelism: 0"),
            ppk("Parallelism: 1", "Parallelism: 2"),
            ppk("Salt: 0707070707070707070707", "Salt: "),
        ]);
    for file in files {
        let error = Keyring::of_bytes(&file).unwrap_err();
        assert!(
            error.kind() == ErrorKind::MalformedKey && error.to_string().contains("parameters"),
            "{error}"
        );
    }
}

#[test]
fn a_mutated_file_is_the_same_key_or_none() {
    let mut random = Random::seeded(2);
    for (name, file) in private_files(&key(1024), "secret")
        .into_iter()
        .filter(|(name, _)| !name.contains("no primes"))
    {
        for _ in 0..if name.contains("OpenSSH") { 100 } else { 500 } {
            let loaded = open(&random.mutated(&file), "secret");
            assert!(
                loaded.map_or(true, |found| found.public_key() == key(1024).public_key()),
                "{name}"
            );
        }
    }
}
