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
