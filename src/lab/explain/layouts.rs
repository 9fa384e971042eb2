//! The byte layouts of the paddings and of an age file. Each length is in bytes.

use crate::stream::payload::{CHUNK, TAG};
use crate::working::{Segment, Step};

fn layout(name: &'static str, fields: &[(&'static str, usize)]) -> Step {
    Step::Layout(
        name,
        fields.iter().map(|&(name, length)| Segment { name, length: length as u64 }).collect(),
    )
}

pub fn oaep_block(size: usize, digest: usize) -> Step {
    layout("EM", &[("00", 1), ("maskedSeed", digest), ("maskedDB", size - digest - 1)])
}

pub fn oaep_data(size: usize, digest: usize, message: usize) -> Step {
    let zeros = size - 2 * digest - 2 - message;
    layout("DB", &[("lHash", digest), ("00 ... 00", zeros), ("01", 1), ("message", message)])
}

pub fn pkcs1_encryption(size: usize, message: usize) -> Step {
    layout(
        "EM",
        &[
            ("00", 1),
            ("02", 1),
            ("random, not 00", size - 3 - message),
            ("00", 1),
            ("message", message),
        ],
    )
}

/// `prefix` is the part of the DigestInfo that comes before the digest.
pub fn pkcs1_signature(size: usize, prefix: usize, digest: usize) -> Step {
    let filler = size - 3 - prefix - digest;
    layout(
        "EM",
        &[
            ("00", 1),
            ("01", 1),
            ("ff ... ff", filler),
            ("00", 1),
            ("name of the hash", prefix),
            ("digest", digest),
        ],
    )
}

pub fn pss_block(masked_db: usize, digest: usize) -> Step {
    layout("EM", &[("maskedDB", masked_db), ("H", digest), ("bc", 1)])
}

pub fn pss_data(db: usize, salt: usize) -> Step {
    layout("DB", &[("00 ... 00", db - 1 - salt), ("01", 1), ("salt", salt)])
}

/// `payload` is the length of all the chunks with their tags.
pub fn age_file(header: usize, payload: u64) -> Step {
    let mut fields = vec![
        Segment { name: "header", length: header as u64 },
        Segment { name: "salt", length: 16 },
    ];
    let sealed = (CHUNK + TAG) as u64;
    let full_chunks = payload.saturating_sub(1) / sealed;
    let mut add = |name, length| fields.push(Segment { name, length });
    if full_chunks > 0 {
        add("chunk 1", CHUNK as u64);
        add("tag", TAG as u64);
    }
    if full_chunks > 1 {
        add("more chunks", (full_chunks - 1) * sealed);
    }
    add("last chunk", (payload - full_chunks * sealed).saturating_sub(TAG as u64));
    add("tag", TAG as u64);
    Step::Layout("file", fields)
}

/// Every layout with a sentence about it, for a key of 2048 bits, SHA-256 and a message of 16 bytes.
#[cfg(feature = "charts")]
pub fn overview() -> crate::working::Working {
    use crate::working::{Observer, steps::note};
    let mut working = crate::working::Working::new();
    for (sentence, pictures) in [
        (
            "To encrypt, OAEP hides the data block DB under a mask that comes from a random \
             seed. So one message never gives the same ciphertext twice.",
            vec![oaep_data(256, 32, 16), oaep_block(256, 32)],
        ),
        (
            "The older PKCS#1 v1.5 puts random bytes before the message.",
            vec![pkcs1_encryption(256, 16)],
        ),
        (
            "To sign, PSS hashes the digest of the message together with a random salt, which \
             gives H.",
            vec![pss_data(223, 32), pss_block(223, 32)],
        ),
        ("PKCS#1 v1.5 signs the digest after a fixed pattern.", vec![pkcs1_signature(256, 19, 32)]),
        (
            "A file is encrypted in chunks with a random key. Only that key is encrypted with \
             RSA, and it stands in the header.",
            vec![age_file(436, 200_064)],
        ),
    ] {
        note!(working, sentence);
        pictures.into_iter().for_each(|picture| working.step(picture));
    }
    working
}
