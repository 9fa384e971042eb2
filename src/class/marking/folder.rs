//! The files that students handed in, and whose each one is.

use crate::class::tables::ids::{Students, file_stem, normalized};
use std::collections::{BTreeSet, HashMap};
use std::io::Read;
use std::path::PathBuf;

/// Nothing that this lab asks for is anywhere near as long.
const MAX_SIZE: usize = 1 << 20;

/// One file in a download of submissions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HandedFile {
    /// Its path inside the download. The owner's id is a word of it.
    pub name: String,
    /// A regular file to read, or a phrase that says why there is none, such as "is not a regular file".
    pub source: Result<PathBuf, String>,
}

impl HandedFile {
    /// The caller has made sure that `source` is a regular file which the student may point to.
    pub fn new(name: String, source: Result<PathBuf, String>) -> Self {
        Self { name, source }
    }

    /// The content, or a sentence that says why it cannot be had.
    pub(crate) fn read(&self) -> Result<Vec<u8>, String> {
        let problem = |what: &str| format!("{} {what}", self.short_name());
        let path = self.source.as_ref().map_err(|reason| problem(reason))?;
        let mut bytes = Vec::new();
        let read = std::fs::File::open(path)
            .and_then(|file| file.take(MAX_SIZE as u64 + 1).read_to_end(&mut bytes));
        read.map_err(|cause| problem(&format!("cannot be read: {cause}")))?;
        if bytes.len() > MAX_SIZE {
            Err(problem("is over the limit of 1 MiB"))
        } else if is_archive(&bytes) {
            Err(problem("is an archive or an office document, and was not unpacked"))
        } else {
            Ok(bytes)
        }
    }

    /// The last part of its name, with no control characters.
    pub(crate) fn short_name(&self) -> String {
        self.name.rsplit(['/', '\\']).next().unwrap_or_default().replace(char::is_control, "?")
    }
}

/// ZIP, gzip, 7z, RAR, xz, bzip2, Zstandard or tar.
fn is_archive(bytes: &[u8]) -> bool {
    const MAGIC: [&[u8]; 7] = [
        b"PK\x03\x04",
        b"\x1f\x8b\x08",
        b"7z\xbc\xaf",
        b"Rar!",
        b"\xfd7zXZ",
        b"BZh9",
        b"\x28\xb5\x2f\xfd",
    ];
    MAGIC.iter().any(|magic| bytes.starts_with(magic)) || bytes.get(257..262) == Some(b"ustar")
}

/// The id that a platform has put into `path`. The rest of the path is then the student's own choice.
fn platform_id(path: &str) -> Option<&str> {
    if let Some((moodle_name, _)) = path.split_once("_assignsubmission_") {
        return moodle_name.rsplit(['_', '/', '\\']).next();
    }
    let mut fields = path.split('_').filter(|field| *field != "LATE");
    let [name, id, attachment, _file] =
        [fields.next()?, fields.next()?, fields.next()?, fields.next()?];
    let is_number = |field: &str| field.parse::<u64>().is_ok();
    let is_canvas = name.chars().all(char::is_alphabetic) && is_number(id) && is_number(attachment);
    is_canvas.then_some(id)
}

fn words(text: &str) -> Vec<String> {
    normalized(text)
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

/// Finds the ids that are whole words of a path. An id such as `ann.lee` is several words in a row.
pub(crate) struct Owners {
    by_words: HashMap<Vec<String>, BTreeSet<usize>>,
    longest: usize,
}

impl Owners {
    pub fn new(students: &Students) -> Self {
        let mut by_words = HashMap::<_, BTreeSet<_>>::new();
        for (number, id) in students.ids.iter().enumerate() {
            // A spreadsheet may have added ".0" to the ids of the roster.
            for spelling in [id, &*file_stem(id), id.strip_suffix(".0").unwrap_or(id)] {
                by_words.entry(words(spelling)).or_default().insert(number);
            }
        }
        Self { longest: by_words.keys().map(Vec::len).max().unwrap_or(0), by_words }
    }

    /// Every student whose id is in `path`. Where `ann.lee` matches, `ann` does not.
    pub fn of(&self, path: &str) -> BTreeSet<usize> {
        let mut owners = BTreeSet::new();
        for part in platform_id(path).unwrap_or(path).split(['/', '\\']) {
            let words = words(part);
            let mut rest = &words[..];
            while !rest.is_empty() {
                let lengths = (1..=self.longest.min(rest.len())).rev();
                let found = lengths
                    .filter_map(|length| Some((length, self.by_words.get(&rest[..length])?)))
                    .next();
                owners.extend(found.iter().flat_map(|(_, students)| *students));
                rest = &rest[found.map_or(1, |(length, _)| length)..];
            }
        }
        owners
    }
}
