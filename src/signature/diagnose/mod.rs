//! Finding the likeliest reason why a signature failed.
//!
//! Nothing here can accept a signature: the result is always an error. No function reads the message
//! more than once.

mod variant;

use super::claim::{Claim, is_unpadded, open};
use super::decode::LENGTH_TOLERANCE;
use super::extra_checks::ExtraChecks;
use super::options::Scheme;
use crate::diagnostic::{Advice, Assignment, Setting, Task};
use crate::padding::pkcs1_signature::{self, DigestInfo};
use crate::padding::pss;
use crate::primitives::pieces::for_each_piece;
use crate::text::{self, to_hex};
use crate::{Error, ErrorKind, Hash, PublicKey};
use der::{Decode, asn1::ObjectIdentifier};
use std::io::Read;
use variant::Variant;

/// The longest message that is tried in other spellings.
const MAX_TEXT: usize = 4 << 20;

pub(crate) fn bad(reason: impl Into<String>, hint: impl Into<Advice>) -> Error {
    ErrorKind::BadSignature.because(reason).with_hint(hint)
}

/// How strongly the padding of a signature suggests that this key made it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    None,
    /// PSS with nearly the longest salt. About one random block in 1,000 looks like that by
    /// accident.
    Likely,
    Certain,
}

impl Evidence {
    fn of(key: &PublicKey, signature: &[u8]) -> Self {
        let Some(block) = open(key, signature) else { return Self::None };
        match Claim::all(key, &block).first() {
            _ if is_unpadded(signature, &block) => Self::Certain,
            None => Self::None,
            Some(claim) if claim.is_certain() => Self::Certain,
            Some(_) => Self::Likely,
        }
    }
}

/// Added to a message whose evidence is only [`Evidence::Likely`].
const IF_ACCIDENTAL: &str =
    "; less likely, its hash is unknown to rsakit or it was made with another key";

/// The signature has the wrong length, or is not below n.
pub(super) fn out_of_range(key: &PublicKey, signature: &[u8]) -> Error {
    let length = signature.len();
    let size = key.size();
    if length == size {
        return not_from_this_key(key, signature);
    }
    // A large difference in length usually means a key of another size, so it takes stronger
    // evidence to blame anything else.
    let needed = if length.abs_diff(size) <= LENGTH_TOLERANCE {
        Evidence::Likely
    } else {
        Evidence::Certain
    };
    let is_from_this_key = |repaired: &[u8]| Evidence::of(key, repaired) >= needed;
    if length < size && is_from_this_key(&[&vec![0; size - length], signature].concat()) {
        return bad(
            format!(
                "the signature has lost a leading zero byte: it has {length} bytes, not {size}"
            ),
            "the signer wrote it as a number; pad it with zeros on the left",
        )
        .unreadable();
    }
    if length > size
        && (is_from_this_key(&signature[..size]) || is_from_this_key(&signature[length - size..]))
    {
        return bad(
            format!("the signature has {length} bytes, not {size}: something was added to it"),
            "remove the newline at its end or the sign byte at its start",
        )
        .unreadable();
    }
    wrong_size(key, length)
}

fn wrong_size(key: &PublicKey, length: usize) -> Error {
    let bits = key.bits();
    let size = key.size();
    let lengths = format!(
        "the signature has {length} bytes, but this {bits}-bit key makes signatures of {size} \
         bytes"
    );
    if length.is_multiple_of(64) && length <= 2048 {
        let reason = format!("{lengths}: it comes from another key size, {} bits", 8 * length);
        return ErrorKind::WrongKeySize
            .because(reason)
            .with_hint("ask the signer for the right public key");
    }
    bad(lengths, "it is cut off, damaged, or made with a key of another size; get a fresh copy")
        .unreadable()
}

/// Checks two mistakes that leave the length right: the hex text of a signature from a key of half
/// the size, and a signature from this key with its bytes reversed.
fn hex_or_reversed(key: &PublicKey, signature: &[u8], needed: Evidence) -> Option<Error> {
    if let Some(bytes) = str::from_utf8(signature).ok().and_then(text::decode_hex) {
        return Some(wrong_size(key, bytes.len()));
    }
    let evidence = Evidence::of(key, &signature.iter().rev().copied().collect::<Vec<_>>());
    let caveat = if evidence == Evidence::Certain { "" } else { IF_ACCIDENTAL };
    (evidence >= needed).then(|| {
        bad(
            format!("the signature's bytes are in reverse order{caveat}"),
            "Windows CryptoAPI writes them in that order; reverse them",
        )
    })
}

/// The signature has the right length, but this key finds no valid padding in it.
pub(super) fn not_from_this_key(key: &PublicKey, signature: &[u8]) -> Error {
    hex_or_reversed(key, signature, Evidence::Likely).unwrap_or_else(|| another_key(key))
}

fn another_key(key: &PublicKey) -> Error {
    bad(
        "the signature was made with another key, or is damaged",
        format!(
            "this key is {}; ask the signer whether their key has the same fingerprint",
            key.fingerprint()
        ),
    )
}

/// A cause that is proven, if there is one. It takes priority over padding that may look valid only
/// by accident.
pub(super) fn certain_cause(
    key: &PublicKey,
    signature: &[u8],
    message: &mut dyn Read,
    extra: ExtraChecks,
) -> Option<Error> {
    let block = open(key, signature)?;
    if is_unpadded(signature, &block) {
        return Some(unpadded());
    }
    hex_or_reversed(key, signature, Evidence::Certain)
        .or_else(|| (extra.is_md5_pss)(key, &block, message).then(|| md5(Scheme::Pss)))
}

pub(super) fn unpadded() -> Error {
    bad(
        "the signature opens with this key, but has no padding: it is textbook RSA, which can \
         be forged",
        unpadded_advice(),
    )
}

/// How to see what a signature with no padding holds.
pub(crate) fn unpadded_advice() -> Advice {
    let recover = Assignment { setting: Setting::RECOVER, value: None };
    Advice::text("its content can be printed, with no message given")
        .and(Advice::Set(vec![recover, Setting::SCHEME.to("none")]))
}

/// The block is padded in neither standard way.
pub(super) fn bad_padding(
    key: &PublicKey,
    signature: &[u8],
    block: &[u8],
    message: &mut dyn Read,
    extra: ExtraChecks,
) -> Error {
    let Some(payload) = pkcs1_signature::payload(block) else {
        // Try first the explanation that is least likely to match by accident.
        return certain_cause(key, signature, message, extra)
            .or_else(|| hex_or_reversed(key, signature, Evidence::Likely))
            .or_else(|| unknown_pss(key, block))
            .unwrap_or_else(|| another_key(key));
    };
    if let Ok(info) = DigestInfo::from_der(payload) {
        return unknown_hash(info.algorithm.oid);
    }
    // The payload may be a bare digest, or one in hex, with two digits for each byte.
    let fits = |hash: &Hash| {
        (1..=2).any(|digits| payload.trim_ascii_end().len() == digits * hash.length())
    };
    let hashes: Vec<_> =
        Hash::ALL.into_iter().filter(|hash| fits(hash) || payload.len() == hash.length()).collect();
    let scan = match MessageScan::of(message, None, &hashes) {
        Ok(scan) => scan,
        Err(error) => return error,
    };
    let hint = "ask the signer to sign the file itself, with an ordinary signing function";
    match scan.digest_forms().find(|(_, form)| form == payload) {
        Some((what, _)) => {
            bad(format!("the signature holds {what}, with no DigestInfo naming the hash"), hint)
        }
        None if scan.start == payload => {
            bad("the signature holds the message itself, not its hash", hint)
        }
        None => bad(
            "the signature is from this key, but the data in it is not a digest of this message",
            Task::RECOVER_FROM_SIGNATURE,
        ),
    }
}

const ASK_FOR_SHA256: &str = "ask for a signature with SHA-256";

/// The v1.5 padding is valid, so this key made the signature, but its DigestInfo is not accepted.
fn unknown_hash(oid: ObjectIdentifier) -> Error {
    let name = match (oid.to_string().as_str(), Hash::from_oid(oid)) {
        (_, Some(hash)) => {
            let reason = format!(
                "the signature is from this key and names {hash}, but its DigestInfo is not the \
                 standard one"
            );
            return bad(
                reason,
                "the signer's library left out or added a field; have the file signed with \
                 another library",
            );
        }
        ("1.2.840.113549.2.5", _) => return md5(Scheme::Pkcs1),
        ("1.2.840.113549.2.2", _) => "MD2".into(),
        ("1.2.840.113549.2.4", _) => "MD4".into(),
        ("1.3.36.3.2.1", _) => "RIPEMD-160".into(),
        (other, _) => other.to_owned(),
    };
    bad(
        format!(
            "the signature is from this key and its padding is valid, but its hash, {name}, is \
             unknown to rsakit"
        ),
        ASK_FOR_SHA256,
    )
}

fn md5(scheme: Scheme) -> Error {
    bad(
        format!(
            "the signature is from this key, but is {scheme} with MD5, which is broken and is \
             never accepted"
        ),
        ASK_FOR_SHA256,
    )
}

/// The block ends as PSS does, but none of our hashes unmasks it.
fn unknown_pss(key: &PublicKey, block: &[u8]) -> Option<Error> {
    pss::has_frame(block, key.bits()).then(|| {
        bad(
            "the signature starts and ends like PSS padding, but its hash is unknown to rsakit; \
             less likely, by about 1 in 500, it was made with another key",
            ASK_FOR_SHA256,
        )
    })
}

pub(super) fn message_changed(claim: &Claim) -> Error {
    let caveat = if claim.is_certain() { "" } else { IF_ACCIDENTAL };
    bad(
        format!(
            "the message has changed: this key made the {} signature, but for different \
             content{caveat}",
            claim.scheme()
        ),
        "check that this is the file that was signed, and do not trust it as it is",
    )
}

/// The key made the signature, but not over exactly these bytes.
pub(super) fn other_message(claims: &[Claim], message: impl Read, extra: ExtraChecks) -> Error {
    let claim = &claims[0];
    let hash = claim.hash();
    let mut inner_hashes = vec![claim.hash(), Hash::Sha256];
    inner_hashes.dedup();
    let Ok(scan) = MessageScan::of(message, Some(hash), &inner_hashes) else {
        return message_changed(claim);
    };

    if let Some(changes) = variant::signed_among(&scan.variants, |digest| claim.signs(digest)) {
        let hint = "an editor, Git or a text-mode transfer changed it; get a byte-exact copy";
        return would_verify(&changes, Advice::GetExactText(hint));
    }
    if let Some((what, _)) = scan.digest_forms().find(|(_, form)| claim.signs(&hash.of(&[form]))) {
        let hint = "the signer hashed it twice; sign the file itself";
        return bad(format!("the signature is over {what}, not over the message"), hint);
    }
    let as_hex = str::from_utf8(&scan.start)
        .ok()
        .and_then(|line| text::decode_hex(line.split_whitespace().next()?));
    if claim.signs(&scan.start) || as_hex.is_some_and(|digest| claim.signs(&digest)) {
        let hint = Advice::text("give the original file").or(Advice::give(&[Setting::DIGEST]));
        return bad("this is the bare digest of the signed message, not the message", hint);
    }
    let rewritten = scan.whole().and_then(|message| rewritten_message(claim, message, extra));
    rewritten.unwrap_or_else(|| message_changed(claim))
}

/// A good signature is on `signed_digest`, which is not the digest of the message. `whole` is the
/// message, if it was short enough to keep.
pub(super) fn other_digest(hash: Hash, signed_digest: &[u8], whole: Option<&[u8]>) -> Error {
    match whole.and_then(|whole| variant::signed_of(hash, whole, |digest| digest == signed_digest))
    {
        Some(changes) => would_verify(
            &changes,
            Advice::GetExactText(
                "OpenSSL signs text with CRLF line ends unless it is told that the file is binary, and \
             a mail program or an editor may change them too; restore the line ends, or ask for a \
             new signature",
            ),
        ),
        None => bad(
            "the message has changed: this key made the signature, but for different content",
            "check that this is the file that was signed, and do not trust it as it is",
        ),
    }
}

fn would_verify(changes: &[&str], hint: impl Into<Advice>) -> Error {
    bad(
        format!("the message is not the one signed, but would verify {}", changes.join(" and ")),
        hint,
    )
}

/// Tries the message in other spellings, each with other line ends too.
fn rewritten_message(claim: &Claim, message: &[u8], extra: ExtraChecks) -> Option<Error> {
    (extra.spellings)(message).find_map(|spelling| {
        let mut changes: Vec<&str> =
            variant::signed_of(claim.hash(), &spelling.bytes, |digest| claim.signs(digest))?;
        changes.insert(0, &spelling.change);
        Some(would_verify(&changes, spelling.hint))
    })
}

/// Everything that a diagnosis needs to know about a message, collected in one pass.
struct MessageScan {
    /// The first bytes of the message: all of it, if it is no longer than [`MAX_TEXT`].
    start: Vec<u8>,
    digests: Vec<(Hash, Vec<u8>)>,
    variants: Vec<Variant>,
}

impl MessageScan {
    fn of(
        mut message: impl Read,
        variant_hash: Option<Hash>,
        hashes: &[Hash],
    ) -> crate::Result<Self> {
        let mut start = Vec::new();
        (&mut message).take(MAX_TEXT as u64 + 1).read_to_end(&mut start).map_err(Error::read)?;
        let mut variants = variant_hash
            .map_or(Vec::new(), |hash| Variant::all(hash, &start[..start.len().min(2048)]));
        let mut hashers: Vec<_> = hashes.iter().map(|hash| hash.hasher()).collect();
        for_each_piece(start.chain(message), |piece| {
            hashers.iter_mut().for_each(|hasher| hasher.update(piece));
            variants.iter_mut().for_each(|variant| variant.update(piece));
        })?;
        let digests =
            hashes.iter().copied().zip(hashers.into_iter().map(|hasher| hasher.finalize().into()));
        Ok(Self { start, digests: digests.collect(), variants })
    }

    /// The message, if all of it was kept.
    fn whole(&self) -> Option<&[u8]> {
        (self.start.len() <= MAX_TEXT).then_some(&self.start)
    }

    /// The forms in which a digest gets signed by mistake, each with its description.
    fn digest_forms(&self) -> impl Iterator<Item = (String, Vec<u8>)> {
        self.digests.iter().flat_map(|(hash, digest)| {
            let cases = [to_hex(digest), to_hex(digest).to_uppercase()];
            let texts = cases
                .into_iter()
                .flat_map(|hex| ["", "\n", "\r\n", "  -\n"].map(|end| format!("{hex}{end}")));
            let texts = texts.map(move |text| {
                (format!("the hex text of the message's {hash} digest"), text.into())
            });
            [(format!("the message's bare {hash} digest"), digest.clone())].into_iter().chain(texts)
        })
    }
}
