//! The jobs of the Certificates view.

mod convert;
mod make;
mod revoke;
mod show;
mod verify;

use crate::advice::field_of;
use crate::files::describe::listing;
use crate::files::keys;
use crate::problem::{At, Outcome};
use crate::request::Request;
use crate::worker::Input;
use rsakit::diagnostic::Setting;
use rsakit::internal::cert::read_source;
use rsakit::internal::keyring::{Job, Keyring};

pub const JOBS: &[(&str, crate::Handler)] = &[
    ("cert show", show::show),
    ("cert make", make::make),
    ("cert issue", make::issue),
    ("cert verify", verify::verify),
    ("cert revoke", revoke::revoke),
    ("cert export", convert::export),
    ("cert convert", convert::convert),
];

/// Puts an error at the field that the library names, or else at `usual_field`.
fn placed<T>(outcome: rsakit::Result<T>, usual_field: &str, request: &Request) -> Outcome<T> {
    let field = match outcome.as_ref().err().and_then(rsakit::Error::setting) {
        Some(Setting::FILE) => Some("file"),
        setting => setting.and_then(|setting| field_of(setting, request)),
    };
    outcome.at(field.unwrap_or(usual_field))
}

/// Takes what `part` gives from a file in the field `file`, which may also be a signed message.
fn from_any_source<T>(
    input: Input,
    request: &Request,
    part: impl FnOnce(&Keyring) -> rsakit::Result<T>,
) -> Outcome<T> {
    let mut file = read_source(&input.name.clone(), input).at("file")?;
    keys::unlock(&mut file, Job::All, request)?;
    part(&file).map_err(|error| keys::at_its_field(error, "file", request))
}

/// What the file called `name` says: a heading with its `kind`, and a line for each label and value.
fn described(name: &str, kind: &str, lines: Vec<(&str, String)>) -> String {
    let lines = lines.into_iter().map(|(label, value)| format!("{label:<12} {value}"));
    listing(format!("{name}: {kind}"), lines)
}
