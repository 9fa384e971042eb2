//! OpenSSH private keys, and the public key blob in its lines and RFC 4716 blocks.

use super::Format;
use super::item::{
    Entry, Item, check_work, malformed, not_rsa, unsupported_cipher, wrong_passphrase,
};
use super::pkcs::{private_bytes, public_bytes};
use crate::key::Numbers;
use crate::secret::Bytes;
use crate::{Error, PrivateKey, PublicKey, Result, text};
use ssh_key::private::{RsaKeypair, RsaPrivateKey};
use ssh_key::public::{KeyData, RsaPublicKey};
use ssh_key::{Kdf, LineEnding, Mpint};

pub(super) const MAGIC: &[u8] = b"openssh-key-v1\0";
/// Every blob starts with the length of its type, and so in base64 with these characters.
pub(super) const BLOB_START: &str = "AAAA";
const MOST_ROUNDS: u64 = 4096;

/// Takes a `string` or `mpint` of RFC 4251 off the front.
pub(super) fn take_field<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let (length, rest) = bytes.split_first_chunk()?;
    let field;
    (field, *bytes) = rest.split_at_checked(u32::from_be_bytes(*length) as usize)?;
    Some(field)
}

/// The key type that a blob starts with, if it does.
pub(super) fn blob_type(mut blob: &[u8]) -> Option<&str> {
    let name = str::from_utf8(take_field(&mut blob)?).ok()?;
    ["ssh-", "ecdsa-", "sk-"].iter().any(|family| name.starts_with(family)).then_some(name)
}

pub(super) fn other_type(name: &str) -> Error {
    not_rsa(&match name {
        _ if name.contains("ed25519") => "an Ed25519 key".into(),
        _ if name.contains("ecdsa") => "an ECDSA (elliptic curve) key".into(),
        _ if name.contains("dss") => "a DSA key".into(),
        _ => format!("an SSH key of type {}", text::quoted(name)),
    })
}

pub(super) fn read_blob(blob: &[u8], format: Format) -> Result<Entry> {
    let damaged = || malformed("the SSH public key is truncated or damaged");
    let key = match blob_type(blob).ok_or_else(damaged)? {
        "ssh-rsa" => ssh_key::PublicKey::from_bytes(blob).map(|key| key.key_data().clone()),
        "ssh-rsa-cert-v01@openssh.com" => {
            ssh_key::Certificate::from_bytes(blob).map(|it| it.public_key().clone())
        }
        other => return Err(other_type(other)),
    };
    let Ok(KeyData::Rsa(key)) = key else { return Err(damaged()) };
    Ok(Entry::new(format, Numbers::public(key.n().as_bytes(), key.e().as_bytes())))
}

/// The keys in lines as `authorized_keys` and `known_hosts` have them: options, type, blob, comment.
pub(super) fn read_lines(text: &str) -> Vec<Item> {
    let lines = text
        .lines()
        .filter(|line| !line.trim_start().starts_with('#') && !line.starts_with("@revoked"));
    let words: Vec<_> = lines
        .enumerate()
        .flat_map(|(row, line)| line.split_whitespace().map(move |it| (row, it)))
        .collect();
    let is_start = |index: &usize| {
        let named = |before: usize| {
            ["ssh-", "ecdsa-"].iter().any(|family| words[before].1.contains(family))
        };
        words[*index].1.starts_with(BLOB_START) && index.checked_sub(1).is_some_and(named)
    };
    let starts: Vec<_> = (0..words.len()).filter(is_start).collect();
    let ends = starts.iter().skip(1).map(|next| next - 1).chain([words.len()]);
    starts.iter().zip(ends).map(|(&start, end)| read_words(&words[start..end]).into()).collect()
}

/// A blob and its comment. Mail may have wrapped the blob, or a form turned its pluses into spaces.
fn read_words(words: &[(usize, &str)]) -> Result<Entry> {
    let (mut wrapped, mut with_plus, mut failure) = (String::new(), String::new(), None);
    for (index, &(row, word)) in words.iter().enumerate().take(200) {
        let digits = word.split(['"', '\'']).next().unwrap_or_default();
        let continues_line = index > 0 && words[index - 1].0 == row;
        wrapped.push_str(digits);
        with_plus.extend([if continues_line { "+" } else { "" }, digits]);
        for reading in [&wrapped, &with_plus] {
            match read_blob(&text::decode_base64(reading).unwrap_or_default(), Format::OpenSsh) {
                Ok(entry) => {
                    let rest = words[index + 1..].iter().take_while(|it| it.0 == row);
                    return Ok(
                        entry.with_comment(&rest.map(|it| it.1).collect::<Vec<_>>().join(" "))
                    );
                }
                Err(error) => _ = failure.get_or_insert(error),
            }
        }
        if wrapped.len() > 1 << 14 {
            break;
        }
    }
    Err(failure.unwrap_or_else(|| malformed("the SSH public key is truncated")))
}

pub(super) fn read_private(bytes: &[u8]) -> Result<Item> {
    let damaged = || malformed("the OpenSSH private key is truncated or damaged");
    // The clear start of the file is looked at first, to name what `ssh-key` would only refuse.
    let mut rest = bytes.strip_prefix(MAGIC).ok_or_else(damaged)?;
    let [Some(cipher), Some(_kdf), Some(mut kdf_options)] = [(); 3].map(|()| take_field(&mut rest))
    else {
        return Err(damaged());
    };
    read_blob(
        take_field(&mut rest.get(4..).unwrap_or_default()).ok_or_else(damaged)?,
        Format::OpenSsh,
    )?;
    if let (Some(_salt), Some(rounds)) = (take_field(&mut kdf_options), kdf_options.first_chunk()) {
        check_work("bcrypt rounds", u32::from_be_bytes(*rounds).into(), MOST_ROUNDS)?;
    }
    let cipher = String::from_utf8_lossy(cipher);
    if ssh_key::Cipher::new(&cipher).is_err() {
        return Err(unsupported_cipher(
            &text::quoted(&cipher),
            "ssh-keygen -p -Z aes256-ctr -f FILE",
        ));
    }

    let key = ssh_key::PrivateKey::from_bytes(bytes).map_err(|_| damaged())?;
    let entry = move |key: &ssh_key::PrivateKey| {
        let pair = key.key_data().rsa().ok_or_else(damaged)?;
        let (public, private) = (pair.public(), pair.private());
        let [n, e, d, p, q, qinv] =
            [public.n(), public.e(), private.d(), private.p(), private.q(), private.iqmp()]
                .map(Mpint::as_bytes);
        let entry = Entry::new(Format::OpenSsh, Numbers::private(n, e, d, [p, q, &[], &[], qinv]));
        Ok(entry.with_comment(&text::decode(key.comment().as_bytes())))
    };
    if matches!(key.kdf(), Kdf::None) {
        return Ok(entry(&key)?.into());
    }
    Ok(Item::locked(move |passphrase| {
        entry(&key.decrypt(passphrase).map_err(|_| wrong_passphrase())?)
    }))
}

fn public_part(key: &PublicKey) -> ssh_key::Result<RsaPublicKey> {
    let [n, e] = public_bytes(key);
    RsaPublicKey::new(Mpint::from_bytes(&e)?, Mpint::from_bytes(&n)?)
}

pub(super) fn write_public(key: &PublicKey, comment: &str) -> ssh_key::Result<Vec<u8>> {
    let line = ssh_key::PublicKey::new(public_part(key)?.into(), comment).to_openssh()?;
    Ok(format!("{line}\n").into_bytes())
}

pub(super) fn write_private(
    key: &PrivateKey,
    comment: &str,
    passphrase: Option<&[u8]>,
) -> ssh_key::Result<Bytes> {
    let [d, p, q, _, _, qinv] = private_bytes(key).map(|bytes| Mpint::from_bytes(&bytes));
    let pair =
        RsaKeypair::new(public_part(key.public_key())?, RsaPrivateKey::new(d?, qinv?, p?, q?)?)?;
    let mut file = ssh_key::PrivateKey::new(pair.into(), comment)?;
    if let Some(passphrase) = passphrase {
        file = file.encrypt(&mut rand::rngs::SysRng, passphrase)?;
    }
    Ok(Bytes::new(file.to_openssh(LineEnding::LF)?.as_bytes().to_vec()))
}
