//! The marks that an answer can get.

use strum::IntoStaticStr;

/// The verdict on one answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Mark {
    /// It is the answer, or for a key any valid d.
    Right,
    /// It is not the answer.
    Wrong,
    /// Nothing was handed in.
    Missing,
    /// Its first digits are right, but a spreadsheet has rounded away the rest.
    Rounded,
    /// The set has no such student or task.
    Unknown,
    /// A person must look: the answer cannot be read for certain, or two students share a key.
    Review,
}

impl Mark {
    /// The mark's name in the CSV of marks.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Higher is better for the student.
    pub(crate) fn rank(self) -> u8 {
        match self {
            Self::Right => 4,
            Self::Rounded => 3,
            Self::Review => 2,
            Self::Wrong => 1,
            Self::Missing | Self::Unknown => 0,
        }
    }

    /// Whether the score has to wait for a person.
    pub fn needs_a_person(self) -> bool {
        matches!(self, Self::Review | Self::Rounded)
    }
}

/// The comment of the first slip that applies.
pub fn first_match(slips: &[(bool, &'static str)]) -> Option<&'static str> {
    slips.iter().find_map(|&(applies, comment)| applies.then_some(comment))
}
