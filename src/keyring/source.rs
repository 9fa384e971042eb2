//! One file of a keyring.

use crate::diagnostic::{Advice, Code, Diagnostic, Level, Task};
use crate::file_type::{FileType, Kind};
use crate::formats::foreign::Role;
use crate::formats::inventory::Inventory;
use crate::formats::item::{Content, Item, Status};
use crate::key_encoding::MAX_SIZE;
use crate::key_encoding::errors::{malformed, not_rsa, wrong_passphrase};
use crate::{Error, ErrorKind, Result, text};
use std::path::Path;
use std::{fmt, io};

/// A file in a folder with one of these extensions counts as damaged if it holds no key.
const KEY_EXTENSIONS: [&str; 16] = [
    "pem", "der", "pub", "key", "crt", "cer", "csr", "jwk", "ppk", "p12", "pfx", "p7b", "ssh",
    "keys", "jwks", "cert",
];

/// The contents of one file, and how the user gave it.
pub struct Source {
    /// None if the caller gave bare bytes.
    pub(super) name: Option<String>,
    /// None if the user named the file itself.
    pub(super) folder: Option<String>,
    pub(super) is_in_subfolder: bool,
    pub(super) inventory: Inventory,
    /// If the file holds no key material, this says what it is.
    pub(super) not_a_key: Option<Error>,
    pub(super) had_wrong_passphrase: bool,
}

impl Source {
    /// A file that the user named. Of a long file, the first [`MAX_SIZE`] + 1 bytes are enough.
    pub fn named(name: &str, bytes: &[u8]) -> Self {
        Self { name: Some(name.into()), ..Self::unnamed(bytes) }
    }

    /// A file that was found in a folder which the user named. `name` is its path.
    pub fn in_folder(folder: &str, name: &str, bytes: &[u8]) -> Self {
        let mut source = Self { folder: Some(folder.into()), ..Self::named(name, bytes) };
        if let Some(error) = source.not_a_key.take_if(|_| has_key_extension(name)) {
            source.inventory.items = vec![Content::Damaged(error).into()];
        } else if source.not_a_key.take_if(|_| is_archive(bytes)).is_some() {
            let error = ErrorKind::Unsupported
                .because("this is an archive or an office document, which may hold a key")
                .with_hint("take any key out of it, and remove it from the folder");
            source.inventory.items = vec![error.into()];
        }
        source
    }

    /// A file in a subfolder of the folder that the user named. Its keys are never used, but a job that
    /// may leave nobody out must know of them, and its revocations count.
    pub fn in_subfolder(folder: &str, name: &str, bytes: &[u8]) -> Self {
        Self { is_in_subfolder: true, ..Self::in_folder(folder, name, bytes) }
    }

    /// A file in a folder that could not be read. It counts as a damaged key.
    pub fn unreadable(folder: &str, name: &str, cause: io::Error) -> Self {
        let error = Error::read(cause).with_hint("check the file's owner and permissions");
        let source = Self::with_items(vec![Content::Damaged(error).into()]);
        Self { name: Some(name.into()), folder: Some(folder.into()), ..source }
    }

    pub(super) fn unnamed(bytes: &[u8]) -> Self {
        Self::with_inventory(bytes, Inventory::of(bytes))
    }

    pub(super) fn with_inventory(bytes: &[u8], inventory: Result<Inventory>) -> Self {
        let is_read = |item: &Item| item.is_key() || item.crl.is_some();
        let has_key_or_crl =
            inventory.as_ref().is_ok_and(|inventory| inventory.items.iter().any(is_read));
        if has_key_or_crl && let Ok(inventory) = inventory {
            return Self { inventory, ..Self::with_items(Vec::new()) };
        }
        let file_type = FileType::of(bytes, &[]);
        match (file_type.foreign, inventory) {
            (Some(foreign), _) if foreign.role != Role::Message => {
                Self::with_items(vec![foreign.into()])
            }
            // It may be a list of keys or of revocations.
            (None, Err(over_limit)) if file_type.kind != Kind::Age => {
                Self::with_items(vec![Content::Other(over_limit).into()])
            }
            (None, Ok(inventory)) if may_be_key_file(&file_type, &inventory, bytes) => {
                Self { inventory, ..Self::with_items(Vec::new()) }
            }
            _ => {
                Self { not_a_key: Some(no_key(bytes, &file_type)), ..Self::with_items(Vec::new()) }
            }
        }
    }

    fn with_items(items: Vec<Item>) -> Self {
        let inventory = Inventory { items, ..Inventory::default() };
        Self {
            name: None,
            folder: None,
            is_in_subfolder: false,
            inventory,
            not_a_key: None,
            had_wrong_passphrase: false,
        }
    }

    pub(super) fn items(&self) -> &[Item] {
        &self.inventory.items
    }

    /// Its items when a signer is picked by name. If it is a list of signers, its SSH lines are then
    /// those that OpenSSH sees, so that no repair or comment can add a signer. Revocations still count.
    pub(super) fn items_as_signers(&self) -> Vec<&Item> {
        let Some(lines) = &self.inventory.signer_lines else {
            return self.items().iter().collect();
        };
        let is_kept = |item: &&Item| item.status == Status::Revoked || !item.may_be_ssh_line();
        self.items().iter().filter(is_kept).chain(lines).collect()
    }

    pub(super) fn is_all_commented_out(&self) -> bool {
        self.items().iter().all(|item| item.status == Status::CommentedOut)
    }

    pub(super) fn was_named(&self) -> bool {
        self.folder.is_none()
    }

    /// Whether the user gave both with one argument: they are one file, or lie in one folder.
    pub(super) fn is_given_with(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || (self.folder.is_some() && self.folder == other.folder)
    }

    pub(super) fn diagnostic(
        &self,
        level: Level,
        code: Code,
        message: impl Into<String>,
    ) -> Diagnostic {
        let mut diagnostic = Diagnostic::new(level, code, message);
        diagnostic.source = self.name.clone();
        diagnostic
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Source({:?}, {} items)",
            self.name.as_deref().unwrap_or_default(),
            self.items().len()
        )
    }
}

/// Why a protected key of `source` cannot be used.
pub(super) fn still_locked(source: &Source) -> Error {
    if source.had_wrong_passphrase {
        return wrong_passphrase();
    }
    ErrorKind::PassphraseNeeded
        .because("the key is protected by a passphrase")
        .with_hint(Advice::GivePassphrase)
}

pub(super) fn has_key_extension(name: &str) -> bool {
    let extension = Path::new(name).extension().unwrap_or_default();
    KEY_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// By the first bytes of ZIP, gzip, bzip2, xz, Zstandard, 7-Zip and RAR, and by the header of tar.
fn is_archive(bytes: &[u8]) -> bool {
    const STARTS: [&[u8]; 7] = [
        b"PK\x03\x04",
        b"\x1f\x8b",
        b"BZh9",
        b"\xfd7zXZ",
        b"\x28\xb5\x2f\xfd",
        b"7z\xbc\xaf",
        b"Rar!",
    ];
    STARTS.iter().any(|start| bytes.starts_with(start)) || bytes.get(257..262) == Some(b"ustar")
}

/// Base64 of an unknown kind may be what is left of somebody's key, so it counts as damage.
fn may_be_key_file(file_type: &FileType, inventory: &Inventory, bytes: &[u8]) -> bool {
    let has_damage = inventory.items.iter().any(|item| matches!(item.content, Content::Damaged(_)));
    file_type.kind.holds_keys()
        || (file_type.kind == Kind::Unknown && has_damage && text::looks_like_text(bytes))
}

fn no_key(bytes: &[u8], file_type: &FileType) -> Error {
    let text = text::repair(&bytes[..bytes.len().min(MAX_SIZE)]);
    let is_utf16_of_der =
        matches!(bytes, [0xff, 0xfe, 0x30, 0, ..]) && !text::looks_like_text(bytes);
    let error = |message: &str| ErrorKind::MalformedKey.because(message);
    match file_type.kind {
        _ if file_type.is_handled_elsewhere() => {
            file_type.instead_of("a key", ErrorKind::Unsupported)
        }
        Kind::Jwe | Kind::CmsSignature | Kind::CmsEnvelope => {
            file_type.instead_of("a key", ErrorKind::Unsupported)
        }
        Kind::Age | Kind::Jws => {
            file_type.instead_of("a key", ErrorKind::MalformedKey).with_hint(Advice::GiveAsData)
        }
        Kind::SshSignature => file_type.instead_of("a key", ErrorKind::Unsupported),
        _ if text.trim().is_empty() => error("the file is empty")
            .with_hint(Advice::text("check the command that wrote it").or(Task::MAKE_KEY_PAIR)),
        _ if text.contains("BEGIN EC PARAMETERS") => {
            not_rsa("a set of EC (elliptic curve) parameters")
        }
        _ if is_utf16_of_der => error(
            "this binary key was saved as UTF-16 text, as PowerShell's `>` does, and is destroyed",
        )
        .with_hint("write it again with the tool's own output option, or as PEM"),
        _ if text.contains("ssh-rsa") => {
            malformed("the SSH public key is truncated, damaged or commented out")
        }
        _ => error(&format!("no key was found in this file, which is {}", file_type.what))
            .with_hint(
                "rsakit reads PEM, DER, OpenSSH, PuTTY, JWK, XML and PKCS#12 keys, and \
                 certificates",
            ),
    }
}
