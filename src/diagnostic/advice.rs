//! What a user can do about a problem, as data. Each front end words it for its own controls.

use super::setting::{Assignment, Setting, Task};

/// The way forward from an error or a warning.
///
/// [`Advice::for_command_line`] words it for the `rsakit` command. Another front end passes its own
/// wording to [`Advice::worded`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advice {
    /// Words that need no control of any front end.
    Text(String),
    /// Pick one of several keys.
    SelectKey,
    /// Accept a signature by any of several keys.
    AcceptAnySigner,
    /// Give the passphrase of a protected key.
    GivePassphrase,
    /// Give the file as the key of a job, and not as its data.
    GiveAsKey,
    /// Give the file as the data of a job, and not as its key.
    GiveAsData,
    /// Check a signature as of another date, on which its certificate or token was valid.
    CheckAsOfDate,
    /// Get a signed text with its line ends as they were. The sentence says what usually changes them in a file.
    GetExactText(&'static str),
    /// Raise the time limit.
    AllowMoreTime,
    /// Give an alphabet as a list of its letters, in place of a named one.
    GiveOwnAlphabet,
    /// Give all of these settings.
    Set(Vec<Assignment>),
    /// Turn on this switch, to go on in spite of a refusal.
    Override(Setting),
    /// Do without this setting.
    LeaveOut(Setting),
    /// Do another of rsakit's jobs.
    Run(Task),
    /// Decrypt only the first block of the file, to get the session key in it.
    DecryptFirstBlock {
        /// The length of the block in bytes.
        size: usize,
        /// The settings to decrypt it with.
        settings: Vec<Assignment>,
    },
    /// How an operation of `math` is called: its name, and then its arguments.
    MathUsage(String),
    /// A sentence with a command of another program in it. FILE stands for the file in question.
    OtherProgram(&'static str),
    /// Several pieces of advice that all apply.
    All(Vec<Advice>),
    /// Several ways forward, of which one is enough.
    AnyOf(Vec<Advice>),
}

impl Advice {
    /// This advice, and then `more`.
    pub fn and(self, more: impl Into<Self>) -> Self {
        Self::All(vec![self, more.into()])
    }

    /// This advice, or else `other`.
    pub fn or(self, other: impl Into<Self>) -> Self {
        Self::AnyOf(vec![self, other.into()])
    }

    /// The whole advice as one line. `word` is called for each part that is not plain text.
    pub fn worded(&self, word: &dyn Fn(&Self) -> String) -> String {
        let join = |parts: &[Self], separator: &str| {
            parts.iter().map(|part| part.worded(word)).collect::<Vec<_>>().join(separator)
        };
        match self {
            Self::Text(text) => text.clone(),
            Self::All(parts) => join(parts, "; "),
            Self::AnyOf(parts) => join(parts, ", or "),
            single => word(single),
        }
    }

    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    /// Give `setting` this value.
    pub(crate) fn set(setting: Setting, value: impl ToString) -> Self {
        Self::Set(vec![setting.to(value)])
    }

    /// Give all of `settings`, with values of the user's choice.
    pub(crate) fn give(settings: &[Setting]) -> Self {
        Self::Set(settings.iter().map(|&setting| Assignment { setting, value: None }).collect())
    }
}

impl From<&str> for Advice {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Advice {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<Task> for Advice {
    fn from(task: Task) -> Self {
        Self::Run(task)
    }
}
