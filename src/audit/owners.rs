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

/// Whether two keys with the same modulus seem to belong to one person.
///
/// `has_private` says whether the private key of this modulus is among those checked.
pub(super) fn have_one_owner(a: &Subject, b: &Subject, has_private: bool) -> bool {
    // A list does not say whose its moduli are, so each line counts as an owner.
    if a.role == Role::Modulus || b.role == Role::Modulus {
        return has_private && a.role != b.role;
    }
    if *a.numbers.e != *b.numbers.e {
        return false;
    }
    let (folder_a, owner_a) = folder_and_owner(&a.name);
    let (folder_b, owner_b) = folder_and_owner(&b.name);
    let same_folder = folder_a == folder_b;
    let same_owner = owner_a == owner_b;
    let same_file = a.name == b.name;

    // Such as alice.pem and alice.pub.
    let are_named_after_one_owner = same_folder && same_owner && !same_file && !owner_a.is_empty();
    // Such as alice.pem and cert.pem, where one file's name has no owner in it.
    let are_filed_together =
        same_folder && (same_owner || owner_a.is_empty() || owner_b.is_empty());
    // Such as a private key and its certificate, wherever they are kept.
    let are_roles_of_one_key = has_private && a.role != b.role;

    are_named_after_one_owner
        || (!have_different_labels(a, b) && (are_filed_together || are_roles_of_one_key))
}

/// Whether the keys' own labels name two people: two certificate subjects, or two comments in one file.
fn have_different_labels(a: &Subject, b: &Subject) -> bool {
    if let (Some(holder_a), Some(holder_b)) = (holder(a), holder(b)) {
        return holder_a != holder_b;
    }
    let are_entries_of_one_list = a.role == b.role && a.name == b.name;
    let are_both_labelled = a.label.is_some() && b.label.is_some();
    are_entries_of_one_list && are_both_labelled && a.label != b.label
}

/// The common name of a certificate or request, or else its whole subject.
fn holder(subject: &Subject) -> Option<String> {
    let name = subject
        .label
        .as_ref()
        .filter(|_| matches!(subject.role, Role::Certificate | Role::Request))?;
    Some(name.split(',').find(|part| part.starts_with("CN=")).unwrap_or(name).to_lowercase())
}

/// The folder of a file, and its name without the role words: `alice` for `alice-pubkey.pem`.
fn folder_and_owner(path: &str) -> (PathBuf, String) {
    let path = Path::new(path);
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_role = |word: &str| {
        ROLE_WORDS.iter().fold(word.to_owned(), |rest, role| rest.replace(role, "")).is_empty()
    };
    let words: Vec<_> = name.split(['.', '-', '_', ' ']).filter(|word| !is_role(word)).collect();
    (path.parent().unwrap_or(path).into(), words.join("."))
}
