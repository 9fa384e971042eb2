//! A small module that decompresses the large one. Browsers have only gzip built in, which would
//! make the page over a third larger.

use lzma_rust2::XzReader;
use std::io::Read;
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

/// The content of an xz file.
#[wasm_bindgen]
pub fn unpack(packed: &[u8]) -> Result<Vec<u8>, JsError> {
    let mut content = Vec::new();
    XzReader::new(packed, false).read_to_end(&mut content)?;
    Ok(content)
}
