//! A temporary folder in which to run the program, and checks that read like a transcript.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

/// `RSAKIT_PROGRAM` puts another build under test, such as one that an emulator runs.
pub fn program() -> PathBuf {
    std::env::var_os("RSAKIT_PROGRAM").unwrap_or(env!("CARGO_BIN_EXE_rsakit").into()).into()
}

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// `text` with this system's separator in its paths.
pub fn native(text: &str) -> String {
    text.replace('/', std::path::MAIN_SEPARATOR_STR)
}

/// Bytes with no short period, the same every time.
pub fn sample(length: usize) -> Vec<u8> {
    (0..length as u64)
        .map(|i| (i.wrapping_mul(i).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8)
        .collect()
}

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the 2048-bit pairs `alice` and `bob`, and `note.txt`.
    pub fn with_keys() -> Self {
        let sandbox = Self::new();
        sandbox.add_keys(&["alice", "bob"]);
        sandbox.write("note.txt", "Lab 4 is due on Friday.\n");
        sandbox
    }

    /// Copies `NAME.pem` and `NAME.pub.pem` from `tests/fixtures`. `alice`, `bob`, `carol` and `ca`
    /// have 2048 bits, `short` has 1024, and `weak` has 512.
    pub fn add_keys(&self, names: &[&str]) {
        for name in names {
            let (private, public) = (format!("{name}.pem"), format!("{name}.pub.pem"));
            for file in [&private, &public] {
                self.write(file, fs::read(in_project("tests/fixtures").join(file)).unwrap());
            }
            // As `keygen` leaves it. `ssh-keygen` refuses a private key that others can read.
            #[cfg(unix)]
            {
                let owner_only = std::os::unix::fs::PermissionsExt::from_mode(0o600);
                fs::set_permissions(self.path(&private), owner_only).unwrap();
            }
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).expect(name)
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn key(&self, name: &str) -> rsakit::PrivateKey {
        rsakit::keyfile::read_private(&self.read(&format!("{name}.pem"))).unwrap()
    }

    /// Every entry with its content, to show that a command changed nothing.
    pub fn snapshot(&self) -> Vec<(PathBuf, Vec<u8>)> {
        let content =
            |path: &Path| if path.is_file() { fs::read(path).unwrap() } else { Vec::new() };
        let paths = fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().path());
        let mut entries: Vec<_> = paths.map(|path| (path.clone(), content(&path))).collect();
        entries.sort();
        entries
    }

    pub fn in_here(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.in_here(program());
        command.args(shlex::split(arguments).unwrap());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        Ran::new(arguments, self.command(arguments).output().unwrap())
    }

    /// A Bash script that stops at its first failure, with `rsakit` on its path.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Ran {
        let folder = program().parent().unwrap().display().to_string();
        let mut bash = self.in_here("bash");
        bash.env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()));
        Ran::new(script, bash.args(["-eo", "pipefail", "-c", script]).output().unwrap())
    }

    /// Runs a command that must fail, and must leave the folder as it was.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, code: i32, cause: &str) -> Ran {
        let before = self.snapshot();
        let ran = self.run(arguments).fails(code, cause);
        assert!(self.snapshot() == before, "files changed: {ran:?}");
        ran
    }
}

pub struct Ran {
    what: String,
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Ran {
    pub fn new(what: &str, output: Output) -> Self {
        let stderr = String::from_utf8_lossy(&output.stderr).into();
        Self { what: what.into(), code: output.status.code(), stdout: output.stdout, stderr }
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into()
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_slice(&self.stdout).unwrap_or_else(|_| panic!("no JSON: {self:?}"))
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:?}");
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    /// Every failure gives its cause and a hint.
    #[track_caller]
    pub fn fails(self, code: i32, cause: &str) -> Self {
        self.exits(code).says(cause).says("hint: ")
    }

    #[track_caller]
    pub fn says(self, part: &str) -> Self {
        assert!(self.stderr.contains(part), "stderr lacks {part:?}: {self:?}");
        self
    }

    #[track_caller]
    pub fn prints(self, part: &str) -> Self {
        assert!(self.text().contains(part), "stdout lacks {part:?}: {self:?}");
        self
    }
}

impl std::fmt::Debug for Ran {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let stdout: String = self.text().chars().take(2000).collect();
        write!(f, "`{}` gave {:?}\nstdout: {stdout}\nstderr: {}", self.what, self.code, self.stderr)
    }
}
