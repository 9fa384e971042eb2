use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::output::{Content, Destination, commit_together};
use crate::io::passphrase::NewPassphrase;
use crate::io::report::print;
use crate::io::values::{exponent, one_of};
use crate::system::platform;
use crate::system::terminal::escaped;
use rsakit::keyfile::{self, Format, WriteOptions};
use rsakit::keygen;
use std::path::{Path, PathBuf};

/// Generate key pairs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit keygen alice bob --bits 4096")]
pub struct Keygen {
    /// Each NAME gives NAME.pem, the private key, and NAME.pub.pem, the public key
    #[arg(required = true, value_name = "NAME")]
    names: Vec<PathBuf>,
    /// The length of the modulus, in bits
    #[arg(short, long, default_value_t = 3072)]
    bits: usize,
    /// The public exponent
    #[arg(short, long, default_value_t = 65_537, value_name = "E", value_parser = exponent)]
    exponent: u64,
    /// The private key's format; openssh writes NAME and NAME.pub, jwk NAME.jwk and NAME.pub.jwk
    #[arg(long, default_value = "pkcs8")]
    #[arg(value_parser = one_of(&[Format::Pkcs8, Format::Pkcs1, Format::OpenSsh, Format::Jwk], Format::name))]
    format: Format,
    /// Write binary NAME.der and NAME.pub.der
    #[arg(long)]
    der: bool,
    /// The comment of an OpenSSH key, or the ID of a JWK
    #[arg(long, value_name = "TEXT")]
    comment: Option<String>,
    #[command(flatten)]
    protection: NewPassphrase,
}

/// Where one key pair will be written.
struct KeyPairFiles {
    private: Destination,
    public: Destination,
    private_name: String,
    public_name: String,
}

impl Keygen {
    pub fn run(self, context: &Context) -> Outcome {
        let mut options = keygen::Options::default();
        options.bits = self.bits;
        options.exponent = self.exponent;
        options.insecure = context.insecure();
        for warning in options.warnings() {
            context.print_diagnostic(warning)?;
        }
        let mut private_form = WriteOptions::new(self.format);
        private_form.der = self.der;
        context.apply_comment(self.comment.as_deref(), &mut private_form)?;
        private_form.passphrase = self.protection.get(context)?;
        if !self.protection.is_decided() {
            private_form = protected_if_given(private_form, context)?;
        }
        private_form.check_for_private()?;
        if private_form.passphrase.is_none() {
            context.caution_if_meant_to_protect()?;
        }
        let mut public_form = private_form.clone();
        if matches!(self.format, Format::Pkcs8 | Format::Pkcs1) {
            public_form.format = Format::Spki;
        }

        // Every name is checked before any key is made.
        let mut pairs = Vec::new();
        for name in &self.names {
            let [private_path, public_path] = self.paths(name)?;
            if let Some(flag) = self.flag_meant_by(name) {
                context.warn(
                    "name-like-option",
                    format!(
                        "{} is taken as the name of a key pair; if you meant an option, write \
                         `{flag}`",
                        name.display()
                    ),
                )?;
            }
            pairs.push(KeyPairFiles {
                private: context.destination(&private_path, Content::key(&private_form, true))?,
                public: context.destination(&public_path, Content::key(&public_form, false))?,
                private_name: escaped(private_path.display()),
                public_name: escaped(public_path.display()),
            });
        }
        for KeyPairFiles { private, public, private_name, public_name } in pairs {
            let private = private.open()?;
            let public = public.open()?;
            let key =
                context.with_spinner("searching for primes", || keygen::generate_with(&options))?;
            // The public key goes first, so that an old private key is the last thing to be touched.
            commit_together(vec![
                public.filled(&keyfile::write_public(key.public_key(), &public_form)?)?,
                private.filled(&keyfile::write_private(&key, &private_form)?)?,
            ])?;
            if !context.is_quiet {
                let bits = self.bits;
                print(format!("{private_name}: {bits}-bit private key; keep it secret"))?;
                print(format!("{public_name}: public key {}", key.public_key().fingerprint()))?;
            }
        }
        Ok(())
    }

    /// The flag that the user may have meant, if `name` looks like the value of one (`4096`), or
    /// has the extension of another format (`key.der`).
    fn flag_meant_by(&self, name: &Path) -> Option<String> {
        let word = name.to_str()?.to_lowercase();
        let extension = name.extension().and_then(|ending| ending.to_str());
        match (word.parse::<usize>(), word.as_str(), extension) {
            (Ok(bits @ 512..=16_384), ..) if bits % 256 == 0 && bits != self.bits => {
                Some(format!("--bits {bits}"))
            }
            (Ok(65_537), ..) => Some("--exponent 65537".into()),
            (_, "pkcs8" | "pkcs1" | "openssh" | "jwk", _) => Some(format!("--format {word}")),
            (_, "der", _) | (.., Some("der")) if !self.der => Some("--der".into()),
            (.., Some("jwk")) if self.format != Format::Jwk => Some("--format jwk".into()),
            _ => None,
        }
    }

    /// The private and the public file. A name may already have the private file's extension.
    fn paths(&self, name: &Path) -> Outcome<[PathBuf; 2]> {
        if name.file_name().is_none_or(|last| last == "-")
            || name.to_string_lossy().ends_with(std::path::is_separator)
        {
            let message = format!("\"{}\" is not a valid name for a key pair", name.display());
            return Err(Failure::new(message, "give a name such as `alice` or `keys/alice`"));
        }
        let file_name = name.with_added_extension("pub").file_name().unwrap_or_default().to_owned();
        if platform::usable_name(file_name.clone()) != file_name {
            let message = format!("\"{}\" is a name that this system reserves", name.display());
            return Err(Failure::new(message, "give another name, such as `alice`"));
        }
        let extension = match self.format {
            Format::OpenSsh => "",
            Format::Jwk => "jwk",
            _ if self.der => "der",
            _ => "pem",
        };
        let stem = if name.extension().is_some_and(|ending| ending == extension) {
            name.with_extension("")
        } else {
            name.into()
        };
        Ok([stem.clone(), stem.with_added_extension("pub")]
            .map(|path| path.with_added_extension(extension)))
    }
}

/// There is no key to open here, so a passphrase for opening one can only be meant for the new key.
fn protected_if_given(form: WriteOptions, context: &Context) -> Outcome<WriteOptions> {
    let Some(source) = context.passphrase_source.if_unused() else { return Ok(form) };
    let mut protected = form.clone();
    protected.passphrase = Some(context.stored(source)?);
    if protected.check_for_private().is_err() {
        return Ok(form);
    }
    context.passphrase_source.mark_used();
    Ok(protected)
}
