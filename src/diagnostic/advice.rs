//! What a user can do about a problem, as data. Each front end words it for its own controls.

/// The way forward from an error or a warning.
///
/// [`Advice::for_command_line`] words it for the `rsakit` command. Another front end passes its own
/// wording to [`Advice::worded`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advice {
    /// Words that need no control of any front end.
    Text(String),
    /// Pick one of several keys.
    SelectKey,
    /// Accept a signature by any of several keys.
    AcceptAnySigner,
    /// Give the passphrase of a protected key.
    GivePassphrase,
    /// Give the file as the key of a job, and not as its data.
    GiveAsKey,
    /// Give the file as the data of a job, and not as its key.
    GiveAsData,
    /// Check a signature as of another date, on which its certificate or token was valid.
    CheckAsOfDate,
    /// Raise the time limit.
    AllowMoreTime,
    /// Give an alphabet as a list of its letters, in place of a named one.
    GiveOwnAlphabet,
    /// Give all of these settings.
    Set(Vec<Assignment>),
    /// Turn on this switch, to go on in spite of a refusal.
    Override(Setting),
    /// Do without this setting.
    LeaveOut(Setting),
    /// Do another of rsakit's jobs.
    Run(Task),
    /// Decrypt only the first block of the file, to get the session key in it.
    DecryptFirstBlock {
        /// The length of the block in bytes.
        size: usize,
        /// The settings to decrypt it with.
        settings: Vec<Assignment>,
    },
    /// How an operation of `math` is called: its name, and then its arguments.
    MathUsage(String),
    /// A sentence with a command of another program in it. FILE stands for the file in question.
    OtherProgram(&'static str),
    /// Several pieces of advice that all apply.
    All(Vec<Advice>),
    /// Several ways forward, of which one is enough.
    AnyOf(Vec<Advice>),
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

/// Something that a user can set: a flag of the command, or a field of the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// The key file.
    Key,
    /// The modulus of a textbook key.
    Modulus,
    /// The public exponent of a textbook key.
    PublicExponent,
    /// The private exponent of a textbook key.
    PrivateExponent,
    /// The prime p of a textbook key.
    FirstPrime,
    /// The prime q of a textbook key.
    SecondPrime,
    /// The size of a modulus.
    Bits,
    /// The padding or the format.
    Scheme,
    /// The hash function.
    Hash,
    /// The hash function in MGF1.
    MaskHash,
    /// The length of a PSS salt.
    SaltLength,
    /// The namespace of an SSH signature.
    Namespace,
    /// A digest that stands for the message.
    Digest,
    /// Printing what a signature holds, in place of checking it.
    Recover,
    /// How binary output is written as text.
    Encoding,
    /// Writing an age file as text.
    Armor,
    /// The output file.
    Output,
    /// A message given as text.
    Text,
    /// Showing a result as text.
    AsText,
    /// The alphabet that turns letters into numbers.
    Alphabet,
    /// The number of letters in a block.
    BlockLength,
    /// The base in which letters are joined into a block.
    Radix,
    /// Reading bare digits as hexadecimal.
    Hex,
    /// The algorithm to use.
    Method,
    /// Where a factoring method gives up.
    Bound,
    /// The base in which to write a number.
    TargetBase,
    /// The number of digits to write.
    Width,
    /// Carmichael's function in place of Euler's.
    Lambda,
    /// The bases of a primality test.
    Bases,
    /// The number of random bases in a primality test.
    Rounds,
    /// Showing a long working in full.
    AllSteps,
    /// The seed of an exercise set.
    Seed,
    /// The tasks of an exercise set.
    Tasks,
    /// The weakness of a key that students are to break.
    Weakness,
    /// The certificates that are trusted.
    Root,
    /// The intermediate certificates.
    Chain,
    /// The label of OAEP.
    Label,
    /// The message that a signature is compared with.
    Message,
    /// The column that has the students' ids.
    IdColumn,
    /// The column of a gradebook that gets the scores.
    Column,
    /// The time limit.
    Seconds,
    /// Allowing what is refused as unsafe.
    Insecure,
    /// Leaving out the keys that cannot be used.
    SkipUnusable,
    /// The date as of which a certificate or a token is checked.
    At,
    /// The audience that a token must be for.
    Audience,
    /// The issuer that a token must name.
    Issuer,
    /// Checking a signature, and nothing that it claims.
    SignatureOnly,
    /// Writing a private key with no passphrase.
    NoPassphrase,
}

/// One of rsakit's jobs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "`Task::purpose` describes each")]
pub enum Task {
    MakeKeyPair,
    MakeTeachingKey,
    CheckKey,
    ShowFingerprint,
    DescribeKey,
    ExplainKeyFile,
    ShowCertificate,
    WriteProtectedCopy,
    WriteUnprotectedCopy,
    RenewPassphrase,
    Encrypt,
    Decrypt,
    DecryptOaepBlocks,
    DecryptPkcs1Blocks,
    Sign,
    Verify,
    VerifyInNamespace,
    VerifyToken,
    VerifyAttached,
    Recover,
    RecoverFromSignature,
    InspectWithKey,
    EncryptTextbook,
    SignTextbook,
    BreakKey,
    TryEveryBlock,
    Factor,
    FindGcd,
    TestPrime,
    ListUnits,
    CountUnits,
    SolveCongruence,
    DivideWithRemainder,
    DivideModulo,
    Invert,
    RaiseToPower,
}

impl Advice {
    /// This advice, and then `more`.
    pub fn and(self, more: impl Into<Self>) -> Self {
        Self::All(vec![self, more.into()])
    }

    /// This advice, or else `other`.
    pub fn or(self, other: impl Into<Self>) -> Self {
        Self::AnyOf(vec![self, other.into()])
    }

    /// The whole advice as one line. `word` is called for each part that is not plain text.
    pub fn worded(&self, word: &dyn Fn(&Self) -> String) -> String {
        let join = |parts: &[Self], separator: &str| {
            parts.iter().map(|part| part.worded(word)).collect::<Vec<_>>().join(separator)
        };
        match self {
            Self::Text(text) => text.clone(),
            Self::All(parts) => join(parts, "; "),
            Self::AnyOf(parts) => join(parts, ", or "),
            single => word(single),
        }
    }

    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    /// Give `setting` this value.
    pub(crate) fn set(setting: Setting, value: impl ToString) -> Self {
        Self::Set(vec![setting.to(value)])
    }

    /// Give all of `settings`, with values of the user's choice.
    pub(crate) fn give(settings: &[Setting]) -> Self {
        Self::Set(settings.iter().map(|&setting| Assignment { setting, value: None }).collect())
    }
}

impl Setting {
    pub(crate) fn to(self, value: impl ToString) -> Assignment {
        Assignment { setting: self, value: Some(value.to_string()) }
    }
}

impl From<&str> for Advice {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Advice {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<Task> for Advice {
    fn from(task: Task) -> Self {
        Self::Run(task)
    }
}
