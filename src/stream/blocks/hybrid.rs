//! Noticing a home-made hybrid file: one RSA block with a session key, and then data under another
//! cipher. Such a file has no standard format, so it is explained and not opened.

use crate::diagnostic::{Advice, Setting};
use crate::encryption::{Decryptor, Options, Scheme, pkcs1_settings};
use crate::secret::Bytes;
use crate::{Error, ErrorKind, PublicKey, text};

/// How many bytes of raw blocks are checked before any plaintext is written.
pub const LOOKAHEAD: usize = 1 << 20;
/// Fewer bytes than one AES block after the RSA block are more likely a line end or other damage.
const SHORTEST_DATA: usize = 16;

/// The first [`LOOKAHEAD`] bytes of a ciphertext, or all of a shorter one.
pub struct Start<'a> {
    pub bytes: &'a [u8],
    /// Whether the file is text that had to be decoded.
    pub was_text: bool,
}

/// The error that explains the file, if it looks like a hybrid.
pub fn explain(
    start: &Start,
    key: &PublicKey,
    decryptor: &Decryptor,
    options: &Options,
) -> Option<Error> {
    if start.bytes.len() < key.size() + SHORTEST_DATA {
        return None;
    }
    if options.scheme == Scheme::None {
        return None;
    }
    let reason = evidence(start.bytes, key, decryptor, options)?;
    let mut advice = first_block_advice(key.size(), options);
    if start.was_text {
        advice = Advice::text("decode the text to raw bytes first").and(advice);
    }
    let the_rest = "the rest needs the sender's cipher, such as AES, which rsakit does not apply";
    Some(ErrorKind::Decryption.because(reason).with_hint(advice.and(the_rest)))
}

/// The padding shows whether a block decrypts. Asking that of one block reveals no more than decrypting it
/// alone would.
fn evidence(
    bytes: &[u8],
    key: &PublicKey,
    decryptor: &Decryptor,
    options: &Options,
) -> Option<String> {
    let size = key.size();
    let message_length = |block: &[u8]| {
        let mut message = Bytes::new(Vec::with_capacity(size));
        decryptor.decrypt(block, &mut message).ok().map(|()| message.len())
    };
    let (first, rest) = bytes.split_at(size);
    // The third block is tried too, because the second may only be damaged.
    if rest.chunks_exact(size).take(2).any(|block| message_length(block).is_some()) {
        return None;
    }
    // A full block is the start of a longer message, and not a key.
    let length = message_length(first)?;
    let is_full = options.capacity(key).is_ok_and(|capacity| length >= capacity);
    (!is_full).then(|| {
        format!(
            "the first {size} bytes decrypt, but the rest is not RSA for this key, so the first \
             block probably holds a session key"
        )
    })
}

/// How to decrypt the first block alone, with the same options.
fn first_block_advice(size: usize, options: &Options) -> Advice {
    let is_oaep = options.scheme == Scheme::Oaep;
    let mut settings = if is_oaep { vec![Setting::SCHEME.to("oaep")] } else { pkcs1_settings() };
    if is_oaep && !options.try_usual_hashes {
        settings.push(Setting::HASH.to(options.hash.name()));
    }
    settings.extend(options.mgf1_hash.map(|hash| Setting::MASK_HASH.to(hash.name())));
    if !options.label.is_empty() {
        settings.push(Setting::LABEL.to(text::to_hex(&options.label)));
    }
    Advice::DecryptFirstBlock { size, settings }
}
