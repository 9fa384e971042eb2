//! Finding a private key in a text that lists its numbers.

use super::build::decimal;
use crate::PrivateKey;
use crate::secret::{Nat, Public};
use crate::text::{self, Text};

/// No secret of a real key has fewer digits in either base. A shorter number could match by chance.
const MIN_DIGITS: usize = 32;
/// A number of 16,384 bits has 4,933 decimal digits.
const MAX_DECIMAL_DIGITS: usize = 5000;

impl PrivateKey {
    /// Whether `listing` has one of the secret numbers: in hex, as `openssl rsa -text` prints them, or in
    /// decimal. The time taken depends on the key.
    pub(crate) fn is_listed_in_vartime(&self, listing: &str) -> bool {
        let mut hex_digits = text::with_capacity(listing.len());
        hex_digits.extend(
            listing.chars().filter(char::is_ascii_hexdigit).map(|digit| digit.to_ascii_lowercase()),
        );
        let in_hex = |number: &Nat| Text::new(text::to_hex(&number.reveal_bytes(Public::Export)));
        let decimals_in_hex: Vec<_> = listing
            .split(|c: char| !c.is_ascii_digit())
            .filter(|digits| (MIN_DIGITS..=MAX_DECIMAL_DIGITS).contains(&digits.len()))
            .map(|digits| in_hex(&decimal(digits.as_bytes())))
            .collect();
        self.secrets().into_iter().map(in_hex).any(|secret| {
            let secret = secret.trim_start_matches('0');
            let mut found = decimals_in_hex.iter().chain([&hex_digits]);
            secret.len() >= MIN_DIGITS && found.any(|digits| digits.contains(secret))
        })
    }
}
