//! The fields of an SSH key, with the offset of each.

use super::der_tree::start_in_hex;
use crate::explain::writer::Writer;
use crate::key_encoding::ssh::{PRIVATE_MAGIC, blob_type};
use crate::primitives::ssh_wire::take_field;
use crate::text;
use crate::working::Observer;
use crate::working::steps::{heading, note};

/// How a field is stored and shown.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Text,
    Bytes,
    Secret,
    /// This many bytes, with no length before them.
    Fixed(usize),
    /// A field that holds more fields.
    Nested(&'static [Field]),
}

type Field = (&'static str, Form);

const PUBLIC_KEY: &[Field] = &[("key type", Form::Text), ("e", Form::Bytes), ("n", Form::Bytes)];

const CERTIFICATE: &[Field] = &[
    ("key type", Form::Text),
    ("nonce", Form::Bytes),
    ("e", Form::Bytes),
    ("n", Form::Bytes),
    ("serial number", Form::Fixed(8)),
    ("user (1) or host (2)", Form::Fixed(4)),
    ("key ID", Form::Text),
    ("principals", Form::Bytes),
    ("valid after", Form::Fixed(8)),
    ("valid before", Form::Fixed(8)),
    ("critical options", Form::Bytes),
    ("extensions", Form::Bytes),
    ("reserved", Form::Bytes),
    ("issuer's key", Form::Bytes),
    ("signature", Form::Bytes),
];

const PRIVATE_HEADER: &[Field] = &[
    ("the text openssh-key-v1", Form::Fixed(PRIVATE_MAGIC.len())),
    ("cipher", Form::Text),
    ("key derivation", Form::Text),
    ("its salt and rounds", Form::Bytes),
    ("number of keys", Form::Fixed(4)),
    ("public key", Form::Nested(PUBLIC_KEY)),
];

const PRIVATE_SECTION: &[Field] = &[
    ("check number", Form::Fixed(4)),
    ("the same again", Form::Fixed(4)),
    ("key type", Form::Text),
    ("n", Form::Bytes),
    ("e", Form::Bytes),
    ("d", Form::Secret),
    ("qinv", Form::Secret),
    ("p", Form::Secret),
    ("q", Form::Secret),
    ("comment", Form::Text),
];

pub fn is_ssh(bytes: &[u8]) -> bool {
    bytes.starts_with(PRIVATE_MAGIC) || blob_type(bytes).is_some()
}

/// Shows the fields. Returns the first place at which they are damaged, if any.
///
/// `is_sound` says that the key was read without an error. If not, a wrong length may have moved a
/// secret into the place of a public field, so the private section is not taken apart.
pub fn show(bytes: &[u8], is_sound: bool, out: &mut Writer) -> Option<String> {
    heading!(out, "The SSH fields");
    note!(
        out,
        "SSH writes most fields as a length of four bytes and then the content (RFC \
                4251, section 5). The public key is defined in RFC 4253, 6.6, and the private \
                key file in OpenSSH's PROTOCOL.key. The offset counts bytes from the start of \
                the data."
    );
    out.listing("offset  length  field");
    let fields = match bytes.strip_prefix(PRIVATE_MAGIC) {
        Some(mut rest) => {
            let is_readable =
                take_field(&mut rest) == Some(b"none") && (is_sound || out.shows_secrets);
            let form = if is_readable { Form::Nested(PRIVATE_SECTION) } else { Form::Secret };
            [PRIVATE_HEADER, &[("private section", form)]].concat()
        }
        None if blob_type(bytes) == Some("ssh-rsa") => PUBLIC_KEY.into(),
        None => CERTIFICATE.into(),
    };
    list(bytes, &fields, 0, "", out).err()
}

fn list(
    bytes: &[u8],
    fields: &[Field],
    start: usize,
    indent: &str,
    out: &mut Writer,
) -> Result<(), String> {
    let mut rest = bytes;
    for &(name, form) in fields {
        let offset = start + bytes.len() - rest.len();
        let content = if let Form::Fixed(length) = form {
            rest.split_off(..length)
        } else {
            take_field(&mut rest)
        };
        let content = content.ok_or_else(|| {
            format!(
                "the field \"{name}\" at offset {offset}, which goes beyond the end of the \
                     data"
            )
        })?;
        let shown = match form {
            Form::Nested(_) => String::new(),
            Form::Secret if !out.shows_secrets => out.hide(),
            Form::Text => format!(": {}", text::quoted(&String::from_utf8_lossy(content))),
            _ if content.is_empty() => String::new(),
            _ => format!(": {}", start_in_hex(content)),
        };
        out.listing(format!("{offset:>6}  {:>6}  {indent}{name}{shown}", content.len()));
        if let Form::Nested(inner) = form {
            list(content, inner, offset + 4, "  ", out)?;
        }
    }
    Ok(())
}
