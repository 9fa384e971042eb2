//! Making and checking a JWS or JWT (RFC 7515) under RS256 to PS512. The JSON form is only checked.
//!
//! The caller gives the keys. A token may say which of them it means, and nothing more: its `jwk`,
//! `jku`, `x5c` and `x5u` are ignored, and an algorithm that is not RSA is refused.

use super::header::base64url;
use crate::diagnostic::{Advice, Setting, Task};
use crate::file_type::token::MAX_SIGNATURES;
use crate::file_type::{FileType, Kind};
use crate::keyring::Selected;
use crate::signature::{self, Algorithm, SignOptions, bad, verify_any_raw};
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result, text};
use serde_json::{Map, Value};

pub use super::header::Header;
pub use super::jwt::Expected;

/// The most bytes in a payload, so that the token stays well under the size of file that is read.
pub const MAX_PAYLOAD_SIZE: usize = 1 << 19;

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

impl Key {
    /// The key with every name by which a token may pick it.
    pub fn of(key: &Selected) -> Self {
        Self {
            public: key.public.clone(),
            ids: key.ids().map(String::from).collect(),
            algorithms: key.algorithms().map(String::from).collect(),
            aliases: key.aliases.clone(),
        }
    }
}

impl From<PublicKey> for Key {
    fn from(public: PublicKey) -> Self {
        Self { public, ids: Vec::new(), algorithms: Vec::new(), aliases: Vec::new() }
    }
}

/// How to check a token.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What its claims must agree with. With None, only the signature is checked.
    pub claims: Option<Expected>,
    /// Lets a token that names no key be from any of the keys. Otherwise there must then be only one.
    pub any_key: bool,
    /// Allows a key under 2048 bits, and another algorithm than the key states.
    pub insecure: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { claims: Some(Expected::default()), any_key: false, insecure: false }
    }
}

impl Options {
    /// What is checked besides the signature, in words.
    #[doc(hidden)]
    pub fn scope(&self) -> &'static str {
        match self.claims {
            Some(_) => "its dates and its audience were checked, where it has them",
            None => "no claim was checked, such as its expiry, audience or issuer",
        }
    }
}

/// A token that has passed its checks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Token {
    /// What it says, exactly as it was signed.
    pub payload: Vec<u8>,
    /// Its `alg`.
    pub algorithm: String,
    /// The index of the key that signed it.
    pub signer: usize,
}

#[doc(hidden)]
impl Token {
    /// "good signature", by whom, and what else was checked under `options`.
    pub fn verdict(&self, signer: &Selected, options: &Options) -> String {
        format!("good signature by {}, {}; {}", signer.name(), self.algorithm, options.scope())
    }

    /// A line of untrusted text for each claim.
    pub fn lines(&self) -> Vec<String> {
        super::unverified::payload_lines(&self.payload)
    }
}

pub(crate) struct Parts {
    pub header: Value,
    unprotected: Map<String, Value>,
    /// The header and the payload as the token has them, which is what the signature covers.
    pub signed: String,
    pub payload: Vec<u8>,
    pub signature: Vec<u8>,
}

impl Parts {
    /// One for each signature. There is at least one.
    pub fn of(file: &[u8]) -> Result<Vec<Self>> {
        let tokens = crate::file_type::Token::read_all(file);
        if tokens.iter().flatten().any(|token| token.header["b64"] == false) {
            return Err(bad(
                "the token has `b64: false`, an unencoded payload (RFC 7797), which rsakit refuses",
                "ask for an ordinary token",
            ));
        }
        let decode = |token: crate::file_type::Token| {
            let [header, payload, signature] = &token.parts[..] else { return None };
            Some(Self {
                signed: format!("{header}.{payload}"),
                payload: crate::file_type::Token::decode(payload)?,
                signature: crate::file_type::Token::decode(signature)?,
                header: token.header,
                unprotected: token.unprotected,
            })
        };
        let parts: Option<Vec<_>> =
            tokens.and_then(|tokens| tokens.into_iter().map(decode).collect());
        if parts.is_none() {
            crate::wrapped::require_single_token(file)?;
        }
        parts.ok_or_else(|| match FileType::of(file, &[]) {
            other
                if other.is_handled_elsewhere()
                    || matches!(other.kind, Kind::Jwe | Kind::CmsSignature | Kind::CmsEnvelope) =>
            {
                other.instead_of("a signed token", ErrorKind::Unsupported)
            }
            _ if crate::wrapped::is_json(&text::repair(file)) => bad(
                format!(
                    "this is JSON, but not a well-formed JWS with 1 to {MAX_SIGNATURES} signatures"
                ),
                "give only the token, either as its own JSON object or in the compact form",
            )
            .unreadable(),
            _ => bad(
                "this is not a compact JWS, which has three parts in base64url with dots between \
                 them",
                "copy the whole token again, and nothing else",
            )
            .unreadable(),
        })
    }

    /// Anyone can change the unprotected header, so it must not say how the token is checked, nor
    /// repeat the protected one (RFC 7515, 7.2.1 and 10.7).
    fn check_unprotected(&self) -> Result<()> {
        let is_misplaced = |name: &&String| {
            ["alg", "crit", "b64"].contains(&name.as_str()) || self.header.get(name).is_some()
        };
        match self.unprotected.keys().find(is_misplaced) {
            Some(name) => Err(bad(
                format!(
                    "the token has {} in the header that its signature does not cover",
                    text::quoted(name)
                ),
                "ask for a token that has it only in the protected header",
            )),
            None => Ok(()),
        }
    }

    fn key_id(&self) -> Option<&str> {
        self.header.get("kid").or(self.unprotected.get("kid"))?.as_str()
    }

    /// Whether one of `keys` made the signature, for whatever content.
    pub fn is_by_one_of(&self, keys: &[PublicKey]) -> bool {
        signature::peek(keys, &self.signature).is_some()
    }
}

/// A compact JWS of `payload`. Its `kid` is `key_id`, or else the key's thumbprint (RFC 7638).
///
/// The payload is signed byte for byte. If it is a JSON object in UTF-8, the token is marked as a JWT.
///
/// # Errors
///
/// Those of [`signature::sign_with`], [`ErrorKind::InvalidInput`] if JOSE has no name for `options`, and
/// [`ErrorKind::Limit`] for a payload over [`MAX_PAYLOAD_SIZE`].
pub fn sign(
    key: &PrivateKey,
    payload: &[u8],
    key_id: Option<&str>,
    options: &SignOptions,
) -> Result<String> {
    let header = Header { key_id: key_id.map(String::from), ..Header::default() };
    sign_with(key, payload, &header, options)
}

/// As [`sign`], with more in the header.
///
/// # Errors
///
/// Those of [`sign`]. [`ErrorKind::InvalidInput`] if no certificate in `header` is for the key, or if a
/// member is set twice, or is one such as `alg` or `crit` that says how the token is checked.
pub fn sign_with(
    key: &PrivateKey,
    payload: &[u8],
    header: &Header,
    options: &SignOptions,
) -> Result<String> {
    if payload.len() > MAX_PAYLOAD_SIZE {
        return Err(ErrorKind::Limit
            .because(format!("the payload of a token is limited to {} KiB", MAX_PAYLOAD_SIZE >> 10))
            .with_hint(Task::SIGN));
    }
    let (algorithm, options) = algorithm_for(options)?;
    let is_jwt = serde_json::from_slice::<Value>(payload).is_ok_and(|json| json.is_object());
    let header = header.to_json(algorithm, key.public_key(), is_jwt)?;
    let signed = format!("{}.{}", base64url(header.to_string().as_bytes()), base64url(payload));
    Ok(format!("{signed}.{}", base64url(&signature::sign_with(key, signed.as_bytes(), &options)?)))
}

/// The `alg` that agrees with `wanted`, and `wanted` with every parameter of that `alg` filled in.
fn algorithm_for(wanted: &SignOptions) -> Result<(&'static str, SignOptions)> {
    let usual = Algorithm::new(wanted.scheme, wanted.hash.unwrap_or_default());
    let algorithm = Algorithm {
        mgf1_hash: wanted.mgf1_hash.or(usual.mgf1_hash),
        salt_length: wanted.salt_length.or(usual.salt_length),
        ..usual
    };
    let name = algorithm.jose_name().ok_or_else(|| {
        ErrorKind::InvalidInput.because("a token has no algorithm with these parameters").with_hint(
            "use PKCS#1 v1.5 or PSS with SHA-256, SHA-384 or SHA-512, and the usual salt and mask",
        )
    })?;
    let namespace = wanted.namespace.clone();
    Ok((name, SignOptions { namespace, ..algorithm.sign_options(wanted.insecure) }))
}

/// Checks `token` against the key that its `kid` names, and then its claims. By default it must be
/// valid now, and name no audience. Of several signatures in the JSON form, one must be good.
///
/// # Errors
///
/// - [`ErrorKind::BadSignature`] if the token is malformed, is not signed by the key that it names,
///   names no key that was given, has a `crit` header, or has an algorithm that is not allowed.
/// - [`ErrorKind::AmbiguousKey`] if several keys could be meant, and [`Options::any_key`] is false.
/// - [`ErrorKind::Unsupported`] if `token` is another kind of file.
/// - [`ErrorKind::Insecure`] if the signer's key has fewer than 2048 bits.
/// - [`ErrorKind::BadClaim`] if the signature is good, but a claim is malformed or does not hold.
pub fn verify(keys: &[Key], token: &[u8], options: &Options) -> Result<Token> {
    let public_keys: Vec<_> = keys.iter().map(|key| key.public.clone()).collect();
    let mut signatures = Parts::of(token)?;
    // If none is good, the error to report is that of a signature by one of the keys.
    if signatures.len() > 1 {
        signatures.sort_by_cached_key(|parts| !parts.is_by_one_of(&public_keys));
    }
    let mut first_error: Option<Error> = None;
    for parts in signatures {
        match verify_one(keys, parts, options) {
            Ok(token) => return Ok(token),
            Err(error) => first_error.get_or_insert(error),
        };
    }
    Err(first_error.unwrap_or_else(|| bad("nobody has signed this token", "do not trust it")))
}

fn verify_one(keys: &[Key], parts: Parts, options: &Options) -> Result<Token> {
    parts.check_unprotected()?;
    let Parts { header, signed, payload, signature, .. } = &parts;
    let algorithm = header["alg"].as_str().unwrap_or_default();
    let mut parameters =
        Algorithm::from_jose_name(algorithm).map(Algorithm::pinned).ok_or_else(|| {
            bad(
                format!(
                    "the token's algorithm is {}, and only RS256 to PS512 are accepted",
                    text::quoted(algorithm)
                ),
                "do not trust this token",
            )
        })?;
    parameters.insecure = options.insecure;
    if let Some(extensions) = header.get("crit") {
        return Err(bad(
            format!(
                "the token has a `crit` header with {}, which rsakit does not know",
                crate::file_type::names_in(extensions)
            ),
            "do not trust this token",
        ));
    }
    let allowed = usable_keys(keys, parts.key_id(), algorithm, options)?;
    let public_keys: Vec<_> = allowed.iter().map(|&index| keys[index].public.clone()).collect();
    // Replace any advice to change the parameters: a token states its own, so the user cannot.
    let (index, _) = verify_any_raw(&public_keys, signed.as_bytes(), signature, &parameters)
        .map_err(|error| match error.advice() {
            _ if error.kind() == ErrorKind::Insecure => error,
            _ if payload.is_empty() => bad(
                "this is a detached JWS: its payload is left out, so it cannot be checked alone",
                "put the payload between its two dots, or into its JSON as `payload`, in base64url",
            ),
            Some(Advice::Text(_)) => error,
            _ => error.with_hint(format!(
                "the token says {algorithm}, but was not signed that way; do not trust it"
            )),
        })?;
    if let Some(expected) = &options.claims {
        expected.check(payload)?;
    }
    let signer = allowed[index];
    Ok(Token { algorithm: algorithm.into(), payload: parts.payload, signer })
}

/// The indices of the keys that may verify a token with this `kid` and `alg`. There is at least one.
fn usable_keys(
    keys: &[Key],
    id: Option<&str>,
    algorithm: &str,
    options: &Options,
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
    if meant.len() > 1 && !has_named && !options.any_key {
        return Err(ErrorKind::AmbiguousKey
            .because(format!("the token does not say which of the {} keys it means", meant.len()))
            .with_hint(Advice::SelectKey.or(Advice::AcceptAnySigner)));
    }
    let allows = |&index: &usize| {
        options.insecure
            || keys[index].algorithms.is_empty()
            || keys[index].algorithms.iter().any(|allowed| allowed == algorithm)
    };
    let allowed: Vec<_> = meant.iter().copied().filter(allows).collect();
    if allowed.is_empty() {
        let reason = format!(
            "the token's algorithm is {algorithm}, but its key is for {}",
            text::quoted(&keys[meant[0]].algorithms[0])
        );
        let advice = Advice::text("do not trust this token");
        return Err(bad(reason, advice.or(Advice::Override(Setting::INSECURE))));
    }
    Ok(allowed)
}
