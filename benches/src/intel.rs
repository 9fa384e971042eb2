//! A batch of private operations against Intel's `crypto_mb`, which neither blinds nor checks.
//!
//! It is a C library, so it runs in a small program of its own, `crypto_mb.c`.

use crate::Result;
use crate::race::{Contender, finish, median, race};
use rsakit::internal::math::BigUint;
use rsakit::internal::signature::{self, Scheme, SignOptions};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

const MESSAGE: &[u8] = b"Lab 4 is due on Friday.";
/// So many signatures at a time make the cost of the pipe negligible.
const COUNT: usize = 256;

pub fn run() -> Result {
    let folder = tempfile::tempdir()?;
    let program = folder.path().join("crypto_mb");
    compile(&program)?;
    let mut peer = Command::new(program)
        .arg(COUNT.to_string())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let (mut to_peer, mut from_peer) =
        peer.stdin.take().zip(peer.stdout.take()).ok_or("no pipes")?;

    let key = rsakit::keygen::generate(2048)?;
    let secrets = key.secrets_vartime();
    for number in [secrets.p, secrets.q, secrets.dp, secrets.dq, secrets.qinv] {
        let mut bytes = number.to_bytes_le();
        bytes.resize(128, 0);
        to_peer.write_all(&bytes)?;
    }
    let mut options = SignOptions::default();
    options.scheme = Scheme::Pkcs1;
    let expected = signature::sign_with(&key, MESSAGE, &options)?;
    let public = key.public_key();
    // A padded block starts with 00 01.
    let block =
        [vec![0], BigUint::from_bytes_be(&expected).modpow(&public.e(), &public.n()).to_bytes_be()]
            .concat();

    let ours = || {
        Ok(signature::sign_many(&key, &[MESSAGE; COUNT], |&message| Ok(message), &options)?.len())
    };
    let theirs = move || {
        let mut signed = [0; 256];
        to_peer.write_all(&block)?;
        from_peer.read_exact(&mut signed)?;
        if signed[..] == expected[..] {
            Ok(COUNT)
        } else {
            Err("crypto_mb gave another signature".into())
        }
    };
    let contenders: Vec<Contender> =
        vec![("rsakit", Box::new(ours)), ("crypto_mb", Box::new(theirs))];
    rsakit::set_threads(1);
    race("2048 private, in a batch", 41, Duration::ZERO, median, contenders)?;
    rsakit::set_threads(0);
    peer.wait()?;
    Ok(())
}

fn compile(program: &Path) -> Result {
    let missing =
        "set CRYPTO_MB to the folder with lib/libcrypto_mb.a and include/aggregator/crypto_mb";
    let library = PathBuf::from(std::env::var_os("CRYPTO_MB").ok_or(missing)?);
    let mut compiler = Command::new("cc");
    compiler.args(["-O2", concat!(env!("CARGO_MANIFEST_DIR"), "/crypto_mb.c"), "-o"]).arg(program);
    compiler
        .arg("-I")
        .arg(library.join("include/aggregator"))
        .arg(library.join("lib/libcrypto_mb.a"));
    finish(compiler.arg("-lcrypto"))
}
