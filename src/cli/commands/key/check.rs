use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome, worst_of};
use crate::io::input::name_of;
use crate::io::key_sets::{has_key_extension, paths_in};
use crate::io::report::{print, print_json};
use crate::system::terminal::escaped;
use rsakit::audit::{Audit, Report, Verdict};
use rsakit::keyfile::Job;
use serde_json::{Value, json};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

const SCOPE: &str = "A pass means that these checks found nothing. It does not prove that the primes were \
                     chosen at random, or that the private key was kept secret.";

/// Check keys for inconsistency and weakness, alone and against each other
#[derive(clap::Args)]
#[command(after_help = "\
Exits 1 if a key is invalid or weak, and otherwise 2 if a key file cannot be read.

Example:
  rsakit key check submissions/")]
pub struct Check {
    /// Key files, and folders to search for them
    #[arg(default_value = "-", value_name = "KEY")]
    paths: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

struct Search<'a> {
    context: &'a Context,
    audit: Audit,
    /// A file that is reached twice would seem to repeat its own modulus.
    seen: HashSet<PathBuf>,
    unreadable: Vec<(String, Failure)>,
}

impl Check {
    pub fn run(self, context: &Context) -> Outcome {
        let mut search =
            Search { context, audit: Audit::new(), seen: HashSet::new(), unreadable: Vec::new() };
        self.paths.iter().for_each(|path| search.visit(path, true));
        let (reports, unreadable) =
            (context.with_spinner("checking", || search.audit.run())?, search.unreadable);
        if reports.is_empty() && unreadable.is_empty() {
            return Err(Failure::new(
                "no key was found",
                "give key files, or a folder that holds some",
            ));
        }
        let count = |verdict| reports.iter().filter(|report| report.verdict() == verdict).count();
        let [sound, weak, invalid] = [Verdict::Sound, Verdict::Weak, Verdict::Invalid].map(count);
        if self.json {
            let failures = unreadable
                .iter()
                .map(|(name, it)| json!({"file": name, "reason": it.message, "remedy": it.hint}));
            let keys: Value = reports.iter().map(as_json).collect();
            print_json(
                &json!({"keys": keys, "unreadable": failures.collect::<Value>(), "cautions": context.cautions(), "note": SCOPE}),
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

impl Search<'_> {
    fn visit(&mut self, path: &Path, was_named: bool) {
        if !self.seen.insert(path.canonicalize().unwrap_or(path.into())) {
            return;
        }
        let outcome =
            if path.is_dir() { self.visit_folder(path) } else { self.visit_file(path, was_named) };
        if let Err(failure) = outcome {
            failure.report();
            self.unreadable.push((name_of(path), failure));
        }
    }

    fn visit_folder(&mut self, folder: &Path) -> Outcome {
        paths_in(folder)?
            .iter()
            .filter(|path| !path.ends_with(".git"))
            .for_each(|path| self.visit(path, false));
        Ok(())
    }

    fn visit_file(&mut self, path: &Path, was_named: bool) -> Outcome {
        let should_be_key = was_named || has_key_extension(path);
        let mut file = match self.context.key_file(path) {
            Err(failure) if !should_be_key => {
                self.context.note(format!("skipped {}", failure.message.unwrap_or_default()));
                return Ok(());
            }
            outcome => outcome?,
        };
        if file.is_locked() {
            self.context.unlock(&mut file, path)?;
        }
        // With no RSA key of its own, as in a chain with an EC leaf, the file can say why.
        if self.audit.add_file(&name_of(path), &file) == 0 {
            self.context.take_from(&mut file, path, |file| file.key_for(Job::Public))?;
        }
        // What was skipped has not been checked, which the verdicts would not show.
        let warnings = file.warnings();
        let is_whole = warnings.is_empty()
            || file.keys_for(Job::Public).is_ok_and(|it| it.cautions.is_empty());
        for warning in warnings.iter().map(|warning| format!("{}: {warning}", name_of(path))) {
            match is_whole {
                true => self.context.warn(warning),
                false => self.context.caution(warning)?,
            }
        }
        Ok(())
    }
}

fn kind(report: &Report) -> &'static str {
    if report.is_private { "private" } else { "public" }
}

fn print_report(report: &Report) -> Outcome {
    print(format!(
        "{}: {} ({}-bit {} key)",
        escaped(&report.name),
        report.verdict().name(),
        report.bits,
        kind(report)
    ))?;
    for (index, finding) in report.findings.iter().enumerate() {
        let is_note = finding.flaw.verdict() == Verdict::Sound;
        print(format!(
            "  {}: {}",
            if is_note { "note" } else { "reason" },
            escaped(&finding.reason)
        ))?;
        if !is_note
            && report
                .findings
                .get(index + 1)
                .is_none_or(|next| next.flaw.remedy() != finding.flaw.remedy())
        {
            print(format!("  remedy: {}", finding.flaw.remedy()))?;
        }
    }
    Ok(())
}

fn as_json(report: &Report) -> Value {
    let findings = report.findings.iter().map(
        |it| json!({"check": it.flaw.name(), "reason": it.reason, "remedy": it.flaw.remedy()}),
    );
    json!({
        "file": report.name,
        "verdict": report.verdict().name(),
        "kind": kind(report),
        "bits": report.bits,
        "fingerprint": report.fingerprint,
        "findings": findings.collect::<Value>(),
    })
}
