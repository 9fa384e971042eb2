//! The settings and jobs that advice can name. Each part of the library declares its own, with the two
//! macros here.

/// Something that a user can set: a flag of the command, or a field of the page. It is known by its flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setting {
    /// Such as `--hash`.
    pub flag: &'static str,
}

/// A setting, with the value to give it if that is known.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assignment {
    /// What to set.
    pub setting: Setting,
    /// None if the value is for the user to choose, or the setting is a switch.
    pub value: Option<String>,
}

/// One of rsakit's jobs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Task {
    /// What it does, as an instruction: "make an RSA key pair".
    pub purpose: &'static str,
    /// The command that does it, with a word in capitals for each thing that the user fills in.
    pub command: &'static str,
}

impl Setting {
    /// The file that a job works on, which the command takes without a flag.
    #[doc(hidden)]
    pub const FILE: Self = Self { flag: "FILE" };

    pub(crate) fn to(self, value: impl ToString) -> Assignment {
        Assignment { setting: self, value: Some(value.to_string()) }
    }
}

/// Declares constants of [`Setting`], and a list of them called `$all`.
macro_rules! settings {
    ($all:ident: $($(#[$doc:meta])* $name:ident = $flag:literal;)*) => {
        #[doc(hidden)]
        impl $crate::diagnostic::Setting {
            $($(#[$doc])* pub const $name: Self = Self { flag: $flag };)*
            pub const $all: &[Self] = &[$(Self::$name),*];
        }
    };
}

/// Declares constants of [`Task`], and a list of them called `$all`.
macro_rules! tasks {
    ($all:ident: $($name:ident = $purpose:literal, $command:literal;)*) => {
        #[doc(hidden)]
        impl $crate::diagnostic::Task {
            $(pub const $name: Self = Self { purpose: $purpose, command: $command };)*
            pub const $all: &[Self] = &[$(Self::$name),*];
        }
    };
}

pub(crate) use {settings, tasks};

settings! {
    BASE:
    /// The key file.
    KEY = "-k";
    /// The size of a modulus.
    BITS = "--bits";
    /// The padding or the format.
    SCHEME = "--scheme";
    /// The hash function.
    HASH = "--hash";
    /// The hash function in MGF1.
    MASK_HASH = "--mgf1-hash";
    /// The length of a PSS salt.
    SALT_LENGTH = "--salt-length";
    /// The namespace of an SSH signature.
    NAMESPACE = "--namespace";
    /// A digest that stands for the message.
    DIGEST = "--digest";
    /// Printing what a signature holds, in place of checking it.
    RECOVER = "--recover";
    /// How binary output is written as text.
    ENCODING = "--encoding";
    /// Writing an age file as text.
    ARMOR = "--armor";
    /// The output file.
    OUTPUT = "-o";
    /// The label of OAEP.
    LABEL = "--label";
    /// Allowing what is refused as unsafe.
    INSECURE = "--insecure";
}

tasks! {
    BASE:
    MAKE_KEY_PAIR = "make an RSA key pair", "rsakit keygen NAME";
    MAKE_TEACHING_KEY = "make a small key for teaching", "rsakit lab key --bits 32";
    CHECK_KEY = "check the key", "rsakit key check KEY";
    SHOW_FINGERPRINT = "see a key's fingerprint", "rsakit key show KEY";
    RENEW_PASSPHRASE = "protect it again", "rsakit key passphrase FILE --new-passphrase";
    ENCRYPT = "encrypt it", "rsakit encrypt -k KEY FILE -o NEW";
    DECRYPT = "open it", "rsakit decrypt -k KEY FILE";
    SIGN = "sign it", "rsakit sign -k KEY FILE";
    VERIFY = "check it", "rsakit verify -k KEY -s FILE MESSAGE";
    RECOVER = "print what it holds", "rsakit verify -k KEY --recover -s FILE";
    RECOVER_FROM_SIGNATURE = "print what the signature holds",
        "rsakit verify -k KEY --recover -s SIGNATURE";
    ENCRYPT_TEXTBOOK = "try textbook RSA", "rsakit lab encrypt -k KEY NUMBER";
    SIGN_TEXTBOOK = "try a textbook signature", "rsakit lab sign -k KEY NUMBER";
}
