//! The files that jobs make: what kind each is, and what it is called.

use crate::files::input::MAX_CIPHERTEXT;
use crate::reply::Reply;
use crate::worker;
use rsakit::internal::message::{OutputKind, output_name};
use std::io::{self, Write};

/// The page offers a file to the fields that take its kind. `page/protocol.ts` has the same list.
#[derive(Clone, Copy)]
pub enum Kind {
    PrivateKey,
    PublicKey,
    Certificate,
    Request,
    RevocationList,
    KeyStore,
    EncryptedMessage,
    Signature,
    SignedMessage,
    Message,
    TextbookCiphertext,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::PrivateKey => "private key",
            Self::PublicKey => "public key",
            Self::Certificate => "certificate",
            Self::Request => "request",
            Self::RevocationList => "revocation list",
            Self::KeyStore => "PKCS#12 file",
            Self::EncryptedMessage => "encrypted message",
            Self::Signature => "signature",
            Self::SignedMessage => "signed message",
            Self::Message => "message",
            Self::TextbookCiphertext => "textbook ciphertext",
        }
    }

    /// The other kinds keep the name of their source, which shows what they belong to.
    fn needs_own_name(self) -> bool {
        matches!(self, Self::Certificate | Self::Request | Self::RevocationList | Self::KeyStore)
    }
}

/// A file for the user to save. The page offers it only if the whole job succeeds.
pub struct Output {
    pub name: String,
    length: u64,
}

impl Output {
    /// Writes `bytes`, and returns the file's name.
    pub fn holding(self, bytes: &[u8]) -> String {
        worker::write(&self.name, bytes);
        self.name
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Plain blocks can be many times as long as their message.
        self.length += bytes.len() as u64;
        if self.length > MAX_CIPHERTEXT {
            let limit = MAX_CIPHERTEXT / 1_000_000;
            return Err(io::Error::other(format!(
                "the result is over this page's limit of {limit} MB"
            )));
        }
        worker::write(&self.name, bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Reply<'_> {
    /// Starts a file. A kind that needs a name of its own gets a number if `wanted` is in use.
    pub fn output(&mut self, kind: Kind, wanted: &str) -> Output {
        let name = match wanted.rsplit_once('.') {
            Some((stem, extension)) if kind.needs_own_name() => {
                self.unused_name(stem, &format!(".{extension}"))
            }
            _ => wanted.into(),
        };
        worker::create(&name, kind.name());
        Output { name, length: 0 }
    }

    /// `stem` and `ending`, with a number between them if a file was made under that name, with or
    /// without more extensions. The request's value `taken` has those files' names, one on each line.
    pub fn unused_name(&mut self, stem: &str, ending: &str) -> String {
        // Most disks do not tell capitals from small letters.
        let taken = self.request.raw("taken").unwrap_or_default().to_lowercase();
        let is_free = |name: &String| {
            let name = name.to_lowercase();
            !taken.lines().any(|other| other == name || other.starts_with(&format!("{name}.")))
        };
        let wanted = format!("{stem}{ending}");
        let numbered = (2..).map(|number| format!("{stem}-{number}{ending}"));
        let name = [wanted.clone()].into_iter().chain(numbered).find(is_free).unwrap_or_default();
        if name != wanted {
            self.note(format!("an earlier one is called {wanted}, so this one is {name}"));
        }
        name
    }
}

/// The name under which to save what is made from the file called `input`. It is never the same name.
pub fn name_of(kind: OutputKind, input: &str) -> String {
    let name = output_name(input.as_ref(), kind).display().to_string();
    if name == input { format!("{name}.opened") } else { name }
}

/// A file's name without its last extension.
pub fn stem_of(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}
