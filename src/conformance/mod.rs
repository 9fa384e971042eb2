//! Public test vectors, read from `../shared/vectors`. They are not part of the project, so these
//! tests run only with `--ignored`, and then fail if a file is missing.

mod age;
mod nist;
mod pkcs1;

use std::path::{Path, PathBuf};

fn vector_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/vectors").join(name)
}

fn vector_text(name: &str) -> String {
    String::from_utf8_lossy(&std::fs::read(vector_path(name)).expect(name)).into()
}

fn hex(digits: &str) -> Vec<u8> {
    crate::text::decode_hex(digits).expect(digits).to_vec()
}
