//! The prompt for a passphrase, with tabs kept.
//!
//! `rpassword` asks the question and edits the line, but it drops every tab. So it is given the
//! keystrokes
//! through a reader that records them, and a line with a tab is edited once more, with the tab disguised.

use super::Typed;
use rpassword::ConfigBuilder;
use rustix::process::{Signal, getpid, kill_process};
use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex, Termios};
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Cursor, Read, Write};
use std::rc::Rc;
use zeroize::Zeroizing;

const CTRL_C: u8 = 0x03;
/// Tab, Enter in both forms, Backspace in both forms, Ctrl-U and Ctrl-W.
const KNOWN_CONTROL_KEYS: &[u8] = b"\t\r\n\x08\x7f\x15\x17";
/// A code point that Unicode reserves for a program's internal use, so no keyboard sends it.
const DISGUISED_TAB: &str = "\u{10ffff}";
/// Large enough that the record of keystrokes is never reallocated, which would leave a copy of the
/// passphrase in memory.
const ROOM_FOR_KEYS: usize = 4096;

/// Fails with `UnexpectedEof` after Ctrl-D on an empty line. Ctrl-C ends the program.
pub fn read_passphrase(prompt: &str) -> io::Result<Typed> {
    let keys = Rc::new(RefCell::new(Zeroizing::new(Vec::with_capacity(ROOM_FOR_KEYS))));
    let terminal = SilentTerminal::open()?;
    let config = ConfigBuilder::new()
        .input_reader(Recorder { terminal: terminal.file.try_clone()?, keys: keys.clone() })
        .output_writer(terminal.file.try_clone()?)
        .build();
    let outcome = rpassword::prompt_password_with_config(prompt, config).map(Zeroizing::new);
    drop(terminal);

    let keys = keys.borrow();
    if keys.last() == Some(&CTRL_C) {
        kill_process(getpid(), Signal::INT)?;
    }
    let text = outcome?;
    let has_ignored_keys =
        keys.iter().any(|key| key.is_ascii_control() && !KNOWN_CONTROL_KEYS.contains(key));
    if !keys.contains(&b'\t') {
        return Ok(Typed { text, has_ignored_keys });
    }
    Ok(Typed { text: edited_with_tabs(&keys)?, has_ignored_keys })
}

/// The line that `keys` give if a tab counts as a character.
fn edited_with_tabs(keys: &[u8]) -> io::Result<Zeroizing<String>> {
    let parts: Vec<_> = keys.split(|&key| key == b'\t').collect();
    let disguised = Zeroizing::new(parts.join(DISGUISED_TAB.as_bytes()));
    let config = ConfigBuilder::new().input_reader(Cursor::new(disguised)).output_discard().build();
    let line = Zeroizing::new(rpassword::read_password_with_config(config)?);
    Ok(Zeroizing::new(line.split(DISGUISED_TAB).collect::<Vec<_>>().join("\t")))
}

/// The terminal, with line editing and echo turned off until this is dropped.
struct SilentTerminal {
    file: File,
    old_modes: Termios,
}

impl SilentTerminal {
    fn open() -> io::Result<Self> {
        let file = File::options().read(true).write(true).open("/dev/tty")?;
        let old_modes = termios::tcgetattr(&file)?;
        let mut modes = old_modes.clone();
        modes.local_modes -=
            LocalModes::ECHO | LocalModes::ECHONL | LocalModes::ICANON | LocalModes::ISIG;
        modes.special_codes[SpecialCodeIndex::VMIN] = 1;
        modes.special_codes[SpecialCodeIndex::VTIME] = 0;
        termios::tcsetattr(&file, OptionalActions::Now, &modes)?;
        Ok(Self { file, old_modes })
    }
}

impl Drop for SilentTerminal {
    fn drop(&mut self) {
        // These fail only if the terminal has gone.
        let _ = termios::tcsetattr(&self.file, OptionalActions::Now, &self.old_modes);
        let _ = self.file.write_all(b"\n");
    }
}

struct Recorder {
    terminal: File,
    keys: Rc<RefCell<Zeroizing<Vec<u8>>>>,
}

impl Read for Recorder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (&self.terminal).take(1).read(buffer)?;
        self.keys.borrow_mut().extend_from_slice(&buffer[..count]);
        match buffer[..count] {
            // `rpassword` would end the program before the terminal has its echo back.
            [CTRL_C] => Err(io::ErrorKind::Interrupted.into()),
            _ => Ok(count),
        }
    }
}
