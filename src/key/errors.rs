//! The error for a private key whose numbers do not agree.

use crate::diagnostic::{Advice, Task};
use crate::{Error, ErrorKind};

pub(super) fn inconsistent(flaw: &str) -> Error {
    ErrorKind::InvalidKey
        .because(format!("the private key is inconsistent: {flaw}"))
        .with_hint(Advice::text("restore it from a backup").or(Task::CHECK_KEY))
}
