//! Public test vectors, read from the folder that `RSAKIT_VECTORS` names. They are not part of the
//! project, so these tests run only with `--ignored`, and then fail if a file is missing.
//! CONTRIBUTING.md says where to get them.

mod age;
mod nist;
mod pkcs1;

use std::path::Path;

const DEFAULT_FOLDER: &str = "../shared/vectors";

/// A relative folder starts at the top of the checkout.
fn vector_bytes(name: &str) -> Vec<u8> {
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

fn vector_text(name: &str) -> String {
    String::from_utf8_lossy(&vector_bytes(name)).into()
}

fn hex(digits: &str) -> Vec<u8> {
    crate::text::decode_hex(digits).expect(digits).to_vec()
}
