//! The jobs of the Lab view: textbook RSA.

mod attack;
mod key;
mod letters;
mod recover;
mod textbook;

pub const JOBS: &[(&str, crate::Handler)] = &[
    ("lab key", key::review),
    ("lab draw", key::draw),
    ("lab encrypt", textbook::encrypt),
    ("lab decrypt", textbook::decrypt),
    ("lab sign", textbook::sign),
    ("lab verify", textbook::verify),
    ("lab recover", recover::recover),
    ("lab attack", attack::run),
];
