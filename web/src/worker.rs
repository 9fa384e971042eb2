//! Calls into `page/worker/`, to read the user's files, write files to save, and show progress.

use std::io::{self, Read, Seek, SeekFrom};
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(js_namespace = worker)]
extern "C" {
    pub fn request() -> String;
    pub fn reply(json: &str);
    /// The count of bytes read, or [`NOT_READY`], or -1 if the file cannot be read.
    fn read(slot: u32, offset: f64, buffer: &mut [u8]) -> i32;
    pub fn create(name: &str, kind: &str);
    pub fn write(name: &str, bytes: &[u8]);
    pub fn progress(done: f64, seconds_left: f64);
}

#[wasm_bindgen(raw_module = "../../page/worker/pause")]
extern "C" {
    /// Pauses the job until the bytes that `read` was last asked for have arrived.
    #[wasm_bindgen(js_name = waitForInput)]
    fn wait_for_input();
}

const NOT_READY: i32 = -2;

/// A file that the user chose, or a text that stands for one.
pub struct Input {
    pub name: String,
    pub size: u64,
    /// Whether it is text that was typed or pasted, and not a file on disk.
    pub is_pasted: bool,
    slot: u32,
    position: u64,
}

impl Input {
    pub fn new(name: &str, size: u64, slot: u32) -> Self {
        Self { name: name.into(), size, is_pasted: false, slot, position: 0 }
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let outcome = loop {
            match read(self.slot, self.position as f64, buffer) {
                NOT_READY => wait_for_input(),
                outcome => break outcome,
            }
        };
        let count = usize::try_from(outcome)
            .map_err(|_| io::Error::other("it is a folder, or has changed since it was chosen"))?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(offset) => self.size.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
