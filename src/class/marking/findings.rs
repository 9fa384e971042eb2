//! What the files of one student show, task by task.

use super::slips::{Copied, Mark};
use crate::class::set::course::Task;
use crate::{Hash, PublicKey};
use std::collections::HashMap;

pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// The mark for one task, and the file that it rests on.
#[derive(Clone)]
pub struct Finding {
    pub mark: Mark,
    pub comment: String,
    pub copied: Option<Copied>,
    pub file_name: String,
    /// The SHA-256 digest of the file, by which copies are found.
    pub digest: Vec<u8>,
}

impl Finding {
    /// The same file, marked as the work of `owner`. `slip` is as in [`Copied`].
    pub fn copied(self, slip: &'static str, owner: &str) -> Self {
        let copied = Copied { slip, owner: owner.into() };
        Self { mark: Mark::Wrong, comment: copied.comment(), copied: Some(copied), ..self }
    }
}

impl File {
    pub fn finding(&self, mark: Mark, comment: impl Into<String>) -> Finding {
        Finding {
            mark,
            comment: comment.into(),
            copied: None,
            file_name: self.name.clone(),
            digest: Hash::Sha256.of(&[&self.bytes]),
        }
    }
}

/// What one student's files show. A task with no finding had no file.
#[derive(Default)]
pub struct Findings {
    /// Whether it is sound is decided later, for the whole class at once.
    pub key: Option<PublicKey>,
    pub by_task: HashMap<Task, Finding>,
    /// Files that may have been meant for any task, but cannot be used.
    pub problems: Vec<String>,
    /// Files that have nothing to do with RSA, such as a report.
    pub unrecognised: Vec<String>,
}

impl Findings {
    /// Of several files for one task, the best counts.
    pub fn add(&mut self, task: Task, finding: Finding) {
        if self.by_task.get(&task).is_none_or(|earlier| finding.mark.rank() > earlier.mark.rank()) {
            self.by_task.insert(task, finding);
        }
    }
}
