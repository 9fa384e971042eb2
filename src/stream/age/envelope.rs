//! From keys to a header and its file key, and back.

use super::header::{self, Header};
use super::payload::Cipher;
use super::recipient;
use crate::secret::{Bytes, Random};
use crate::{ErrorKind, PrivateKey, PublicKey, Result};
use std::io::BufRead;

/// A header around a fresh file key, and the cipher for what follows it.
pub fn create(recipients: &[PublicKey], insecure: bool) -> Result<(Vec<u8>, Cipher)> {
    let (mut random, mut file_key) =
        (Random::new()?, Bytes::new(vec![0; recipient::FILE_KEY_SIZE]));
    random.fill(&mut file_key);
    let stanzas = recipient::wrap(recipients, &file_key, insecure)?;
    let nonce = random.array();
    Ok((header::write(&stanzas, &file_key, &nonce), Cipher::new(&file_key, &nonce)))
}

/// The authenticated header, and its file key.
pub fn open(keys: &[PrivateKey], input: &mut impl BufRead) -> Result<(Header, Bytes)> {
    if keys.is_empty() {
        return Err(ErrorKind::InvalidInput.because("decrypting needs at least one private key"));
    }
    let header = Header::read(input)?;
    let file_key = recipient::unwrap(keys, &header.stanzas)?;
    header.authenticate(&file_key)?;
    Ok((header, file_key))
}
