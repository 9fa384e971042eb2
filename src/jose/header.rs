//! The header of a new token (RFC 7515, 4.1).

use crate::cert::{Certificate, chain_of};
use crate::{Encoding, Error, ErrorKind, Hash, PublicKey, Result, formats, text};
use serde_json::{Value, json};

/// The members that would change how a reader checks the token, or that cannot be text.
const RESERVED: [&str; 7] = ["alg", "crit", "b64", "enc", "zip", "jwk", "x5c"];

/// What a new token's header says besides its `alg`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Header {
    /// Its `kid`. The default is the key's thumbprint (RFC 7638).
    pub key_id: Option<String>,
    /// The key's certificate, which sets `x5t` and `x5t#S256`. Its issuers may come with it.
    pub certificates: Vec<Certificate>,
    /// More members, as names and texts. One may replace the default `kid` or `typ`.
    pub members: Vec<(String, String)>,
}

impl Header {
    pub(super) fn to_json(&self, algorithm: &str, key: &PublicKey, is_jwt: bool) -> Result<Value> {
        let mut chosen = Vec::from_iter(self.key_id.clone().map(|id| ("kid".to_string(), id)));
        if let Some(certificate) = chain_of(key, &self.certificates)?.first() {
            for (name, hash) in [("x5t", Hash::Sha1), ("x5t#S256", Hash::Sha256)] {
                chosen.push((name.into(), base64url(&hash.of(&[certificate.as_der()]))));
            }
        }
        for (name, value) in &self.members {
            // Some readers ignore the case of a name.
            let is_same = |other: &str| other.eq_ignore_ascii_case(name);
            if RESERVED.into_iter().any(is_same) {
                return Err(refusal(
                    name,
                    "cannot be set, because it tells a reader how to check the token",
                ));
            }
            if chosen.iter().any(|(other, _)| is_same(other)) {
                return Err(refusal(name, "would be set twice"));
            }
            chosen.push((name.clone(), value.clone()));
        }
        let mut header = json!({"alg": algorithm, "kid": formats::thumbprint(key)});
        if is_jwt {
            header["typ"] = "JWT".into();
        }
        for (name, value) in chosen {
            header[name] = value.into();
        }
        Ok(header)
    }
}

pub(super) fn base64url(bytes: &[u8]) -> String {
    String::from_utf8_lossy(&Encoding::Base64Url.encode_part(bytes)).into_owned()
}

fn refusal(name: &str, problem: &str) -> Error {
    ErrorKind::InvalidInput
        .because(format!("the header {} {problem}", text::quoted(name)))
        .with_hint("leave that header out")
}
