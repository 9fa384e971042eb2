use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::name_of;
use crate::io::passphrase::NewPassphrase;
use rsakit::internal::keyring::{Job, Keyring};
use std::path::PathBuf;

/// Set, change or remove a key's passphrase, in place
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit key passphrase alice.pem --new-passphrase")]
pub struct Passphrase {
    /// A file with a private key; its format and its other content do not change
    key: PathBuf,
    #[command(flatten)]
    protection: NewPassphrase,
}

impl Passphrase {
    pub fn run(self, context: &Context) -> Outcome {
        if !self.protection.is_decided() {
            return Err(Failure::new(
                "a new passphrase must be given, or explicitly turned off",
                NewPassphrase::FLAGS,
            ));
        }
        let destination = context.in_place(&self.key, self.protection.is_wanted())?;
        let name = name_of(&self.key);
        let original = context.read_small(&self.key, "key")?;
        let mut file = Keyring::of_file(&name, &original)?;
        context.apply_select(&mut file);
        // Ask for the old passphrase before the new one. The diagnostics are dropped here, since
        // `with_passphrase` gives them again.
        context.unlock_and(&mut file, Job::Private, |keyring| {
            let mut selection = keyring.key_for(Job::Private)?;
            selection.diagnostics.clear();
            Ok(selection)
        })?;
        let passphrase = self.protection.get(context)?;
        let rewritten =
            context.print_diagnostics(file.with_passphrase(&original, passphrase.as_ref())?)?;
        destination.write(&rewritten)?;
        context.note(
            "written",
            format!(
                "{name}: the key is now {}",
                if passphrase.is_some() { "protected" } else { "unprotected" }
            ),
        );
        Ok(())
    }
}
