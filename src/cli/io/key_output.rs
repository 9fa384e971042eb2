//! Writing a key to a file, and what its user should be told first.

use super::context::{Context, Source};
use super::failure::{Failure, Outcome};
use super::output::Content;
use rsakit::diagnostic::Code;
use rsakit::internal::keyfile::{self, WriteOptions};
use rsakit::{PrivateKey, PublicKey};
use std::path::Path;

impl Context {
    /// Writes the private half if there is one, and otherwise the public half.
    pub fn save_key(
        &self,
        public: &PublicKey,
        private: Option<&PrivateKey>,
        form: &WriteOptions,
        path: &Path,
    ) -> Outcome {
        if private.is_some() && form.passphrase.is_none() {
            self.refuse_idle_passphrase()?;
        }
        let destination = self.destination(path, Content::key(form, private.is_some()))?;
        self.warn_of_lost_restriction(public, form)?;
        match private {
            Some(private) => destination.write(&keyfile::write_private(private, form)?),
            None => destination.write(&keyfile::write_public(public, form)?),
        }
    }

    /// Call this before writing a private key in the clear. A passphrase that has opened no key was
    /// probably meant to protect this one.
    pub(super) fn refuse_idle_passphrase(&self) -> Outcome {
        let Some(kind) = self.passphrase_source.if_unused().map(Source::suffix) else {
            return Ok(());
        };
        Err(Failure::new(
            format!(
                "`--passphrase-{kind}` only opens a protected key, so the private key would be \
                 written unprotected"
            ),
            format!(
                "protect a key with `--new-passphrase-{kind}`, which `rsakit key convert` takes \
                 for the formats pkcs8, openssh and ppk; or leave out `--passphrase-{kind}`"
            ),
        ))
    }

    /// Applies `--comment`, or says that the format has no room for it.
    pub fn set_comment(&self, comment: Option<&str>, form: &mut WriteOptions) -> Outcome {
        let Some(comment) = comment else { return Ok(()) };
        form.comment = comment.into();
        if !form.format.holds_comment() {
            let message = format!(
                "`--comment` had no effect: {} has no room for a comment; `--format openssh` and \
                 `--format jwk` do",
                form.format
            );
            self.warn("unused-option", message)
        } else if comment.contains(char::is_control) {
            let message = "line ends and other control characters are left out of the comment";
            self.warn("comment-changed", message)
        } else {
            Ok(())
        }
    }

    pub fn warn_of_lost_restriction(&self, key: &PublicKey, form: &WriteOptions) -> Outcome {
        form.check_restriction(key).map_or(Ok(()), |warning| self.print_diagnostic(warning))
    }

    /// For a command that only shows or builds a key, and so accepts one of any size.
    pub fn warn_of_short_key(&self, key: &PublicKey, name: &str) -> Outcome {
        match key.require_safe_size(false) {
            Ok(()) => Ok(()),
            Err(too_short) => self.warn(Code::ShortKey, format!("{name}: {too_short}")),
        }
    }
}
