//! RSA itself, against OpenSSL, AWS-LC and RustCrypto.
//!
//! A private operation is a PKCS #1 v1.5 signature on a short message, and a public one is its
//! verification, each through the library's ordinary interface with the key already loaded.

use crate::Result;
use crate::race::{Contender, contender, mean, median, race};
use aws_lc_rs::signature::{self as aws, KeyPair};
use openssl::{md::Md, pkey::PKey, pkey_ctx::PkeyCtx, sha::sha256};
use rsa::sha2::Sha256;
use rsa::{Pkcs1v15Sign, pkcs8::DecodePrivateKey};
use rsakit::internal::keyfile::{self, Format, WriteOptions};
use rsakit::internal::signature::{self, Scheme, SignOptions};
use std::time::Duration;

const MESSAGE: &[u8] = b"Lab 4 is due on Friday.";
const TURN: Duration = Duration::from_millis(20);
const ROUNDS: usize = 41;

pub fn operations() -> Result {
    println!("One thread, against {}; medians of {ROUNDS} turns", openssl::version::version());
    rsakit::set_threads(1);
    [2048, 3072, 4096].into_iter().try_for_each(operations_at)?;
    rsakit::set_threads(0);
    Ok(())
}

fn operations_at(bits: usize) -> Result {
    let ours = rsakit::keygen::generate(bits)?;
    let mut form = WriteOptions::new(Format::Pkcs8);
    form.der = true;
    let der = keyfile::write_private(&ours, &form)?;
    let openssl = PKey::private_key_from_der(&der)?;
    let aws = aws::RsaKeyPair::from_pkcs8(&der)?;
    let rustcrypto = rsa::PrivateKey::from_pkcs8_der(&der)?;
    let mut options = SignOptions::default();
    options.scheme = Scheme::Pkcs1;

    let signers = |first| -> Result<Vec<Contender>> {
        let mut context = PkeyCtx::new(&openssl)?;
        context.sign_init()?;
        context.set_signature_md(Md::sha256())?;
        Ok(vec![
            first,
            contender("openssl", move || Ok(context.sign(&sha256(MESSAGE), Some(&mut [0; 512]))?)),
            contender("aws-lc", || {
                Ok(aws.sign(
                    &aws::RSA_PKCS1_SHA256,
                    &aws_lc_rs::rand::SystemRandom::new(),
                    MESSAGE,
                    &mut vec![0; bits / 8],
                )?)
            }),
            contender("rsa", || {
                Ok(rustcrypto.sign_with_rng(
                    &mut rand::rng(),
                    Pkcs1v15Sign::new::<Sha256>(),
                    &sha256(MESSAGE),
                )?)
            }),
        ])
    };
    let single = contender("rsakit", || Ok(signature::sign_with(&ours, MESSAGE, &options)?));
    race(&format!("{bits} private"), ROUNDS, TURN, median, signers(single)?)?;
    let batch = Box::new(|| {
        Ok(signature::sign_many(&ours, &[MESSAGE; 32], |&message| Ok(message), &options)?.len())
    });
    race(
        &format!("{bits} private, in a batch"),
        ROUNDS,
        TURN,
        median,
        signers(("rsakit", batch))?,
    )?;

    let signed = signature::sign_with(&ours, MESSAGE, &options)?;
    let mut context = PkeyCtx::new(&openssl)?;
    context.verify_init()?;
    context.set_signature_md(Md::sha256())?;
    let aws = aws::ParsedPublicKey::new(&aws::RSA_PKCS1_2048_8192_SHA256, aws.public_key())?;
    let rustcrypto = rustcrypto.to_public_key();
    let verifiers = vec![
        contender("rsakit", || Ok(signature::verify(ours.public_key(), MESSAGE, &signed)?)),
        contender("openssl", || {
            Ok(context.verify(&sha256(MESSAGE), &signed)?.then_some(()).ok_or("refused")?)
        }),
        contender("aws-lc", || Ok(aws.verify_sig(MESSAGE, &signed)?)),
        contender("rsa", || {
            Ok(rustcrypto.verify(Pkcs1v15Sign::new::<Sha256>(), &sha256(MESSAGE), &signed)?)
        }),
    ];
    race(&format!("{bits} public"), ROUNDS, TURN, median, verifiers)
}

pub fn generation() -> Result {
    use aws_lc_rs::rsa::KeySize::{Rsa2048, Rsa3072, Rsa4096};
    println!("Key generation, wall time, rsakit on all cores; means");
    for (bits, size, count) in [(2048, Rsa2048, 100), (3072, Rsa3072, 60), (4096, Rsa4096, 40)] {
        let mut contenders = vec![
            contender("rsakit", || Ok(rsakit::keygen::generate(bits)?)),
            contender("openssl", || Ok(openssl::rsa::Rsa::generate(bits as u32)?)),
            contender("aws-lc", || Ok(aws::RsaKeyPair::generate(size)?)),
            contender("rsa", || Ok(rsa::PrivateKey::new(&mut rand::rng(), bits)?)),
        ];
        // `rsa` is by far the slowest, and has no AVX-512 to lose, so it runs in one section only.
        contenders.truncate(if std::env::var_os("OPENSSL_ia32cap").is_some() { 3 } else { 4 });
        race(&format!("{bits} keygen, {count} keys"), count, Duration::ZERO, mean, contenders)?;
    }
    Ok(())
}
