use super::key_flags::KeyChoice;
use crate::commands::numbers::OutputOptions;
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::output::make_stdout_private;
use rsakit::internal::keyfile::{Format, WriteOptions};
use rsakit::internal::math::Answer;
use std::path::{Path, PathBuf};

/// Work out a whole key from its primes, from n and d, or at random
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit lab key --p 61 --q 53 --e 17 --steps")]
pub struct Key {
    #[command(flatten)]
    choice: KeyChoice,
    /// Also write it as a key file
    #[arg(short, long, value_name = "KEYFILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    options: OutputOptions,
}

impl Key {
    pub fn run(self, context: &Context) -> Outcome {
        let given = self.choice.flags.given(context, &self.options.reader)?;
        if self.choice.flags.key.is_some() && given.d.is_some() {
            make_stdout_private()?;
        }
        let reminder = match (&self.choice.seed, self.choice.bits) {
            (Some(_), _) => {
                Some("this key is for teaching only: anyone with the seed can make it again")
            }
            (_, Some(_)) => Some("this key is for teaching only; `rsakit keygen` makes real ones"),
            _ => None,
        };
        self.options.show(context, |deadline, observer| {
            let key = self.choice.key(&given, deadline, observer)?;
            observer.check_warnings()?;
            save(context, &key, self.output.as_deref())?;
            if let Some(reminder) = reminder {
                observer.detail("note", reminder);
            }
            Ok(Answer::fields(key.fields()))
        })?;
        if let Some(reminder) = reminder {
            context.note("teaching-key", reminder);
        }
        Ok(())
    }
}

pub fn save(context: &Context, key: &rsakit::internal::lab::Key, path: Option<&Path>) -> Outcome {
    let Some(path) = path else { return Ok(()) };
    if context.has_read_protected_key.get() {
        return Err(Failure::new(
            "the key was protected by a passphrase, and `-o` would write it without one",
            "write a copy with `rsakit key convert`",
        ));
    }
    let key = key.to_private_key()?;
    context.save_key(key.public_key(), Some(&key), &WriteOptions::new(Format::Pkcs8), path)
}
