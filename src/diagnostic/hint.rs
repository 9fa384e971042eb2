//! Advice in the words of the command line. This is the only file of the library that names a flag
//! or a command.
//!
//! In a command, FILE stands for the file that the advice is about, and is filled in when it is known.

use super::advice::{Advice, Assignment, Setting, Task};

impl Advice {
    /// The advice as a hint of the `rsakit` command.
    ///
    /// `file` is the file that it is about, already quoted for the shell. Without it, the hint says FILE.
    pub fn for_command_line(&self, file: Option<&str>) -> String {
        // Only this file's own constants are filled in, never text that came from an input.
        let with_file = |template: &'static str| {
            template.split("FILE").collect::<Vec<_>>().join(file.unwrap_or("FILE"))
        };
        self.worded(&|single| match single {
            Self::SelectKey => "pick one with `--select`: by its label, its fingerprint, or its \
                                position, as in `--select '#1'`"
                .into(),
            Self::AcceptAnySigner => "pass `--any` to accept a signature by any of the keys".into(),
            Self::GivePassphrase => {
                "give its passphrase with `--passphrase-file PATH` or `--passphrase-env VAR`".into()
            }
            Self::GiveAsKey => with_file("give it as the key, with `-k FILE`"),
            Self::GiveAsData => "the key goes after `-k`, and the file to work on goes last".into(),
            Self::CheckAsOfDate => {
                "to check the signature as of a day when it was valid, add `--at DATE`".into()
            }
            Self::AllowMoreTime => "allow more time with `--seconds`".into(),
            Self::GiveOwnAlphabet => "give the letters of your own alphabet, in order".into(),
            Self::Set(assignments) => as_flags(assignments),
            Self::Override(setting) => {
                format!("pass `{}` {}", setting.flag(), setting.effect_of_override())
            }
            Self::LeaveOut(setting) => format!("leave out `{}`", setting.flag()),
            Self::Run(task) => format!("{} with `{}`", task.purpose(), with_file(task.command())),
            Self::DecryptFirstBlock { size, settings } => {
                decrypt_first_block(*size, settings, file.unwrap_or("FILE"))
            }
            Self::MathUsage(usage) => format!("rsakit math {usage}"),
            Self::OtherProgram(sentence) => with_file(sentence),
            Self::Text(_) | Self::All(_) | Self::AnyOf(_) => single.for_command_line(file),
        })
    }
}

/// "use `--alphabet a0 --block 2`" if the values are known, and otherwise "give `--p` and `--q`".
fn as_flags(assignments: &[Assignment]) -> String {
    let is_complete = |assignment: &Assignment| {
        assignment.value.is_some() || assignment.setting == Setting::Recover
    };
    if assignments.iter().all(is_complete) {
        format!("use `{}`", flags(assignments).join(" "))
    } else {
        format!("give `{}`", flags(assignments).join("` and `"))
    }
}

fn flags(assignments: &[Assignment]) -> Vec<String> {
    let flag = |assignment: &Assignment| match &assignment.value {
        Some(value) => format!("{} {value}", assignment.setting.flag()),
        None => assignment.setting.flag().to_owned(),
    };
    assignments.iter().map(flag).collect()
}

fn decrypt_first_block(size: usize, settings: &[Assignment], file: &str) -> String {
    let decrypt = format!("rsakit decrypt -k KEY {} -o NEW", flags(settings).join(" "));
    if cfg!(windows) {
        format!(
            "to get the session key, copy the first {size} bytes of {file} to a file BLOCK, and \
             run `{decrypt} BLOCK`"
        )
    } else {
        format!("get the session key with `head -c {size} {file} | {decrypt}`")
    }
}

impl Setting {
    /// The flag of the `rsakit` command that sets it.
    pub fn flag(self) -> &'static str {
        match self {
            Self::Key => "-k",
            Self::Modulus => "--n",
            Self::PublicExponent => "--e",
            Self::PrivateExponent => "--d",
            Self::FirstPrime => "--p",
            Self::SecondPrime => "--q",
            Self::Bits => "--bits",
            Self::Scheme => "--scheme",
            Self::Hash => "--hash",
            Self::MaskHash => "--mgf1-hash",
            Self::SaltLength => "--salt-length",
            Self::Namespace => "--namespace",
            Self::Digest => "--digest",
            Self::Recover => "--recover",
            Self::Encoding => "--encoding",
            Self::Armor => "--armor",
            Self::Output => "-o",
            Self::Text => "--text",
            Self::AsText => "--as-text",
            Self::Alphabet => "--alphabet",
            Self::BlockLength => "--block",
            Self::Radix => "--radix",
            Self::Hex => "--hex",
            Self::Method => "--method",
            Self::Bound => "--bound",
            Self::TargetBase => "--to",
            Self::Width => "--width",
            Self::Lambda => "--lambda",
            Self::Bases => "--base",
            Self::Rounds => "--rounds",
            Self::AllSteps => "--all-steps",
            Self::Seconds => "--seconds",
            Self::Seed => "--seed",
            Self::Tasks => "--tasks",
            Self::Weakness => "--weakness",
            Self::Root => "--root",
            Self::Chain => "--chain",
            Self::Label => "--label",
            Self::Message => "--message",
            Self::IdColumn => "--id-column",
            Self::Column => "--column",
            Self::Insecure => "--insecure",
            Self::SkipUnusable => "--skip-unusable",
            Self::At => "--at",
            Self::Audience => "--audience",
            Self::Issuer => "--issuer",
            Self::SignatureOnly => "--signature-only",
            Self::NoPassphrase => "--no-passphrase",
        }
    }

    /// What happens if this switch is turned on after a refusal.
    pub fn effect_of_override(self) -> &'static str {
        match self {
            Self::Insecure => "if you accept the risk",
            Self::SkipUnusable => "to go on without the keys that cannot be used",
            Self::SignatureOnly => "to check only the signature",
            Self::NoPassphrase => "to write it unprotected",
            _ => "to go on",
        }
    }
}

impl Task {
    /// What the task does, as an instruction: "make an RSA key pair".
    pub fn purpose(self) -> &'static str {
        let (purpose, _) = self.purpose_and_command();
        purpose
    }

    /// The command that does it, with a word in capitals for each thing that the user fills in.
    pub fn command(self) -> &'static str {
        let (_, command) = self.purpose_and_command();
        command
    }

    #[rustfmt::skip]
    fn purpose_and_command(self) -> (&'static str, &'static str) {
        match self {
            Self::MakeKeyPair => ("make an RSA key pair", "rsakit keygen NAME"),
            Self::MakeTeachingKey => ("make a small key for teaching", "rsakit lab key --bits 32"),
            Self::CheckKey => ("check the key", "rsakit key check KEY"),
            Self::ShowFingerprint => ("see a key's fingerprint", "rsakit key show KEY"),
            Self::DescribeKey => ("describe its key", "rsakit key show FILE"),
            Self::ExplainKeyFile => ("see the reason", "rsakit key show FILE"),
            Self::ShowCertificate => ("see all that it says", "rsakit cert show FILE"),
            Self::WriteProtectedCopy => ("write a protected copy", "rsakit key convert FILE --format pkcs8 --new-passphrase -o NEW"),
            Self::WriteUnprotectedCopy => ("write an unprotected copy", "rsakit key convert FILE --format pkcs8 --no-passphrase -o NEW"),
            Self::RenewPassphrase => ("protect it again", "rsakit key passphrase FILE --new-passphrase"),
            Self::Encrypt => ("encrypt it", "rsakit encrypt -k KEY FILE -o NEW"),
            Self::Decrypt => ("open it", "rsakit decrypt -k KEY FILE"),
            Self::DecryptOaepBlocks => ("open OAEP ciphertext", "rsakit decrypt -k KEY --scheme oaep FILE"),
            Self::DecryptPkcs1Blocks => ("open PKCS#1 v1.5 ciphertext", "rsakit decrypt -k KEY --scheme pkcs1 --insecure FILE"),
            Self::Sign => ("sign it", "rsakit sign -k KEY FILE"),
            Self::Verify => ("check it", "rsakit verify -k KEY -s FILE MESSAGE"),
            Self::VerifyInNamespace => ("check it in its namespace", "rsakit verify -k KEY -s FILE --namespace NAMESPACE MESSAGE"),
            Self::VerifyToken => ("check the token", "rsakit verify -k KEY --jws FILE"),
            Self::VerifyAttached => ("check it and print its message", "rsakit verify -k KEY --attached FILE"),
            Self::Recover => ("print what it holds", "rsakit verify -k KEY --recover -s FILE"),
            Self::RecoverFromSignature => ("print what the signature holds", "rsakit verify -k KEY --recover -s SIGNATURE"),
            Self::InspectWithKey => ("look inside a signature", "rsakit inspect FILE -k KEY"),
            Self::EncryptTextbook => ("try textbook RSA", "rsakit lab encrypt -k KEY NUMBER"),
            Self::SignTextbook => ("try a textbook signature", "rsakit lab sign -k KEY NUMBER"),
            Self::BreakKey => ("attack a small public key", "rsakit lab recover --n N --e E"),
            Self::TryEveryBlock => ("try every possible block", "rsakit lab attack table --n N --e E C"),
            Self::Factor => ("factor the number", "rsakit math factor N"),
            Self::FindGcd => ("find the common factor", "rsakit math gcd A B"),
            Self::TestPrime => ("test a single number", "rsakit math isprime N"),
            Self::ListUnits => ("list the numbers that have an inverse", "rsakit math units N"),
            Self::CountUnits => ("count the units", "rsakit math totient N"),
            Self::SolveCongruence => ("list every x for which B·x ≡ A", "rsakit math solve B A N"),
            Self::DivideWithRemainder => ("find a quotient and a remainder", "rsakit math divmod A N"),
            Self::DivideModulo => ("divide modulo N", "rsakit math divide A B N"),
            Self::Invert => ("find a modular inverse", "rsakit math inverse A N"),
            Self::RaiseToPower => ("compute any power modulo N", "rsakit math pow A E N"),
        }
    }
}

/// How other programs handle the files that rsakit does not open.
pub(crate) mod other_programs {
    pub const IMPORT_PGP_KEY: &str = "`gpg --import FILE` imports it, and `gpg --export-ssh-key \
                                      ID!` then writes a public key that rsakit reads";
    pub const DECRYPT_PGP: &str = "open it with `gpg --decrypt FILE`";
    pub const VERIFY_PGP_DETACHED: &str = "check it with `gpg --verify FILE MESSAGE`";
    pub const VERIFY_PGP_ATTACHED: &str = "check it with `gpg --verify FILE`";
    pub const DECRYPT_OPENSSL_ENC: &str = "open it with `openssl enc -d -aes-256-cbc -pass file:SECRET -in FILE`, where \
                 SECRET holds the passphrase (if that came encrypted with RSA, decrypt it \
                 first); if it was made with PBKDF2, use `openssl enc -d -aes-256-cbc -pbkdf2 \
                 -in FILE`, which asks for the passphrase; the cipher and other options must \
                 be those that made it";
    pub const DECRYPT_OPENSSL_ENC_BASE64: &str = "open it with `openssl enc -d -a -aes-256-cbc -pass file:SECRET -in FILE`, \
                 where SECRET holds the passphrase (if that came encrypted with RSA, decrypt \
                 it first); if it was made with PBKDF2, use `openssl enc -d -a -aes-256-cbc \
                 -pbkdf2 -in FILE`, which asks for the passphrase; the cipher and other \
                 options must be those that made it";
    pub const DECRYPT_AGE_PASSPHRASE: &str = "open it with `age --decrypt FILE`";
    pub const DECRYPT_AGE_IDENTITY: &str = "open it with `age --decrypt -i KEY FILE`";
    pub const ENCRYPT_WITH_AGE: &str =
        "encrypt with `age`, which also takes Ed25519 and X25519 keys";
    pub const VERIFY_XML: &str = "check it with a program for XML signatures, such as xmlsec1";

    pub const LIST_KRL: &str = "list what it revokes with `ssh-keygen -Q -l -f FILE`";
    pub const LIST_CRL_PEM: &str = "list what it revokes with `openssl crl -text -noout -in FILE`";
    pub const LIST_CRL_DER: &str =
        "list what it revokes with `openssl crl -inform DER -text -noout -in FILE`";
    pub const CONVERT_KEY_STORE: &str = "convert it to PKCS#12 with `keytool -importkeystore \
                                         -srckeystore FILE -destkeystore NEW -deststoretype \
                                         pkcs12`";
    pub const CONVERT_PVK: &str = "convert it with `openssl rsa -provider legacy -provider \
                                   default -inform PVK -in FILE -out NEW`";
    pub const CONVERT_SSH_COM: &str = if cfg!(windows) {
        "load it in PuTTYgen, and choose Conversions, Export OpenSSH key"
    } else {
        "convert it with `puttygen FILE -O private-openssh -o NEW`"
    };
    pub const EXTRACT_PUBLIC_KEY: &str = "make a new pair, or extract the public key, which \
                                          rsakit can use, with \
                                          `openssl pkey -pubout -in FILE -out NEW`";
    pub const CHANGE_CIPHER: &str = "change it to AES with `openssl pkey -provider legacy \
                                     -provider default -aes256 -in FILE -out NEW`";
    pub const DECODE_BASE64: &str = if cfg!(windows) {
        "decode it first with `certutil -decode FILE NEW`"
    } else {
        "decode it first with `base64 -d FILE`"
    };
}
