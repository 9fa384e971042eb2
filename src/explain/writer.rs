//! Reporting byte strings, with the secret ones hidden unless they were asked for.

use crate::padding::observer::{Field, FieldObserver};
use crate::text;
use crate::working::render::count_of_bytes;
use crate::working::steps::{heading, note};
use crate::working::{Observer, Step};
use crate::{Error, ErrorKind};

/// Of longer text or content, only this many bytes are shown.
const LONGEST_EXCERPT: usize = 256;

pub struct Writer<'a> {
    observer: &'a mut dyn Observer,
    pub shows_secrets: bool,
    /// Whether a value has been marked as wrong.
    has_marked: bool,
}

impl Observer for Writer<'_> {
    fn step(&mut self, step: Step) {
        self.observer.step(step);
    }
}

impl<'a> Writer<'a> {
    pub fn new(observer: &'a mut dyn Observer, shows_secrets: bool) -> Self {
        Self { observer, shows_secrets, has_marked: false }
    }

    /// One line, which may come from a file. Control characters are escaped.
    pub fn listing(&mut self, line: impl AsRef<str>) {
        let is_printable = |c: char| c.is_ascii_graphic() || c.escape_debug().len() == 1;
        let safe = |c: char| if !is_printable(c) { c.escape_default().collect() } else { vec![c] };
        self.step(Step::Listing(line.as_ref().chars().flat_map(safe).collect()));
    }

    pub fn bytes(&mut self, label: impl Into<String>, bytes: &[u8]) {
        self.step(Step::Bytes(label.into(), bytes.into()));
    }

    /// Only its length is shown, unless secrets were asked for.
    pub fn secret(&mut self, label: impl Into<String>, bytes: &[u8]) {
        if self.shows_secrets {
            return self.bytes(label, bytes);
        }
        let hidden = self.hide();
        self.listing(format!("{} ({}){hidden}", label.into(), count_of_bytes(bytes.len() as u64)));
    }

    /// Reports that a value is not shown, and returns what ends its line in its place.
    pub fn hide(&mut self) -> String {
        self.observer.secret_hidden();
        ": secret".into()
    }

    /// The start of a message, in hex, and as text if it is text.
    pub fn plaintext(&mut self, label: &str, message: &[u8]) {
        if !self.shows_secrets {
            return self.secret(label, message);
        }
        let start = &message[..message.len().min(LONGEST_EXCERPT)];
        self.bytes(
            if start.len() < message.len() {
                format!("the start of {label}")
            } else {
                label.into()
            },
            start,
        );
        if !start.is_empty() && text::looks_like_text(start) {
            self.listing(format!("as text: {:?}", String::from_utf8_lossy(start)));
        }
    }

    /// Ends the working with its conclusion, or with the error that stopped it.
    pub fn conclude(&mut self, outcome: Result<&str, &Error>) {
        let out = self;
        if outcome.is_err_and(blames_file) && !out.has_marked {
            note!(out, "WRONG: the file cannot be read beyond this point.");
        }
        heading!(out, "Conclusion");
        match outcome {
            Ok(conclusion) => note!(out, "{}", conclusion),
            Err(error) => note!(out, "The working stops here: {}.", error.to_string()),
        }
    }

    /// Marks the value that was shown last, and returns `error`, which ends the working.
    pub fn wrong(&mut self, value: &str, error: Error) -> Error {
        if is_refusal(&error) {
            return error;
        }
        self.has_marked = true;
        let out = self;
        note!(out, "WRONG: the first value that is wrong is {}.", value);
        error
    }
}

/// Whether rsakit declined to go on. That does not show that any value in the file is wrong.
fn is_refusal(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Insecure | ErrorKind::Limit | ErrorKind::Ambiguous)
}

fn blames_file(error: &Error) -> bool {
    let is_about_request =
        matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported | ErrorKind::Read);
    !is_about_request && !is_refusal(error)
}

/// The values that the padding code reported.
#[derive(Default)]
pub struct Fields(Vec<(Field, Vec<u8>)>);

impl FieldObserver for Fields {
    fn field(&mut self, field: Field, bytes: &[u8]) {
        self.0.push((field, bytes.into()));
    }
}

impl Fields {
    /// Empty if the decoding stopped before it got there.
    pub fn get(&self, wanted: Field) -> &[u8] {
        self.0.iter().find(|(field, _)| *field == wanted).map_or(&[], |(_, bytes)| bytes)
    }
}

/// A mask is what turned one of these into the other.
pub fn xor(masked: &[u8], unmasked: &[u8]) -> Vec<u8> {
    masked.iter().zip(unmasked).map(|(left, right)| left ^ right).collect()
}
