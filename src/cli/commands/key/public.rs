use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::is_dash;
use crate::io::output::Content;
use crate::io::values::key_format;
use rsakit::internal::keyfile::{self, Format, WriteOptions};
use rsakit::internal::keyring::Job;
use std::path::PathBuf;

/// Write the public half of a key, or a set of public keys
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  rsakit key public alice.pem --format openssh
  rsakit key public alice.pem bob.pem --format jwks -o jwks.json")]
pub struct Public {
    /// A key or certificate in any format; for jwks, any number of files and folders
    #[arg(default_value = "-", value_name = "KEY")]
    keys: Vec<PathBuf>,
    /// The format to write
    #[arg(long, default_value = "spki", value_parser = key_format(&WriteOptions::PUBLIC_FORMATS))]
    format: Format,
    /// Write binary DER, not PEM
    #[arg(long)]
    der: bool,
    /// Write the DER as one line of base64, with no header
    #[arg(long, conflicts_with = "der")]
    one_line: bool,
    /// The comment of an OpenSSH key, or the ID of a JWK [default: the key's own]
    #[arg(long, value_name = "TEXT")]
    comment: Option<String>,
    /// Where to write it
    #[arg(short, long, default_value = "-", value_name = "OUT")]
    output: PathBuf,
}

impl Public {
    pub fn run(self, context: &Context) -> Outcome {
        if self.format == Format::JwkSet {
            return self.write_set(context);
        }
        let path = match &self.keys[..] {
            [path] if is_dash(path) || !path.is_dir() => path,
            [folder] => {
                return Err(Failure::new(
                    format!("{} is a folder, and {} holds one key", folder.display(), self.format),
                    "name one file in it, or use `--format jwks` for a set of all its keys",
                ));
            }
            paths => {
                return Err(Failure::new(
                    format!("{} files were given, and {} holds one key", paths.len(), self.format),
                    "use `--format jwks` for a set of keys, or `-o OUT` to name the output",
                ));
            }
        };
        let key = context.key_in(&mut context.key_file(path)?, Job::Public)?;
        let form = self.with_flags(context, WriteOptions::keeping(&key, self.format))?;
        context.save_key(&key.public, None, &form, &self.output)
    }

    fn with_flags(&self, context: &Context, mut form: WriteOptions) -> Outcome<WriteOptions> {
        form.der = self.der;
        form.one_line = self.one_line;
        context.set_comment(self.comment.as_deref(), &mut form)?;
        Ok(form)
    }

    fn write_set(&self, context: &Context) -> Outcome {
        let form = self.with_flags(context, WriteOptions::new(self.format))?;
        form.check_for_public()?;
        let keys = context.keys(&self.keys, Job::Publish)?;
        let destination = context.destination(&self.output, Content::key(&form, false))?;
        for key in &keys {
            context.warn_of_lost_restriction(&key.public, &form)?;
        }
        let set = keyfile::write_key_set(&keys, self.comment.as_deref())?;
        destination.write(&context.print_diagnostics(set)?)
    }
}
