//! The claims that say when a JWT is valid, and for whom (RFC 7519, 4.1).

use crate::cert::Time;
use crate::diagnostic::{Advice, Setting};
use crate::{Error, ErrorKind, Result, text};
use serde_json::Value;

/// By so many seconds the issuer's clock may differ from ours.
const LEEWAY: f64 = 60.0;

/// What a token's claims must agree with.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Expected {
    /// The moment at which the token must be valid. The default is now.
    pub at: Option<Time>,
    /// A value that `aud` must hold. With none, a token that has `aud` is refused.
    pub audience: Option<String>,
    /// The value that `iss` must have. With none, any issuer is accepted.
    pub issuer: Option<String>,
}

impl Expected {
    /// Checks a payload whose signature is good. One that is not a JSON object makes no claims.
    pub(super) fn check(&self, payload: &[u8]) -> Result<()> {
        let claims = claims_in(payload)?;
        self.check_dates(&claims)?;
        self.check_audience(claims.get("aud"))?;
        self.check_issuer(claims.get("iss"))
    }

    fn check_dates(&self, claims: &Value) -> Result<()> {
        let now = self.at.unwrap_or_else(Time::now).unix_seconds() as f64;
        let expiry = seconds_in(claims, "exp")?;
        let start = seconds_in(claims, "nbf")?;
        let or_another_day = |advice: &str| {
            Advice::text(format!("{advice}; it can also be checked as of another day"))
                .and(Advice::set(Setting::AT, "DATE"))
        };
        if let Some(expiry) = expiry.filter(|&expiry| now >= expiry + LEEWAY) {
            let reason = format!("the token expired on {}", in_words(expiry));
            return Err(bad_claim(reason, or_another_day("ask for a new token")));
        }
        if let Some(start) = start.filter(|&start| now < start - LEEWAY) {
            let reason = format!("the token is not valid before {}", in_words(start));
            return Err(bad_claim(reason, or_another_day("check the clock")));
        }
        Ok(())
    }

    fn check_audience(&self, claim: Option<&Value>) -> Result<()> {
        let Some(claim) = claim else {
            return self.audience.as_deref().map_or(Ok(()), |wanted| Err(missing("aud", wanted)));
        };
        let entries = claim.as_array().map_or(std::slice::from_ref(claim), Vec::as_slice);
        let Some(audiences) = entries.iter().map(Value::as_str).collect::<Option<Vec<_>>>() else {
            return Err(malformed("the token's `aud` is neither text nor a list of texts"));
        };
        let names: Vec<_> = audiences.iter().take(8).map(|name| text::quoted(name)).collect();
        let names =
            if names.is_empty() { "an empty list of audiences".into() } else { names.join(", ") };
        match self.audience.as_deref() {
            Some(wanted) if audiences.contains(&wanted) => Ok(()),
            Some(wanted) => Err(bad_claim(
                format!("the token is for {names}, and not for {}", text::quoted(wanted)),
                "do not accept a token that was made for somebody else",
            )),
            None => Err(bad_claim(
                format!("the token is for {names}, and no audience was given"),
                Advice::text("say who you are").and(
                    Advice::give(&[Setting::AUDIENCE])
                        .or(Advice::Override(Setting::SIGNATURE_ONLY)),
                ),
            )),
        }
    }

    fn check_issuer(&self, claim: Option<&Value>) -> Result<()> {
        let Some(wanted) = self.issuer.as_deref() else { return Ok(()) };
        match claim.ok_or_else(|| missing("iss", wanted))?.as_str() {
            Some(issuer) if issuer == wanted => Ok(()),
            Some(issuer) => Err(bad_claim(
                format!(
                    "the token's issuer is {}, and not {}",
                    text::quoted(issuer),
                    text::quoted(wanted)
                ),
                "do not accept a token from another issuer",
            )),
            None => Err(malformed("the token's `iss` is not text")),
        }
    }
}

/// The claims are read in whichever character set they have, so that none escapes the checks.
fn claims_in(payload: &[u8]) -> Result<Value> {
    let text = text::decode(payload);
    let seems_to_have_claims = text.trim_start().starts_with('{')
        && ["\"exp\"", "\"nbf\"", "\"aud\""].iter().any(|name| text.contains(name));
    match serde_json::from_str(&text) {
        Ok(claims) => Ok(claims),
        Err(_) if seems_to_have_claims => {
            Err(malformed("the token's claims cannot be checked, because they are not valid JSON"))
        }
        Err(_) => Ok(Value::Null),
    }
}

/// A date, in seconds since 1970. It may have a fraction.
fn seconds_in(claims: &Value, name: &str) -> Result<Option<f64>> {
    let not_a_number = || malformed(format!("the token's `{name}` is not a number of seconds"));
    claims.get(name).map(|claim| claim.as_f64().ok_or_else(not_a_number)).transpose()
}

pub(super) fn in_words(seconds: f64) -> String {
    let time = Time::from_unix_seconds(seconds as i64);
    let is_in_calendar = time.unix_seconds() == seconds as i64;
    if is_in_calendar { time.to_string() } else { format!("second {seconds:e} after 1970") }
}

fn bad_claim(reason: impl Into<String>, advice: impl Into<Advice>) -> Error {
    ErrorKind::BadClaim.because(reason).with_hint(advice)
}

fn missing(name: &str, wanted: &str) -> Error {
    bad_claim(
        format!("the token has no `{name}`, but {} was asked for", text::quoted(wanted)),
        "do not accept this token, unless its issuer never sets that claim",
    )
}

fn malformed(reason: impl Into<String>) -> Error {
    let advice = Advice::text("ask its issuer for a well-formed token");
    bad_claim(reason, advice.or(Advice::Override(Setting::SIGNATURE_ONLY)))
}
