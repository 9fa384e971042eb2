//! The usual name of an output.

use std::path::{Path, PathBuf};

/// The extensions of the files that carry another file.
const CARRIERS: [&str; 5] = ["age", "p7m", "cms", "jwe", "rsa"];

/// What a job makes from a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputKind {
    /// An age file.
    Age,
    /// An envelope, or a signed message with its content.
    CmsMessage,
    /// Plain RSA blocks.
    Blocks,
    /// A signature that stands beside the file.
    Signature,
    /// What an encrypted or signed file carries.
    Content,
}

/// The usual name for an output that is made from `input`. For [`OutputKind::Content`] it is `input`
/// itself, if that has none of the usual extensions to remove.
pub fn output_name(input: &Path, kind: OutputKind) -> PathBuf {
    let is_carrier = input
        .extension()
        .is_some_and(|extension| CARRIERS.iter().any(|ours| extension.eq_ignore_ascii_case(ours)));
    match kind {
        OutputKind::Age => input.with_added_extension("age"),
        OutputKind::CmsMessage => input.with_added_extension("p7m"),
        OutputKind::Blocks => input.with_added_extension("rsa"),
        OutputKind::Signature => input.with_added_extension("sig"),
        OutputKind::Content if is_carrier => input.with_extension(""),
        OutputKind::Content => input.into(),
    }
}
