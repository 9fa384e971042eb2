use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::as_argument;
use crate::io::output::{Content, Destination, commit_together};
use crate::io::passphrase::NewPassphrase;
use crate::io::report::print;
use crate::io::values::{exponent, one_of};
use crate::system::platform;
use crate::system::terminal::escaped;
use rsakit::internal::keyfile::{self, Format, Passphrase, WriteOptions};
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
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    protection: NewPassphrase,
}

/// Where one key pair will be written.
struct KeyPairFiles {
    private: Destination,
    public: Destination,
    private_path: PathBuf,
    public_path: PathBuf,
}

impl Keygen {
    pub fn run(self, context: &Context) -> Outcome {
        self.names.iter().try_for_each(|name| self.refuse_if_like_option(name))?;
        let mut options = keygen::Options::default();
        options.bits = self.bits;
        options.exponent = self.exponent;
        options.insecure = context.insecure();
        for warning in options.warnings() {
            context.print_diagnostic(warning)?;
        }
        let mut private_form = WriteOptions::new(self.format);
        private_form.der = self.der;
        context.set_comment(self.comment.as_deref(), &mut private_form)?;
        private_form.passphrase = self.passphrase(context)?;
        private_form.check_for_private()?;
        let mut public_form = private_form.clone();
        if matches!(self.format, Format::Pkcs8 | Format::Pkcs1) {
            public_form.format = Format::Spki;
        }

        // Every name is checked before any key is made.
        let mut pairs = Vec::new();
        for name in &self.names {
            let [private_path, public_path] = self.paths(name)?;
            pairs.push(KeyPairFiles {
                private: context.destination(&private_path, Content::key(&private_form, true))?,
                public: context.destination(&public_path, Content::key(&public_form, false))?,
                private_path,
                public_path,
            });
        }
        for KeyPairFiles { private, public, private_path, public_path } in pairs {
            let private = private.open()?;
            let public = public.open()?;
            let key =
                context.with_spinner("searching for primes", || keygen::generate_with(&options))?;
            // The public key goes first, so that an old private key is the last thing to be touched.
            commit_together(vec![
                public.filled(&keyfile::write_public(key.public_key(), &public_form)?)?,
                private.filled(&keyfile::write_private(&key, &private_form)?)?,
            ])?;
            let file = private_path.to_string_lossy();
            context.report_key(key.public_key(), Some(&file), self.comment.as_deref());
            context.report_output(None, &private_path);
            context.report_output(None, &public_path);
            if !context.is_quiet && !self.json {
                let private_name = escaped(private_path.display());
                let public_name = escaped(public_path.display());
                let bits = self.bits;
                print(format!("{private_name}: {bits}-bit private key; keep it secret"))?;
                print(format!("{public_name}: public key {}", key.public_key().fingerprint()))?;
            }
        }
        Ok(())
    }

    /// There is no key to open here, so a passphrase for opening one can only be meant for the new key.
    fn passphrase(&self, context: &Context) -> Outcome<Option<Passphrase>> {
        match context.passphrase_source.mark_used() {
            None => self.protection.get(context),
            Some(source) if self.protection.is_decided() => {
                let flag = format!("`--passphrase-{}`", source.suffix());
                Err(Failure::new(
                    format!(
                        "{flag} would protect nothing: there is no key to open, and another \
                         option says how to protect the new one"
                    ),
                    format!("leave out either {flag} or the other option"),
                ))
            }
            Some(source) => context.stored(source).map(Some),
        }
    }

    fn refuse_if_like_option(&self, name: &Path) -> Outcome {
        let Some(flag) = self.flag_meant_by(name) else { return Ok(()) };
        // A name is taken as it is once it has the private file's extension, or a folder.
        let [private_path, _] = self.paths(name)?;
        let plain_name =
            if private_path == name { Path::new(".").join(name) } else { private_path };
        Err(Failure::new(
            format!("{} may be the name of a key pair, or may mean `{flag}`", name.display()),
            format!(
                "for the option, write `{flag}`; for the name, write `{}`",
                as_argument(&plain_name)
            ),
        ))
    }

    /// The flag that the user may have meant, if `name` looks like the value of one (`4096`), or
    /// has the extension of another format (`key.der`).
    fn flag_meant_by(&self, name: &Path) -> Option<String> {
        // Several numbers are more likely a list of ids, unless one is a usual size.
        let has_one_number = self.names.iter().filter_map(|name| size_in(name)).count() == 1;
        let may_be_size =
            |bits: &usize| bits.is_multiple_of(256) || (has_one_number && self.names.len() > 1);
        if let Some(bits) = size_in(name).filter(may_be_size) {
            return Some(format!("--bits {bits}"));
        }
        let word = name.to_str()?.to_lowercase();
        // An OpenSSH key is written under exactly the name given, which then gets its own warning.
        let extension = Path::new(&word).extension().filter(|_| self.format != Format::OpenSsh);
        match (word.as_str(), extension.and_then(|ending| ending.to_str())) {
            ("65537" | "0x10001", _) => Some("--exponent 65537".into()),
            ("pkcs8" | "pkcs1" | "openssh" | "jwk", _) => Some(format!("--format {word}")),
            ("der", _) | (_, Some("der")) if !self.der => Some("--der".into()),
            (_, Some("jwk")) if self.format != Format::Jwk => Some("--format jwk".into()),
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

/// The size of a key, if `name` could be one: `4096`, `4096-bit`, `bits=4096` or OpenSSL's `rsa:4096`.
fn size_in(name: &Path) -> Option<usize> {
    let word = name.to_str()?.to_lowercase();
    let digits = word.trim_start_matches("rsa:").trim_start_matches("bits=");
    let digits = digits.trim_end_matches("bits").trim_end_matches("bit").trim_end_matches('-');
    digits.parse().ok().filter(|bits| (512..=16_384).contains(bits))
}
