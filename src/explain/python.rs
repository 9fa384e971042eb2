//! The Python that stands beside a value, so that the reader can compute it again.

use super::writer::Writer;
use crate::Hash;
use crate::working::Observer;
use crate::working::steps::note;

/// The Python for the digest of `data`.
pub fn digest_of(hash: Hash, data: &str) -> String {
    format!("digest_of(\"{}\", {data})", python_name(hash))
}

/// As `hashlib.new` knows it.
fn python_name(hash: Hash) -> String {
    hash.name().replace('-', "_")
}

pub fn show_mgf1(hash: Hash, out: &mut Writer) {
    note!(
        out,
        "The function MGF1 stretches a seed to a mask of any length (RFC 8017, B.2.1). \
                It hashes the seed with a counter 0, 1, 2 and so on, joins the digests, and \
                cuts them to length. Here its hash is {}.",
        hash.to_string()
    );
    out.listing("def MGF1(seed, length):");
    out.listing(r#"    inputs = (seed + i.to_bytes(4, "big") for i in range(length))"#);
    out.listing(format!(
        r#"    return b"".join(digest_of("{}", x) for x in inputs)[:length]"#,
        python_name(hash)
    ));
}
