//! The members of a JWK other than its type and numbers: its ID and its stated use.

use crate::key_encoding::{JsonText, Members, WriteOptions};
use serde_json::Value;
use std::ops::{Deref, DerefMut};

/// The members that `options` give to the private or the public half of a key.
pub fn jwk_members(options: &WriteOptions, is_private: bool) -> Vec<(&'static str, Value)> {
    let mut members: Vec<_> =
        options.members.iter().map(|(name, text)| (*name, text.value())).collect();
    let id = options.one_line_comment();
    if !id.is_empty() {
        members.insert(0, ("kid", id.into()));
    }
    if !is_private {
        // The only member that is an array is `key_ops`.
        for operations in members.iter_mut().filter_map(|(_, value)| value.as_array_mut()) {
            *operations = public_operations(operations);
        }
    }
    members
}

/// The `key_ops` of a public key: the counterpart of each operation of its private key, listed once.
fn public_operations(operations: &[Value]) -> Vec<Value> {
    let mut public = Vec::new();
    for operation in operations.iter().filter_map(Value::as_str) {
        let counterpart = Value::from(match operation {
            "sign" => "verify",
            "decrypt" => "encrypt",
            "unwrapKey" => "wrapKey",
            other => other,
        });
        if !public.contains(&counterpart) {
            public.push(counterpart);
        }
    }
    public
}

impl Members {
    pub fn extend(&mut self, members: impl IntoIterator<Item = (&'static str, Value)>) {
        self.0.extend(members.into_iter().map(|(name, value)| (name, JsonText(value.to_string()))));
    }
}

impl Deref for Members {
    type Target = Vec<(&'static str, JsonText)>;
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Members {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl JsonText {
    fn value(&self) -> Value {
        // The text was written from a value, so it always parses.
        self.0.parse().unwrap_or_default()
    }
}

impl From<&str> for JsonText {
    fn from(string: &str) -> Self {
        Self(Value::from(string).to_string())
    }
}

impl PartialEq<JsonText> for Value {
    fn eq(&self, text: &JsonText) -> bool {
        *self == text.value()
    }
}
