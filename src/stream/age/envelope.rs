//! From keys to a header and its file key, and back.

use super::header::{self, Header};
use super::payload::Cipher;
use super::recipient;
use crate::secret::{Bytes, Random};
use crate::{ErrorKind, PrivateKey, PublicKey, Result};
use std::io::BufRead;

/// Makes a random file key. Returns the header that wraps it for each recipient, and the cipher for
/// the payload.
pub fn create(recipients: &[PublicKey], insecure: bool) -> Result<(Vec<u8>, Cipher)> {
    let (mut random, mut file_key) =
        (Random::new()?, Bytes::new(vec![0; recipient::FILE_KEY_SIZE]));
    random.fill(&mut file_key);
    let stanzas = recipient::wrap(recipients, &file_key, insecure)?;
    let nonce = random.array();
    Ok((header::write(&stanzas, &file_key, &nonce), Cipher::new(&file_key, &nonce)))
}

/// Reads the header, decrypts the file key with one of `keys`, and checks the MAC of the header.
pub fn open(keys: &[PrivateKey], input: &mut impl BufRead) -> Result<(Header, Bytes)> {
    if keys.is_empty() {
        return Err(ErrorKind::InvalidInput.because("decrypting needs at least one private key"));
    }
    let header = Header::read(input)?;
    let file_key = recipient::unwrap(keys, &header.stanzas)?;
    header.authenticate(&file_key)?;
    Ok((header, file_key))
}
