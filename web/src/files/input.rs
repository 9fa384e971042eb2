//! The limits on the user's files, and which field an error about one belongs to.

use crate::advice;
use crate::problem::{At, Outcome, Problem};
use crate::request::Request;
use crate::worker::Input;
use rsakit::ErrorKind;
use rsakit::internal::keyfile;
use std::io::Read;
use zeroize::Zeroizing;

/// There is a limit because the browser keeps a result in memory until the user saves it.
pub const MAX_PLAINTEXT: u64 = 1_000_000_000;
/// Allows for armor, which makes the largest plaintext up to 40% longer.
pub const MAX_CIPHERTEXT: u64 = MAX_PLAINTEXT / 100 * 140;

/// The file in the field `file`, if it has at most `limit` bytes.
pub fn within(limit: u64, request: &Request) -> Outcome<Input> {
    let input = request.file("file")?;
    if input.size <= limit {
        return Ok(input);
    }
    let message = format!("the file is over this page's limit of {} MB", limit / 1_000_000);
    Err(Problem::new(message, "the `rsakit` command takes larger files")).about("file", &input.name)
}

/// The whole of a key, a certificate or a signature. `what` says which.
pub fn read_small(input: &mut Input, field: &str, what: &str) -> Outcome<Zeroizing<Vec<u8>>> {
    if input.size > keyfile::MAX_SIZE as u64 {
        let limit = keyfile::MAX_SIZE >> 20;
        let message = format!("the file is over the limit of {limit} MiB for a {what} file");
        return Err(Problem::new(message, "check that it is the right file for this field"))
            .about(field, &input.name);
    }
    let mut bytes = Zeroizing::new(vec![0; input.size as usize]);
    let unreadable =
        |cause| Problem::new(format!("cannot be read: {cause}"), "remove it, and choose it again");
    input.read_exact(&mut bytes).map_err(unreadable).about(field, &input.name)?;
    Ok(bytes)
}

/// Puts an error at the field that its advice names. Any other belongs to the key, or to the
/// file called `name` in `field`.
pub fn blame<T>(
    outcome: rsakit::Result<T>,
    field: &str,
    name: &str,
    request: &Request,
) -> Outcome<T> {
    use ErrorKind::{Insecure, InvalidInput, WrongKey};
    let Err(error) = &outcome else { return Ok(outcome?) };
    let is_about_key = matches!(error.kind(), WrongKey | InvalidInput | Insecure);
    let advised = error.advice().and_then(|advice| advice::field_to_change(advice, request));
    outcome.about(advised.unwrap_or(if is_about_key { "key" } else { field }), name)
}
