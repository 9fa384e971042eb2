use crate::io::failure::{Failure, Outcome};
use crate::io::report::print;
use crate::system::platform;
use std::io::{self, Write};
use std::path::Path;
use std::process::Command;

/// Show the main commands on a sample file, in a temporary folder
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit demo")]
pub struct Demo;

enum Action {
    Explain(&'static str),
    /// A line, and the file to append it to.
    Append(&'static str, &'static str),
    /// Arguments, and the exit code that they must give.
    Run(&'static str, i32),
}

const SCRIPT: [Action; 14] = [
    Action::Explain("Alice makes a key pair."),
    Action::Run("keygen alice", 0),
    Action::Explain("Anyone can encrypt to her public key, and only her private key decrypts."),
    Action::Append("Lab 4 is due on Friday.", "note.txt"),
    Action::Run("encrypt -k alice.pub.pem note.txt -o note.age", 0),
    Action::Run("decrypt -k alice.pem note.age", 0),
    Action::Explain("Only her private key signs, and anyone can verify with her public key."),
    Action::Run("sign -k alice.pem note.txt", 0),
    Action::Run("verify -k alice.pub.pem note.txt", 0),
    Action::Explain("Tampering is caught, so these two must fail."),
    Action::Append("Or Monday.", "note.txt"),
    Action::Run("verify -k alice.pub.pem note.txt", 1),
    Action::Append("Or Monday.", "note.age"),
    Action::Run("decrypt -k alice.pem note.age", 1),
];

impl Demo {
    pub fn run(self) -> Outcome {
        let folder =
            tempfile::tempdir().map_err(|cause| Failure::writing("a temporary folder", &cause))?;
        print("# A tour of rsakit. You can type each command yourself, in an empty folder.")?;
        SCRIPT.iter().try_for_each(|action| action.perform(folder.path()))?;
        print("\n# Every step went as it should. `rsakit --help` lists the other commands.")
    }
}

impl Action {
    fn perform(&self, folder: &Path) -> Outcome {
        match *self {
            Self::Explain(text) => print(format!("\n# {text}")),
            Self::Append(line, file) => {
                print(format!("$ echo {} >> {file}", platform::SHELL.quote(line)))?;
                let opened =
                    std::fs::File::options().create(true).append(true).open(folder.join(file));
                opened
                    .and_then(|mut log| writeln!(log, "{line}"))
                    .map_err(|cause| Failure::writing(file, &cause))
            }
            Self::Run(arguments, expected) => {
                print(format!("$ rsakit {arguments}"))?;
                let run = |program| {
                    Command::new(program).args(arguments.split(' ')).current_dir(folder).output()
                };
                let finished = std::env::current_exe().and_then(run);
                let finished = finished
                    .map_err(|cause: io::Error| Failure::reading("the rsakit program", &cause))?;
                String::from_utf8_lossy(&[finished.stdout, finished.stderr].concat())
                    .lines()
                    .try_for_each(print)?;
                if finished.status.code() != Some(expected) {
                    return Err(Failure::new(
                        format!("`rsakit {arguments}` should have given exit code {expected}"),
                        "see that command's output above",
                    ));
                }
                Ok(())
            }
        }
    }
}
