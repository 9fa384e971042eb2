//! Students' ids: comparing them, looking them up, and naming files after them.

use crate::Hash;
use crate::text::to_hex;
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

/// The form in which ids are compared: lower case, in Unicode NFC.
pub(crate) fn normalized(id: &str) -> String {
    id.to_lowercase().nfc().collect()
}

/// A file name, without its extension, that is safe on every system and that no other id has.
pub fn file_stem(id: &str) -> String {
    // Windows reserves these names for devices, with any extension.
    let first_word = normalized(id.split('.').next().unwrap_or_default());
    let is_device = ["con", "prn", "aux", "nul", "com", "lpt"]
        .contains(&first_word.trim_end_matches(char::is_numeric));
    let mut stem = String::new();
    for (index, c) in id.char_indices() {
        let is_safe = match index {
            0 => c.is_alphanumeric() && !is_device,
            _ => c.is_alphanumeric() || "-_.@".contains(c),
        };
        if is_safe {
            stem.push(c);
        } else {
            stem.extend(c.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        }
    }
    // A long name is cut short, and a hash of the id keeps it unique.
    if stem.len() > 120 {
        stem.truncate(stem.floor_char_boundary(100));
        stem += &format!("~{}", to_hex(&Hash::Sha256.of(&[id.as_bytes()])[..8]));
    }
    stem
}

/// The id without what a spreadsheet changes in a number: leading zeros, and a final `.0`.
pub(crate) fn without_zeros(id: &str) -> String {
    let id = id.strip_suffix(".0").unwrap_or(id);
    let is_number = id.bytes().all(|byte| byte.is_ascii_digit());
    if is_number { id.trim_start_matches('0').into() } else { normalized(id) }
}

/// The students of a set. Each has a number, counted from 0 in the order of the set.
#[derive(Default)]
pub(crate) struct Students<'a> {
    pub ids: Vec<&'a str>,
    exact: HashMap<String, usize>,
    without_zeros: HashMap<String, Vec<usize>>,
}

impl<'a> Students<'a> {
    /// An id may be repeated.
    pub fn new(ids: impl IntoIterator<Item = &'a str>) -> Self {
        let mut students = Self::default();
        for id in ids {
            let number = students.ids.len();
            if *students.exact.entry(normalized(id)).or_insert(number) == number {
                students.ids.push(id);
                students.without_zeros.entry(without_zeros(id)).or_default().push(number);
            }
        }
        students
    }

    /// The students whose ids a spreadsheet would turn into the same number as `id`, such as 7 and 007.
    pub fn lookalikes(&self, id: &str) -> &[usize] {
        self.without_zeros.get(&without_zeros(id)).map_or(&[], Vec::as_slice)
    }

    /// The student whom `id` means, as a person or a spreadsheet wrote it.
    pub fn find(&self, id: &str) -> Option<usize> {
        if let Some(&number) = self.exact.get(&normalized(id)) {
            return Some(number);
        }
        // A spreadsheet turns 007 into 7. Accept that only if no other id could be meant.
        match self.without_zeros.get(&without_zeros(id))?[..] {
            [number] if !id.is_empty() => Some(number),
            _ => None,
        }
    }
}
