//! Reading the files of test vectors.

use std::path::{Path, PathBuf};

const DEFAULT_FOLDER: &str = "../shared/vectors";

/// A relative folder starts at the top of the checkout.
fn path_of(name: &str) -> PathBuf {
    let setting = std::env::var_os("RSAKIT_VECTORS").filter(|value| !value.is_empty());
    let folder = setting.unwrap_or(DEFAULT_FOLDER.into());
    Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(name)
}

fn missing(name: &str, cause: std::io::Error) -> ! {
    panic!(
        "cannot read {}: {cause}. Get the public vectors as CONTRIBUTING.md describes, \
         and set RSAKIT_VECTORS to their folder",
        path_of(name).display()
    )
}

pub fn vector_bytes(name: &str) -> Vec<u8> {
    std::fs::read(path_of(name)).unwrap_or_else(|cause| missing(name, cause))
}

/// The name and the content of each file in a subfolder, in the order of their names.
pub fn vector_files(folder: &str) -> Vec<(String, Vec<u8>)> {
    let entries = path_of(folder).read_dir().unwrap_or_else(|cause| missing(folder, cause));
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut files: Vec<_> =
        names.map(|name| (name.clone(), vector_bytes(&format!("{folder}/{name}")))).collect();
    files.sort();
    files
}

pub fn vector_text(name: &str) -> String {
    String::from_utf8_lossy(&vector_bytes(name)).into()
}

pub fn hex(digits: &str) -> Vec<u8> {
    crate::text::decode_hex(digits).expect(digits).to_vec()
}
