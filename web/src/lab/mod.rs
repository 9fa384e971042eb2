//! The jobs of the Lab view: textbook RSA.

mod attack;
mod file;
mod key;
mod letters;
mod link;
mod recover;
mod textbook;

pub use attack::menu as attack_menu;

pub const JOBS: &[(&str, crate::Handler)] = &[
    ("lab key", key::review),
    ("lab draw", key::draw),
    ("lab encrypt", textbook::encrypt),
    ("lab decrypt", textbook::decrypt),
    ("lab sign", textbook::sign),
    ("lab verify", textbook::verify),
    ("lab file", file::run),
    ("lab link", link::check),
    ("lab recover", recover::recover),
    ("lab attack", attack::run),
];
