//! Advice in the words of the command line. The page uses them too, for what it has no control.
//!
//! In a command, FILE stands for the file that the advice is about, and is filled in when it is known.

use crate::diagnostic::{Advice, Assignment, Setting};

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
            Self::GetExactText(sentence) => (*sentence).into(),
            Self::AllowMoreTime => "allow more time with `--seconds`".into(),
            Self::GiveOwnAlphabet => "give the letters of your own alphabet, in order".into(),
            Self::Set(assignments) => as_flags(assignments),
            Self::Override(setting) => {
                format!("pass `{}` {}", setting.flag, effect_of_override(*setting))
            }
            Self::LeaveOut(setting) => format!("leave out `{}`", setting.flag),
            Self::Run(task) => format!("{} with `{}`", task.purpose, with_file(task.command)),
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
        assignment.value.is_some() || assignment.setting == Setting::RECOVER
    };
    if assignments.iter().all(is_complete) {
        format!("use `{}`", flags(assignments).join(" "))
    } else {
        format!("give `{}`", flags(assignments).join("` and `"))
    }
}

fn flags(assignments: &[Assignment]) -> Vec<String> {
    let flag = |assignment: &Assignment| match &assignment.value {
        Some(value) => format!("{} {value}", assignment.setting.flag),
        None => assignment.setting.flag.to_owned(),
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

/// What happens if this switch is turned on after a refusal.
fn effect_of_override(setting: Setting) -> &'static str {
    match setting.flag {
        "--insecure" => "if you accept the risk",
        "--skip-unusable" => "to go on without the keys that cannot be used",
        "--signature-only" => "to check only the signature",
        "--no-passphrase" => "to write it unprotected",
        _ => "to go on",
    }
}
