//! A key file, from its text to its numbers and the relations between them.

mod der_fields;
mod der_tree;
mod ssh_fields;

use super::certificate;
use super::options::ExplainOptions;
use super::writer::Writer;
use crate::formats::item::{Content, Item};
use crate::key::Numbers;
use crate::key_encoding::Format;
use crate::key_encoding::errors::malformed;
use crate::keyring::{Job, Keyring};
use crate::secret::Nat;
use crate::working::Observer;
use crate::working::steps::{heading, note};
use crate::{Encoding, ErrorKind, Result, text};
use num_bigint::BigUint;
use num_integer::Integer;

/// A bundle may hold hundreds of certificates.
const MAX_ITEMS: usize = 4;
/// A longer structure, such as a bundle, is not shown byte by byte.
const LONGEST_DUMP: usize = 1 << 14;

pub fn explain(
    file: &[u8],
    keyring: &Keyring,
    options: &ExplainOptions,
    out: &mut Writer,
) -> Result<String> {
    let is_worth_showing = |item: &&Item| {
        item.status.is_in_force() && (item.is_key() || matches!(item.content, Content::Damaged(_)))
    };
    let items: Vec<_> = keyring.items().filter(is_worth_showing).collect();
    if items.is_empty() {
        // There is nothing to show. The keyring's error says why.
        keyring.key_for(Job::Either)?;
    }
    let mut conclusions = Vec::new();
    let mut shown = Vec::new();
    for (index, item) in items.iter().take(MAX_ITEMS).enumerate() {
        if items.len() > 1 {
            heading!(out, "Item {} of {}", (index + 1), items.len());
        }
        show_text(file, item, out);
        if item.format == Some(Format::Pkcs1) && item.is_locked() {
            note!(
                out,
                "The line DEK-Info names the cipher and its IV. The base64 is the DER of the \
                 key, encrypted with a key that comes from the passphrase (RFC 1421)."
            );
        }
        // These formats hold SSH's public key in base64 of their own.
        let holds_ssh_key = item.structures.is_empty()
            && matches!(item.format, Some(Format::Putty | Format::Rfc4716));
        if let Some(key) =
            item.numbers().and_then(|numbers| numbers.public_half().ok()).filter(|_| holds_ssh_key)
        {
            out.bytes("the bytes of the public key", &key.ssh_blob());
            ssh_fields::show(&key.ssh_blob(), true, out);
        }
        let mut damage = None;
        for structure in &item.structures {
            // The items of one container share its structure.
            if !shown.contains(&structure) {
                shown.push(structure);
                damage = show_structure(structure, item, out);
            }
        }
        conclusions.push(match &item.content {
            Content::Damaged(error) => {
                let value = damage.unwrap_or_else(|| {
                    if item.structures.is_empty() {
                        "the text, which cannot be decoded"
                    } else {
                        "the choice or the order of its fields"
                    }
                    .into()
                });
                return Err(out.wrong(&value, error.duplicate()));
            }
            Content::Locked(_) => conclude_locked(keyring, out)?,
            _ => conclude(item, &items, options, out)?,
        });
    }
    if items.len() > MAX_ITEMS {
        conclusions
            .push(format!("Only the first {MAX_ITEMS} of {} items were looked at.", items.len()));
    }
    Ok(conclusions.join(" "))
}

fn conclude_locked(keyring: &Keyring, out: &mut Writer) -> Result<String> {
    const LOCKED: &str =
        "The private key is encrypted under a passphrase, which is needed to see its numbers.";
    match keyring.key_for(Job::Private) {
        Err(error) if error.kind() == ErrorKind::WrongPassphrase => {
            Err(out.wrong("the passphrase", error))
        }
        _ => Ok(LOCKED.into()),
    }
}

fn conclude(
    item: &Item,
    all: &[&Item],
    options: &ExplainOptions,
    out: &mut Writer,
) -> Result<String> {
    let about_key = item.numbers().map(|numbers| show_numbers(numbers, out)).transpose()?;
    match (&item.certificate, &item.request) {
        (Some(found), _) => certificate::explain(found, all, options, out),
        (_, Some(request)) => certificate::explain_request(request, out),
        _ if item.ssh_certificate.is_some() => {
            Ok("This is an SSH certificate for an RSA key. Its signature was not checked.".into())
        }
        _ => about_key.ok_or_else(|| malformed("this item has no RSA key")),
    }
}

/// The file's own text is never repeated, since anything may stand beside a key.
fn show_text(file: &[u8], item: &Item, out: &mut Writer) {
    heading!(out, "The file");
    if let Some(format) = item.format {
        note!(out, "The format is {}.", format.to_string());
    }
    let decoded = text::plain_characters(&text::decode(file));
    let first_line = item.line.and_then(|line| decoded.lines().nth(line - 1));
    let label =
        first_line.and_then(|line| text::find_marker(line, "BEGIN")).map(|marker| marker.label);
    match (item.format, label) {
        _ if item.line.is_none() => {
            note!(out, "The file is binary, so there is no text to decode.")
        }
        (Some(Format::Jwk | Format::JwkSet), _) => note!(
            out,
            "It is JSON. Each number is a member, such as n or e, which holds its \
                     bytes in base64url (RFC 7518, 6.3)."
        ),
        (Some(Format::Xml), _) => note!(
            out,
            "It is XML. Each number is an element, such as Modulus, which holds its \
                     bytes in base64."
        ),
        (Some(Format::Putty), _) => note!(
            out,
            "It has lines of base64 under Public-Lines, with e and n, and under \
                     Private-Lines, with d, p, q and qinv. Both hold SSH's fields. A MAC at \
                     the end detects changes."
        ),
        (_, Some(label)) if label.starts_with("SSH2") => note!(
            out,
            "It is the SSH public key format of RFC 4716: base64 between a BEGIN line and an \
             END line."
        ),
        (_, Some(label)) => note!(
            out,
            "It is PEM (RFC 7468): base64 between a BEGIN line and an END line. Its label is \
             {}. Base64 writes every three bytes as four characters, so that they survive \
             being copied as text.",
            text::quoted(&label)
        ),
        _ => note!(
            out,
            "It is text that holds the key's bytes in base64 or hex. Base64 writes \
                     every three bytes as four characters."
        ),
    }
}

/// Shows the bytes and their fields. Returns the first place at which they are damaged, if any.
fn show_structure(bytes: &[u8], item: &Item, out: &mut Writer) -> Option<String> {
    let is_innermost = item.structures.last().is_some_and(|last| last[..] == *bytes);
    let is_outermost = item.structures.first().is_some_and(|first| first[..] == *bytes);
    let is_public = is_innermost && item.is_key() && !item.is_private() && !item.is_locked();
    if !is_outermost {
        heading!(out, "Inside it");
        note!(
            out,
            "This is what the structure above holds, after any decryption with the \
                    passphrase."
        );
    }
    if bytes.len() <= LONGEST_DUMP && (is_public || out.shows_secrets) {
        if is_outermost && item.line.is_some() {
            out.listing("in base64:");
            for line in Encoding::Base64.encode_part(bytes).chunks(64) {
                out.listing(format!("    {}", String::from_utf8_lossy(line)));
            }
        }
        out.bytes("the bytes", bytes);
    } else if bytes.len() <= LONGEST_DUMP {
        out.secret("the bytes", bytes);
    }
    if ssh_fields::is_ssh(bytes) {
        ssh_fields::show(bytes, item.is_key(), out)
    } else if bytes.starts_with(&[0x30]) {
        der_tree::show(bytes, item.is_key(), out)
    } else if item.is_key() {
        note!(
            out,
            "This is one of Microsoft's key blobs: a short header, and then each number at a \
             fixed length. In the older kind, a number has its lowest byte first, so it \
             appears reversed."
        );
        None
    } else {
        Some("the first byte, which is 30 in every DER structure that holds a key".into())
    }
}

fn show_numbers(numbers: &Numbers, out: &mut Writer) -> Result<String> {
    let (n, e) = (numbers.n.to_big_vartime(), numbers.e.to_big_vartime());
    heading!(out, "The numbers");
    note!(
        out,
        "The public key is the modulus $n$, which has {} bits, and the exponent $e = \
                {}$ (RFC 8017, 3.1). Anyone may know them.",
        n.bits(),
        e.to_string()
    );
    out.bytes("n", &n.to_bytes_be());
    out.bytes("e", &e.to_bytes_be());
    numbers.public_half().map_err(|error| out.wrong("n or e", error))?;
    let Some(stored) = &numbers.private else {
        return Ok(format!("This is a {}-bit RSA public key.", n.bits()));
    };

    let validated = numbers.private_key();
    let derived = validated.as_ref().ok().map(|key| key.secrets());
    let stored = [
        Some(&stored.d),
        stored.p.as_ref(),
        stored.q.as_ref(),
        stored.dp.as_ref(),
        stored.dq.as_ref(),
        stored.qinv.as_ref(),
    ];
    note!(
        out,
        "The private key adds the exponent $d$ and the primes $p$ and $q$. The other \
                three numbers let it work modulo $p$ and modulo $q$, which is about three \
                times as fast (RFC 8017, 3.2)."
    );
    let mut private = [const { None }; 6];
    for (index, name) in ["d", "p", "q", "dp", "dq", "qinv"].into_iter().enumerate() {
        private[index] = stored[index].or(derived.map(|all| all[index])).map(Nat::to_big_vartime);
        let origin =
            if stored[index].is_some() { "" } else { ", computed because the file leaves it out" };
        if let Some(number) = &private[index] {
            out.secret(format!("{name}{origin}"), &number.to_bytes_be());
        }
    }
    let first_wrong = show_relations(&n, &e, &private, out);
    match validated {
        Ok(_) => {
            let relations = first_wrong.map_or("and its numbers fit together".into(), |value| {
                format!("which can be used although the relation for {value} does not hold")
            });
            Ok(format!("This is a {}-bit RSA private key, {relations}.", n.bits()))
        }
        Err(error) => Err(out.wrong(first_wrong.unwrap_or("one of the private numbers"), error)),
    }
}

/// Shows each relation, up to the first that does not hold. Returns the value that breaks that one.
fn show_relations(
    n: &BigUint,
    e: &BigUint,
    private: &[Option<BigUint>; 6],
    out: &mut Writer,
) -> Option<&'static str> {
    let one = BigUint::from(1u8);
    let [Some(d), Some(p), Some(q), dp, dq, qinv] = private else { return Some("d") };
    heading!(out, "How the numbers fit together");
    let mut check = |python: &str, why: &str, holds: bool| {
        note!(out, "{}", why);
        out.listing(format!("{python}   # {}", if holds { "True" } else { "False" }));
        holds
    };
    if !check(
        "p * q == n",
        "The modulus is the product of the primes.",
        p * q == *n && *p > one && *q > one,
    ) {
        return Some("n, p or q");
    }
    let (below_p, below_q) = (p - 1u8, q - 1u8);
    if !check(
        "e * d % math.lcm(p - 1, q - 1) == 1",
        "The exponents undo each other.",
        e * d % below_p.lcm(&below_q) == one,
    ) {
        return Some("d or e");
    }
    if let Some(dp) = dp
        && !check(
            "dp == d % (p - 1)",
            "Modulo p, an exponent matters only modulo p - 1, by Fermat's little theorem.",
            *dp == d % &below_p,
        )
    {
        return Some("dp");
    }
    if let Some(dq) = dq
        && !check("dq == d % (q - 1)", "The same is true for q.", *dq == d % &below_q)
    {
        return Some("dq");
    }
    let qinv = qinv.as_ref()?;
    (!check(
        "qinv == pow(q, -1, p)",
        "The inverse of q modulo p joins the two results.",
        qinv < p && qinv * q % p == one,
    ))
    .then_some("qinv")
}
