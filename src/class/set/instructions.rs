//! The part of a sheet that sets the lab with real keys.

use super::course::{Exercise, Task};
use crate::key_encoding::{self, Format, WriteOptions};
use crate::working::steps::{note, subheading};
use crate::working::{Observer, Step};
use crate::{PublicKey, Result};

const STEPS: &str = include_str!("instructions.txt");
const PAGE: &str = "The rsakit page";
const TOOLS: [&str; 3] = ["The rsakit command", PAGE, "OpenSSL"];

fn steps_of(tool: &str, task: Task) -> impl Iterator<Item = &'static str> {
    let title = format!("[{tool}: {}]", task.name());
    STEPS
        .lines()
        .skip_while(move |line| *line != title)
        .skip(1)
        .take_while(|line| !line.starts_with('['))
}

/// Adds nothing unless one of `exercises` uses real keys.
pub fn ask(
    exercises: &[Exercise],
    instructor: Option<&PublicKey>,
    sheet: &mut Vec<Step>,
) -> Result<()> {
    let Some(challenge) = exercises.iter().find_map(|exercise| exercise.challenge.as_ref()) else {
        return Ok(());
    };
    let has = |task| exercises.iter().any(|exercise| exercise.task == task);
    let needs_key = has(Task::Keygen) || has(Task::SignFile);

    subheading!(sheet, "The lab with real keys: what to hand in");
    if needs_key {
        note!(
            sheet,
            "Make a key pair of 2048 bits or more, and hand in its public key. Never hand in \
             your private key."
        );
    }
    if has(Task::EncryptFile) {
        note!(
            sheet,
            "Encrypt your challenge to the instructor's key, and hand in the encrypted file."
        );
    }
    if has(Task::SignFile) {
        note!(sheet, "Sign your challenge with your private key, and hand in the signature.");
    }
    note!(
        sheet,
        "Hand in each file by itself, not in an archive. The names of the files do not matter."
    );

    if has(Task::EncryptFile) || has(Task::SignFile) {
        subheading!(sheet, "Your challenge");
        note!(
            sheet,
            "This line is yours alone. Save it as challenge.txt, with nothing else in the \
             file. On Windows, use Notepad, and do not press Enter after the line."
        );
        sheet.step(Step::Listing(challenge.clone()));
    }
    if let Some(key) = instructor.filter(|_| has(Task::EncryptFile)) {
        subheading!(sheet, "The instructor's public key");
        note!(
            sheet,
            "Save all these lines as instructor.pub.pem. The key's fingerprint is {}.",
            key.fingerprint()
        );
        let pem = key_encoding::write_public(key, &WriteOptions::new(Format::Spki))?;
        sheet.extend(String::from_utf8_lossy(&pem).lines().map(|line| Step::Listing(line.into())));
    }
    for (index, tool) in TOOLS.into_iter().enumerate() {
        subheading!(sheet, format!("Way {} of 3: {tool}", index + 1));
        if index == 0 {
            note!(
                sheet,
                "Choose one of the three ways. With a command, each line is typed in the \
                 folder that has your files."
            );
        }
        let tasks = [Task::Keygen, Task::EncryptFile, Task::SignFile]
            .into_iter()
            .filter(|&task| has(task) || (task == Task::Keygen && needs_key));
        for line in tasks.flat_map(|task| steps_of(tool, task)) {
            if tool == PAGE { note!(sheet, line) } else { sheet.step(Step::Listing(line.into())) }
        }
        if needs_key && tool != PAGE {
            note!(sheet, "Your public key is me.pub.pem. Keep me.pem to yourself.");
        }
    }
    Ok(())
}
