//! Reading the files of test vectors.

use std::path::Path;

const DEFAULT_FOLDER: &str = "../shared/vectors";

/// A relative folder starts at the top of the checkout.
pub fn vector_bytes(name: &str) -> Vec<u8> {
    let setting = std::env::var_os("RSAKIT_VECTORS").filter(|value| !value.is_empty());
    let folder = setting.unwrap_or(DEFAULT_FOLDER.into());
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(name);
    std::fs::read(&path).unwrap_or_else(|cause| {
        panic!(
            "cannot read {}: {cause}. Get the public vectors as CONTRIBUTING.md describes, \
             and set RSAKIT_VECTORS to their folder",
            path.display()
        )
    })
}

pub fn vector_text(name: &str) -> String {
    String::from_utf8_lossy(&vector_bytes(name)).into()
}

pub fn hex(digits: &str) -> Vec<u8> {
    crate::text::decode_hex(digits).expect(digits).to_vec()
}
