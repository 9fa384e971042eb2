use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome, worst_of};
use crate::io::input::{as_argument, name_of};
use crate::io::keys::{public_halves, read_key_bytes};
use crate::io::report::{print, print_json};
use crate::system::terminal::escaped;
use rsakit::Hash;
use rsakit::inspect::{Contents, Description, inspect};
use rsakit::internal::audit::needed_repair;
use rsakit::internal::keyfile::MAX_SIZE;
use rsakit::internal::keyring::{Entry, Job, Selected};
use serde_json::{Value, json};
use std::io::Read;
use std::path::{Path, PathBuf};

/// Say what a file is, and which command handles it
#[derive(clap::Args)]
#[command(after_help = "\
It never prints a secret, and never asks for a passphrase.

Example:
  rsakit inspect notes.age -k class/")]
pub struct Inspect {
    /// The files to describe
    #[arg(default_value = "-", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Keys, or a folder of them, with which to identify recipients and signers; may be repeated
    #[arg(short, long = "key", value_name = "KEY")]
    keys: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Inspect {
    pub fn run(self, context: &Context) -> Outcome {
        context.may_prompt.set(false);
        let known =
            if self.keys.is_empty() { Vec::new() } else { context.keys(&self.keys, Job::All)? };
        let mut exit_codes = Vec::new();
        let mut reports = Vec::new();
        for file in &self.files {
            let report = context.for_one_file(|| -> Outcome<Value> {
                let report = match describe(context, file, &known) {
                    Ok(description) => self.show(file, &description, &known)?,
                    Err(failure) => {
                        exit_codes.push(context.print_failure(&failure));
                        json!({"file": name_of(file), "kind": null, "reason": failure.message()})
                    }
                };
                Ok(context.with_diagnostics(report))
            })?;
            reports.push(report);
        }
        if self.json {
            print_json(&reports.into())?;
        }
        worst_of(exit_codes)
    }

    /// Prints the description, unless JSON was asked for, and returns it as JSON.
    fn show(&self, file: &Path, description: &Description, known: &[Selected]) -> Outcome<Value> {
        let Description { file_type, kind, what, advice, contents, .. } = description;
        let name = name_of(file);
        let next_step = advice.for_command_line(Some(&as_argument(file)));
        if !self.json {
            let mut report = escaped(format!("{name}: {what}"));
            let key_names: Vec<_> = known.iter().map(Selected::name).collect();
            for line in contents.lines(&key_names).iter().chain([&next_step]) {
                report += &format!("\n  {}", escaped(line));
            }
            print(report)?;
        }
        Ok(json!({
            "file": name,
            "kind": kind,
            "type": file_type.name(),
            "what": what,
            "way": next_step,
            "items": items(contents, known),
        }))
    }
}

fn describe(context: &Context, file: &Path, known: &[Selected]) -> Outcome<Description> {
    let input = context.open(file)?;
    // A pipe can be read only once, so its start is kept for both questions.
    let start = read_key_bytes(&input).map_err(|cause| Failure::reading(&input.name, &cause))?;
    let is_whole = start.len() <= MAX_SIZE;
    let rest = (&input).take(if is_whole { 0 } else { u64::MAX });
    let description = inspect(start.chain(rest), &public_halves(known))
        .map_err(|error| Failure::streaming(error, &input.name, ""))?;
    if matches!(description.contents, Contents::Keys(_))
        && let Some(warning) = needed_repair(&name_of(file), &start)
    {
        context.print_diagnostic(warning)?;
    }
    Ok(description)
}

fn items(contents: &Contents, known: &[Selected]) -> Vec<Value> {
    let file = |key: Option<usize>| key.and_then(|index| known[index].source.as_deref());
    match contents {
        Contents::Keys(entries) => entries.iter().map(entry).collect(),
        Contents::Recipients(all) => all
            .iter()
            .map(|recipient| {
                json!({
                    "type": recipient.kind,
                    "tag": recipient.tag,
                    "file": file(recipient.key),
                })
            })
            .collect(),
        Contents::Token(token) => vec![json!({
            "verified": false,
            "headers": token.headers,
            "payload": token.payload.as_deref().map(String::from_utf8_lossy),
        })],
        Contents::Signature(held) => vec![json!({
            "scheme": held.scheme.name(),
            "hash": held.hash.map(Hash::name),
            "digest": held.digest.as_ref().map(|digest| base16ct::lower::encode_string(digest)),
            "salt_length": held.salt_length,
            "namespace": held.namespace,
            "file": file(held.key),
            "claimed_signer": held.claimed_signer,
        })],
        _ => Vec::new(),
    }
}

fn entry(entry: &Entry) -> Value {
    let certificate = entry.certificate.as_ref();
    json!({
        "line": entry.line,
        "position": entry.position,
        "state": entry.state.name(),
        "format": entry.format.map(|format| format.name()),
        "private": entry.is_private,
        "bits": entry.bits,
        "label": entry.label,
        "use": entry.stated_use,
        "fingerprint": entry.fingerprint,
        "reason": entry.reason,
        "issuer": certificate.map(|certificate| certificate.issuer().to_string()),
        "not_before": certificate.map(|certificate| certificate.not_before().date()),
        "not_after": certificate.map(|certificate| certificate.not_after().date()),
    })
}
