//! Getting passphrases: from a file, the environment or a prompt, and never from an argument.

use crate::io::context::{Context, Source};
use crate::io::failure::{Failure, NO_TERMINAL, Outcome};
use crate::system::platform::{self, Typed};
use crate::system::terminal;
use clap::Args;
use rsakit::internal::keyfile::Passphrase;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use zeroize::Zeroizing;

#[derive(Args)]
#[group(id = "protection", multiple = false)]
pub struct NewPassphrase {
    /// Protect the private key with a passphrase, asked for on the terminal
    #[arg(long)]
    new_passphrase: bool,
    /// Protect it with the first line of this file
    #[arg(long, value_name = "FILE")]
    new_passphrase_file: Option<PathBuf>,
    /// Protect it with the value of this environment variable
    #[arg(long, value_name = "VAR")]
    new_passphrase_env: Option<OsString>,
    /// Write it unprotected, even if it was protected
    #[arg(long)]
    no_passphrase: bool,
}

impl NewPassphrase {
    pub const FLAGS: &str = "pass `--new-passphrase`, `--new-passphrase-file FILE`, \
                             `--new-passphrase-env VAR` or `--no-passphrase`";

    /// Whether the user asked for a new passphrase.
    pub fn is_wanted(&self) -> bool {
        self.new_passphrase
            || self.new_passphrase_file.is_some()
            || self.new_passphrase_env.is_some()
    }

    /// Whether the user asked for a new passphrase, or explicitly for none.
    pub fn is_decided(&self) -> bool {
        self.is_wanted() || self.no_passphrase
    }

    /// For a command whose output turns out to be a public key.
    pub fn refuse_for_public_key(&self) -> Outcome {
        match self.is_wanted() {
            true => Err(Failure::new(
                "the output is a public key, which takes no passphrase",
                "leave out the new passphrase",
            )),
            false => Ok(()),
        }
    }

    pub fn get(&self, context: &Context) -> Outcome<Option<Passphrase>> {
        if self.no_passphrase {
            // Then `--passphrase-file` was not meant to protect the key, even if it has opened none.
            context.passphrase_source.mark_used();
        }
        if !self.new_passphrase {
            let source =
                Source::of(self.new_passphrase_file.clone(), self.new_passphrase_env.clone());
            return source.map(|source| context.stored(&source)).transpose();
        }
        let flags = "use `--new-passphrase-file FILE` or `--new-passphrase-env VAR`";
        let no_terminal =
            || Failure::new("there is no terminal on which to ask for a new passphrase", flags);
        let first = context.prompt("New passphrase")?.ok_or_else(no_terminal)?.text;
        if first != context.prompt("Repeat the passphrase")?.ok_or_else(no_terminal)?.text {
            return Err(Failure::new("the two passphrases differ", "run the command again"));
        }
        Ok(Some(Passphrase::new(first.as_bytes())))
    }
}

impl Context {
    /// The passphrase for the key file `name`.
    pub fn passphrase_for(&self, name: &str, format: &str) -> Outcome<Passphrase> {
        if let Some(passphrase) = self.given_passphrase.get() {
            return Ok(passphrase.clone());
        }
        if let Some(source) = self.passphrase_source.mark_used() {
            let passphrase = self.stored(source)?;
            return Ok(self.given_passphrase.get_or_init(|| passphrase).clone());
        }
        let typed = self.prompt(&format!("Passphrase for {name}"))?.ok_or_else(|| {
            let message = format!(
                "{name}: the {format}key needs a passphrase, and there is no terminal on which to \
                 ask"
            );
            Failure::new(message, "use `--passphrase-file FILE` or `--passphrase-env VAR`")
                .with_code(NO_TERMINAL)
        })?;
        Ok(Passphrase::new(typed.text.as_bytes()))
    }

    /// Asks on the terminal, or returns None if there is none. If both stdin and stderr are
    /// redirected, as in a script, it does not wait on `/dev/tty`.
    fn prompt(&self, question: &str) -> Outcome<Option<Typed>> {
        use io::ErrorKind::{Interrupted, UnexpectedEof};
        if !io::stdin().is_terminal() && !io::stderr().is_terminal() {
            return Ok(None);
        }
        match platform::read_passphrase(&format!("{}: ", terminal::escaped(question))) {
            Ok(typed) => {
                if typed.has_ignored_keys {
                    self.warn(
                        "ignored-keys",
                        "an arrow key or a control key was pressed, and is not part of the \
                         passphrase",
                    )?;
                }
                Ok(Some(typed))
            }
            Err(cause) if matches!(cause.kind(), UnexpectedEof | Interrupted) => Err(Failure::new(
                "the prompt was cancelled, and no passphrase was given",
                "run the command again, type the passphrase, and press Enter",
            )),
            Err(cause) if platform::is_out_of_descriptors(&cause) => {
                Err(Failure::reading("the terminal", &cause))
            }
            Err(_) => Ok(None),
        }
    }

    /// Reads a passphrase from a file or an environment variable.
    pub fn stored(&self, source: &Source) -> Outcome<Passphrase> {
        let variable = match source {
            Source::File(path) => {
                return Ok(Passphrase::from_file(&self.read_small(path, "passphrase")?));
            }
            Source::Variable(name) => name,
        };
        // The name is not repeated, in case it is the passphrase itself, given by mistake.
        let unset = || {
            Failure::new(
                "the environment variable for the passphrase is not set",
                platform::SETTING_A_VARIABLE,
            )
        };
        let value =
            Zeroizing::new(std::env::var_os(variable).ok_or_else(unset)?.into_encoded_bytes());
        // A value from a file with CRLF line ends brings a CR along.
        Ok(if value.ends_with(b"\r") {
            Passphrase::from_file(&value)
        } else {
            Passphrase::new(&value[..])
        })
    }
}
