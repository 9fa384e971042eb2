//! Saves a key pair, and encrypts and decrypts a file with it.

use rsakit::keyfile::{self, Format, WriteOptions};
use rsakit::{keygen, stream};
use std::fs::{self, File};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let path = |name| folder.path().join(name);

    let key = keygen::generate(3072)?;
    fs::write(
        path("alice.pub.pem"),
        keyfile::write_public(key.public_key(), &WriteOptions::new(Format::Spki))?,
    )?;
    fs::write(path("notes.txt"), "Lab 4 is due on Friday.\n".repeat(100_000))?;

    // The sender needs only the public key.
    let recipient = keyfile::read_public(&fs::read(path("alice.pub.pem"))?)?;
    stream::encrypt(
        &[recipient],
        File::open(path("notes.txt"))?,
        File::create(path("notes.age"))?,
    )?;

    let mut plain = Vec::new();
    stream::decrypt(&[key], File::open(path("notes.age"))?, &mut plain)?;
    assert!(plain == fs::read(path("notes.txt"))?);
    println!("{} bytes came back unchanged", plain.len());
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
