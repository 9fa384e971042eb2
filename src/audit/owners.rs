//! Whether two files with one modulus are one person's key in two roles, or two people's keys.

use super::subject::{Role, Subject};
use std::path::{Path, PathBuf};

/// Words in a file's name that tell a key's form or role, and not its owner. Longer ones come first.
const ROLE_WORDS: [&str; 28] = [
    "certificate",
    "fullchain",
    "combined",
    "private",
    "request",
    "bundle",
    "public",
    "chain",
    "json",
    "cert",
    "leaf",
    "priv",
    "cer",
    "crt",
    "csr",
    "der",
    "jwk",
    "key",
    "p12",
    "p7b",
    "pem",
    "pfx",
    "ppk",
    "pub",
    "req",
    "ssh",
    "xml",
    "rsa",
];

/// `has_private` says whether the private key of this modulus is among those checked.
pub(super) fn have_one_owner(a: &Subject, b: &Subject, has_private: bool) -> bool {
    let ([(folder_a, name_a), (folder_b, name_b)], same_role) =
        ([a, b].map(|it| owner(&it.name)), a.role == b.role);
    let are_named_apart = match (holder(a), holder(b)) {
        (Some(one), Some(other)) => one != other,
        _ => {
            same_role
                && a.name == b.name
                && a.label.is_some()
                && b.label.is_some()
                && a.label != b.label
        }
    };
    let are_filed_together =
        folder_a == folder_b && (name_a == name_b || name_a.is_empty() || name_b.is_empty());
    let are_namesakes = folder_a == folder_b && name_a == name_b && a.name != b.name;
    *a.numbers.e == *b.numbers.e
        && ((are_namesakes && !name_a.is_empty())
            || (!are_named_apart && (are_filed_together || (has_private && !same_role))))
}

/// The common name of a certificate or request, or else its whole subject.
fn holder(subject: &Subject) -> Option<String> {
    let name = subject
        .label
        .as_ref()
        .filter(|_| matches!(subject.role, Role::Certificate | Role::Request))?;
    Some(name.split(',').find(|part| part.starts_with("CN=")).unwrap_or(name).to_lowercase())
}

/// The folder, and the words of the name that are not made of role words alone.
fn owner(path: &str) -> (PathBuf, String) {
    let path = Path::new(path);
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_role = |word: &str| {
        ROLE_WORDS.iter().fold(word.to_owned(), |rest, role| rest.replace(role, "")).is_empty()
    };
    let words: Vec<_> = name.split(['.', '-', '_', ' ']).filter(|word| !is_role(word)).collect();
    (path.parent().unwrap_or(path).into(), words.join("."))
}
