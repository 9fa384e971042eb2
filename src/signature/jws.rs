//! Checking a compact JWS or JWT (RFC 7515) under RS256 to PS512. No claim in it is looked at.
//!
//! The caller gives the keys. A token may say which of them it means, and nothing more: its `jwk`,
//! `jku`, `x5c` and `x5u` are ignored, and an algorithm that is not RSA is refused.

use super::diagnose::bad;
use super::options::{Scheme, VerifyOptions};
use super::verify::verify_any_raw;
use crate::diagnostic::Advice;
use crate::file_type::FileType;
use crate::{ErrorKind, Hash, PublicKey, Result, text};
use serde_json::Value;

/// A key that may have signed a token.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Key {
    /// The key itself.
    pub public: PublicKey,
    /// The IDs (`kid`) by which a token may name it. If there are none, it is tried for any token.
    pub ids: Vec<String>,
    /// The algorithms that it may be used with. If there are none, all are allowed.
    pub algorithms: Vec<String>,
    /// Other names by which a token may select it, such as its name in a map from IDs to PEM text.
    /// Unlike an ID, an alias does not stop the key from being tried when a token names an unknown
    /// key.
    pub aliases: Vec<String>,
}

impl From<PublicKey> for Key {
    fn from(public: PublicKey) -> Self {
        Self { public, ids: Vec::new(), algorithms: Vec::new(), aliases: Vec::new() }
    }
}

/// A token with a valid signature.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Token {
    /// What it says. Its expiry, audience and issuer are for the caller to check.
    pub payload: Vec<u8>,
    /// Its `alg`.
    pub algorithm: String,
    /// The index of the key that signed it.
    pub signer: usize,
}

struct Parts {
    header: Value,
    /// The header and the payload as the token has them, which is what the signature covers.
    signed: String,
    payload: Vec<u8>,
    signature: Vec<u8>,
}

impl Parts {
    fn of(file: &[u8]) -> Result<Self> {
        let parts = text::Token::read(file).and_then(|token| {
            let [header, payload, signature] = &token.parts[..] else { return None };
            Some(Self {
                signed: format!("{header}.{payload}"),
                payload: text::Token::decode(payload)?,
                signature: text::Token::decode(signature)?,
                header: token.header,
            })
        });
        parts.ok_or_else(|| match FileType::of(file, &[]) {
            other if other.is_handled_elsewhere() => {
                other.instead_of("a signed token", ErrorKind::Unsupported)
            }
            _ => bad(
                "this is not a compact JWS, which has three parts in base64url with dots between \
                 them",
                "copy the whole token again",
            ),
        })
    }
}

/// Checks `token` against the key that its `kid` names. With `any_key`, a token that names none may be
/// from any of `keys`; otherwise there must then be only one.
///
/// # Errors
///
/// - [`ErrorKind::BadSignature`] if the token is malformed, is not signed by the key that it names,
///   names no key that was given, has a `crit` header, or has an algorithm that is not allowed.
/// - [`ErrorKind::AmbiguousKey`] if several keys could be meant, and `any_key` is false.
/// - [`ErrorKind::Unsupported`] if `token` is another kind of file.
pub fn verify(keys: &[Key], token: &[u8], any_key: bool) -> Result<Token> {
    let Parts { header, signed, payload, signature } = Parts::of(token)?;
    let algorithm = header["alg"].as_str().unwrap_or_default();
    let options = options_of(algorithm).ok_or_else(|| {
        bad(
            format!(
                "the token's algorithm is {}, and only RS256 to PS512 are accepted",
                text::quoted(algorithm)
            ),
            "do not trust this token",
        )
    })?;
    if header.get("crit").is_some() {
        return Err(bad(
            "the token has a `crit` header, whose extensions rsakit does not know",
            "do not trust this token",
        ));
    }
    let allowed = usable_keys(keys, header["kid"].as_str(), algorithm, any_key)?;
    let public_keys: Vec<_> = allowed.iter().map(|&index| keys[index].public.clone()).collect();
    // Replace any advice to change the parameters: a token states its own, so the user cannot.
    let (index, _) = verify_any_raw(&public_keys, signed.as_bytes(), &signature, &options)
        .map_err(|error| match error.advice() {
            Some(Advice::Text(_)) => error,
            _ => error.with_hint(format!(
                "the token says {algorithm}, but was not signed that way; do not trust it"
            )),
        })?;
    let signer = allowed[index];
    Ok(Token { payload, algorithm: algorithm.into(), signer })
}

/// The indices of the keys that may verify a token with this `kid` and `alg`. There is at least one.
fn usable_keys(
    keys: &[Key],
    id: Option<&str>,
    algorithm: &str,
    any_key: bool,
) -> Result<Vec<usize>> {
    let is_named =
        |key: &Key| id.is_some_and(|id| key.ids.iter().chain(&key.aliases).any(|name| name == id));
    let has_named = keys.iter().any(is_named);
    let is_meant =
        |key: &Key| if has_named { is_named(key) } else { id.is_none() || key.ids.is_empty() };
    let meant: Vec<_> = (0..keys.len()).filter(|&index| is_meant(&keys[index])).collect();
    if meant.is_empty() {
        let known: Vec<_> =
            keys.iter().flat_map(|key| &key.ids).take(12).map(|id| text::quoted(id)).collect();
        let reason = format!(
            "the token names the key {}, but the keys given are {}",
            text::quoted(id.unwrap_or_default()),
            known.join(", ")
        );
        return Err(bad(reason, "the issuer may have changed its keys; fetch its key set again"));
    }
    if meant.len() > 1 && !has_named && !any_key {
        return Err(ErrorKind::AmbiguousKey
            .because(format!("the token does not say which of the {} keys it means", meant.len()))
            .with_hint(Advice::SelectKey.or(Advice::AcceptAnySigner)));
    }
    let allows = |&index: &usize| {
        keys[index].algorithms.is_empty()
            || keys[index].algorithms.iter().any(|allowed| allowed == algorithm)
    };
    let allowed: Vec<_> = meant.iter().copied().filter(allows).collect();
    if allowed.is_empty() {
        let reason = format!(
            "the token's algorithm is {algorithm}, but its key is for {}",
            text::quoted(&keys[meant[0]].algorithms[0])
        );
        return Err(bad(reason, "do not trust this token"));
    }
    Ok(allowed)
}

/// The parameters that an `alg` stands for: RFC 7518, 3.3 and 3.5.
fn options_of(algorithm: &str) -> Option<VerifyOptions> {
    let (family, bits) = algorithm.split_at_checked(2)?;
    let hash = match bits {
        "256" => Hash::Sha256,
        "384" => Hash::Sha384,
        "512" => Hash::Sha512,
        _ => return None,
    };
    let with_hash = VerifyOptions { hash: Some(hash), ..Default::default() };
    match family {
        "RS" => Some(VerifyOptions { scheme: Some(Scheme::Pkcs1), ..with_hash }),
        "PS" => Some(VerifyOptions {
            scheme: Some(Scheme::Pss),
            mgf1_hash: Some(hash),
            salt_length: Some(hash.length()),
            ..with_hash
        }),
        _ => None,
    }
}
