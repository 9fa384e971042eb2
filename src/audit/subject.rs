//! One key under audit, with where it came from.

use crate::key::Numbers;
use crate::math::BigUint;
use std::fmt;

pub(super) struct Subject {
    /// The path of its file, or the name that the caller gave it.
    pub name: String,
    /// Its place among the keys of its file, if there are several. For a modulus, its line.
    pub position: Option<usize>,
    pub role: Role,
    /// Its comment, key ID or subject.
    pub label: Option<String>,
    pub numbers: Numbers,
    pub n: BigUint,
}

/// The kind of item that held the key.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Private,
    Public,
    Certificate,
    Request,
    /// A line of a list of moduli. The e in its numbers is only a stand-in.
    Modulus,
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        let unit = if self.role == Role::Modulus { "line" } else { "key" };
        self.position.map_or(Ok(()), |position| write!(f, " ({unit} {position})"))
    }
}
