//! Handling arguments that `clap` would misread, and printing its usage errors.

use crate::io::failure::{Failure, Outcome};
use crate::io::report::print;
use crate::system::terminal::escaped;
use clap::error::{ContextKind, ErrorKind};
use std::ffi::OsString;
use std::io::{self, Write};

/// OpenSSL's flags, and what does their job here.
const OPENSSL: [(&[&str], &str); 11] = [
    (&["out", "keyout"], "`-o FILE`"),
    (&["in", "infile"], "the file's name with no flag"),
    (&["inkey", "sign", "verify", "prverify", "pubin", "certin"], "`-k KEY`"),
    (&["sigfile"], "`-s SIGNATURE`"),
    (&["outform"], "`--der` or `--format F`"),
    (&["inform", "keyform", "noout"], "nothing: it is not needed"),
    (&["pubout"], "the command `rsakit key public`"),
    (&["passin"], "`--passphrase-file FILE` or `--passphrase-env VAR`"),
    (&["passout", "aes128", "aes256", "des3"], "`--new-passphrase`"),
    (&["sha1", "sha224", "sha256", "sha384", "sha512", "md5"], "`--hash HASH`"),
    (&["base64"], "`--encoding base64` or `--armor`"),
];

/// Refuses a long flag with one dash, in OpenSSL's style. `clap` would read `-out` as `-o ut`, and
/// `-key` as `-k ey`.
pub fn refuse_single_dashes(arguments: &[OsString], definition: fn() -> clap::Command) -> Outcome {
    let arguments: Vec<_> = arguments
        .iter()
        .map(|argument| argument.to_string_lossy())
        .take_while(|argument| argument != "--")
        .collect();
    for pair in arguments.windows(2).filter(|pair| pair[0] != "--text") {
        let word = pair[1].strip_prefix('-').filter(|word| {
            word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
        });
        let Some(word) = word.filter(|word| word.starts_with(char::is_alphabetic)) else {
            continue;
        };
        let ours = match OPENSSL.iter().find(|(theirs, _)| theirs.contains(&word)) {
            Some((_, ours)) => ours.to_string(),
            None if has_long_flag(&definition(), word) => format!("`--{word}`"),
            None => continue,
        };
        return Err(Failure::new(
            format!("`-{word}` is how OpenSSL spells a flag, but rsakit does not accept it"),
            format!("write {ours}"),
        ));
    }
    Ok(())
}

pub fn has_long_flag(command: &clap::Command, name: &str) -> bool {
    command.get_arguments().any(|argument| argument.get_long() == Some(name))
        || command.get_subcommands().any(|subcommand| has_long_flag(subcommand, name))
}

/// `clap` would read a number such as -0x1F or -2^3 as flags. So in `math` and `lab`, its hyphen is
/// replaced by the Unicode minus sign, which the number parser also accepts.
pub fn with_negatives_marked(arguments: &[OsString]) -> Vec<OsString> {
    const COMMANDS: [&str; 12] = [
        "math", "lab", "keygen", "key", "encrypt", "decrypt", "rewrap", "sign", "verify", "speed",
        "inspect", "cert",
    ];
    let mut marked = Vec::<OsString>::new();
    let mut takes_numbers = None;
    for argument in arguments {
        let follows_text_flag = marked.last().is_some_and(|previous| {
            ["--text", "--seed", "-o", "-k"].iter().any(|flag| previous == flag)
        });
        let starts_number =
            |rest: &&str| rest.starts_with(|c: char| c.is_ascii_hexdigit() || c == '(');
        let number =
            argument.to_str().and_then(|argument| argument.strip_prefix('-')).filter(starts_number);
        let number = number
            .filter(|_| takes_numbers == Some(true) && !follows_text_flag)
            .map(|rest| format!("−{rest}").into());
        // The first word that can be a command is the command.
        if COMMANDS.iter().any(|command| argument == command) {
            takes_numbers.get_or_insert(argument == "math" || argument == "lab");
        }
        marked.push(number.unwrap_or(argument.clone()));
    }
    marked
}

/// Prints help, or a usage error. `clap` quotes arguments as they are, so its text is escaped here.
pub fn usage(error: &clap::Error, arguments: &[OsString]) -> Outcome {
    let text = error.render().to_string();
    if !error.use_stderr() {
        return print(text.trim_end());
    }
    // A PEM key begins with dashes, so one given in place of a file name ends up here.
    if text.contains("PRIVATE KEY") {
        return Err(Failure::key_as_argument());
    }
    let has_word = |wanted: &str| arguments.iter().any(|word| word == wanted);
    let unknown = error
        .get(ContextKind::InvalidArg)
        .filter(|_| error.kind() == ErrorKind::UnknownArgument)
        .map(ToString::to_string);
    let asks_for_steps = matches!(unknown.as_deref(), Some("--steps" | "--all-steps"));
    if asks_for_steps && !has_word("lab") && !has_word("math") {
        return Err(Failure::new(
            "this command works with real keys, so it does not show its steps",
            "run it without `--steps`, and then take its result apart with `rsakit lab explain \
             FILE -k KEY`",
        ));
    }
    let is_surplus = unknown.is_some_and(|argument| !argument.starts_with('-'));
    let advice = if !is_surplus {
        ""
    } else if has_word("-k") || has_word("--key") {
        "each key needs its own `-k`, and the output `-o`; "
    } else if has_word("cert") && has_word("verify") {
        "each root needs `--root`, and each intermediate `--chain`; "
    } else {
        "an output needs `-o`; "
    };
    let lines: Vec<_> = text.lines().map(escaped).collect();
    let hint = format!("\nhint: {advice}for the options and an example, try");
    let _ = writeln!(
        io::stderr(),
        "{}",
        lines.join("\n").replace("\nFor more information, try", &hint)
    );
    let first_paragraph = text.lines().take_while(|line| !line.is_empty()).map(str::trim);
    let message = first_paragraph.collect::<Vec<_>>().join(" ");
    let hint = format!("{advice}for the options and an example, try `--help`");
    Err(Failure::new(message.trim_start_matches("error: "), hint).already_printed())
}
