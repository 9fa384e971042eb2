use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome, worst_of};
use crate::io::input::{is_dash, name_of};
use crate::io::keys::paths_in;
use crate::io::report::{print, print_json};
use crate::system::terminal::escaped;
use rsakit::diagnostic::Level;
use rsakit::internal::audit::{Audit, Report, Verdict, needed_repair};
use rsakit::internal::keyring::{Job, Keyring, Source};
use serde_json::{Value, json};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

const SCOPE: &str = "A pass means that these checks found nothing. It does not prove that the \
                     primes were chosen at random, or that the private key was kept secret.";

/// Check keys for inconsistency and weakness, alone and against each other
#[derive(clap::Args)]
#[command(after_help = "\
Exits 1 if a key is invalid or weak, and otherwise 2 if a key file cannot be read.

Example:
  rsakit key check submissions/")]
pub struct Check {
    /// Key files, and folders to search for them [default: stdin, unless --moduli is given]
    #[arg(value_name = "KEY")]
    paths: Vec<PathBuf>,
    /// A file with one modulus on each line, in hex or decimal; may be repeated
    #[arg(long, value_name = "FILE")]
    moduli: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Check {
    pub fn run(mut self, context: &Context) -> Outcome {
        if self.paths.is_empty() && self.moduli.is_empty() {
            self.paths.push("-".into());
        }
        let mut search = Search {
            context,
            keyring: Keyring::new(),
            seen: HashSet::new(),
            unreadable: Vec::new(),
        };
        let mut audit = Audit::new();
        // Lists come first, so that one in a folder is not taken for a key file.
        for path in &self.moduli {
            search.read_moduli(path, &mut audit);
        }
        for path in &self.paths {
            search.visit(path, None);
        }
        let Search { mut keyring, mut unreadable, .. } = search;
        context.unlock(&mut keyring, Job::All)?;
        for diagnostic in audit.add_keyring(&keyring) {
            if diagnostic.level == Level::Error {
                unreadable.push(diagnostic.into());
            } else if let Err(refused) = context.print_diagnostic(diagnostic) {
                unreadable.push(refused);
            }
        }
        for failure in &unreadable {
            context.print_failure(failure);
        }
        let reports = context.with_spinner("checking", || audit.run())?;
        if reports.is_empty() && unreadable.is_empty() {
            return Err(Failure::new(
                "no key was found",
                "give key files, or a folder that holds some",
            ));
        }
        let count = |verdict| reports.iter().filter(|report| report.verdict() == verdict).count();
        let [sound, weak, invalid] = [Verdict::Sound, Verdict::Weak, Verdict::Invalid].map(count);
        if self.json {
            let keys: Value = reports.iter().map(as_json).collect();
            let as_entry = |failure: &Failure| json!({"file": failure.source(), "reason": failure.message(), "remedy": failure.hint()});
            let failures: Value = unreadable.iter().map(as_entry).collect();
            print_json(
                &context
                    .with_diagnostics(json!({"keys": keys, "unreadable": failures, "note": SCOPE})),
            )?;
        } else {
            reports.iter().try_for_each(print_report)?;
            print(format!(
                "\n{sound} ok, {weak} weak, {invalid} invalid, {} unreadable\n{SCOPE}",
                unreadable.len()
            ))?;
        }
        worst_of(if weak + invalid > 0 { Some(1) } else { unreadable.first().map(|_| 2) })
    }
}

/// A walk through files and folders that goes on after a failure.
struct Search<'a> {
    context: &'a Context,
    keyring: Keyring,
    /// Each file is read once. Read twice, it would be reported as sharing a modulus with itself.
    seen: HashSet<PathBuf>,
    unreadable: Vec<Failure>,
}

impl Search<'_> {
    fn is_new(&mut self, path: &Path) -> bool {
        self.seen.insert(path.canonicalize().unwrap_or(path.into()))
    }

    fn read_moduli(&mut self, path: &Path, audit: &mut Audit) {
        if self.is_new(path) {
            let name = name_of(path);
            let file = self.context.read_moduli(path);
            let added = file.and_then(|file| audit.add_moduli(&name, &file).about(&name));
            self.unreadable.extend(added.err());
        }
    }

    /// `folder` is the one in which `path` was found, unless the user named it.
    fn visit(&mut self, path: &Path, folder: Option<&Path>) {
        if !self.is_new(path) {
            return;
        }
        if let Err(failure) = self.try_visit(path, folder) {
            self.unreadable.push(failure);
        }
    }

    fn try_visit(&mut self, path: &Path, folder: Option<&Path>) -> Outcome {
        match folder {
            _ if path.is_dir() => {
                for member in paths_in(path)?.iter().filter(|member| !member.ends_with(".git")) {
                    self.visit(member, Some(path));
                }
            }
            // A pipe can be read only once.
            None if is_dash(path) || (path.exists() && !path.is_file()) => {
                let bytes = self.context.read_small(path, "key")?;
                self.keyring.add(Source::named(&name_of(path), &bytes));
                self.warn_of_repair(path, &bytes)?;
            }
            _ => {
                self.keyring.add(match folder {
                    Some(folder) => self.context.source_in_folder(folder, path),
                    None => self.context.named_source(path)?,
                });
                // The keyring reports a file that cannot be read.
                if let Ok(bytes) = self.context.read_small(path, "key") {
                    self.warn_of_repair(path, &bytes)?;
                }
            }
        }
        Ok(())
    }

    fn warn_of_repair(&self, path: &Path, bytes: &[u8]) -> Outcome {
        let warning = needed_repair(&name_of(path), bytes);
        warning.map_or(Ok(()), |warning| self.context.print_diagnostic(warning))
    }
}

fn is_modulus(report: &Report) -> bool {
    report.fingerprint.is_empty()
}

fn kind(report: &Report) -> &'static str {
    if report.is_private {
        "private"
    } else if is_modulus(report) {
        "modulus"
    } else {
        "public"
    }
}

fn print_report(report: &Report) -> Outcome {
    print(format!(
        "{}: {} ({}-bit {}{})",
        escaped(&report.name),
        report.verdict().name(),
        report.bits,
        kind(report),
        if is_modulus(report) { "" } else { " key" }
    ))?;
    for (index, finding) in report.findings.iter().enumerate() {
        let is_note = finding.flaw.verdict() == Verdict::Sound;
        print(format!(
            "  {}: {}",
            if is_note { "note" } else { "reason" },
            escaped(&finding.reason)
        ))?;
        // Neighbouring findings with the same remedy share one line for it.
        let next_remedy = report.findings.get(index + 1).map(|next| next.flaw.remedy());
        if !is_note && next_remedy != Some(finding.flaw.remedy()) {
            print(format!("  remedy: {}", finding.flaw.remedy()))?;
        }
    }
    Ok(())
}

fn as_json(report: &Report) -> Value {
    let findings = report.findings.iter().map(|finding| {
        json!({
            "check": finding.flaw.name(),
            "reason": finding.reason,
            "remedy": finding.flaw.remedy(),
        })
    });
    json!({
        "file": report.name,
        "verdict": report.verdict().name(),
        "kind": kind(report),
        "bits": report.bits,
        "fingerprint": (!is_modulus(report)).then_some(&report.fingerprint),
        "findings": findings.collect::<Value>(),
    })
}
