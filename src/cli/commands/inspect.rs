use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome, worst_of};
use crate::io::input::{as_argument, name_of};
use crate::io::key_sets::Found;
use crate::io::report::{print, print_json};
use crate::system::terminal::escaped;
use rsakit::inspect::{Contents, Description, inspect};
use rsakit::keyfile::{Entry, Job};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// Say what a file is, and which command handles it
#[derive(clap::Args)]
#[command(after_help = "\
It never prints a secret, and never asks for a passphrase.

Example:
  rsakit inspect notes.age -k class/")]
pub struct Inspect {
    /// Any files
    #[arg(default_value = "-", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Keys, or a folder of them, to name recipients and open signatures; may be repeated
    #[arg(short, long = "key", value_name = "KEY")]
    keys: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Inspect {
    pub fn run(self, context: &Context) -> Outcome {
        context.may_prompt.set(false);
        let known = context.keys(&self.keys, Job::Public)?;
        let names: Vec<_> = known.iter().map(Found::name).collect();
        let (mut codes, mut reports) = (Vec::new(), Vec::new());
        for file in &self.files {
            let name = name_of(file);
            let description = match describe(context, file, &known) {
                Ok(description) => description,
                Err(failure) => {
                    codes.push(failure.report());
                    reports.push(json!({"file": name, "kind": null, "reason": failure.message}));
                    continue;
                }
            };
            let (lines, items) =
                (description.contents.lines(&names), items(&description.contents, &known));
            let Description { kind, what, way, .. } = description;
            let way = way.replace("FILE", &as_argument(file));
            if !self.json {
                let lines = lines.iter().chain([&way]).map(|line| format!("\n  {}", escaped(line)));
                print(format!(
                    "{}: {}{}",
                    escaped(&name),
                    escaped(&what),
                    lines.collect::<String>()
                ))?;
            }
            reports.push(json!({"file": name, "kind": kind, "what": what, "way": way, "items": items, "cautions": context.cautions()}));
        }
        if self.json {
            print_json(&reports.into())?;
        }
        worst_of(codes)
    }
}

fn describe(context: &Context, file: &Path, known: &[Found]) -> Outcome<Description> {
    let (input, keys): (_, Vec<_>) =
        (context.open(file)?, known.iter().map(|it| it.key.public.clone()).collect());
    inspect(&input, &keys).map_err(|error| Failure::streaming(error, &input.name, ""))
}

fn items(contents: &Contents, known: &[Found]) -> Vec<Value> {
    let file = |key: Option<usize>| key.map(|index| name_of(&known[index].path));
    match contents {
        Contents::Keys(entries) => entries.iter().map(entry).collect(),
        Contents::Recipients(all) => all
            .iter()
            .map(|it| json!({"type": it.kind, "tag": it.tag, "file": file(it.key)}))
            .collect(),
        Contents::Signature(held) => vec![json!({
            "scheme": held.scheme.name(),
            "hash": held.hash.map(|it| it.name()),
            "digest": held.digest.as_ref().map(|it| base16ct::lower::encode_string(it)),
            "salt_length": held.salt_length,
            "namespace": held.namespace,
            "file": file(held.key),
            "claimed_signer": held.claimed_signer,
        })],
        _ => Vec::new(),
    }
}

fn entry(entry: &Entry) -> Value {
    json!({
        "line": entry.line,
        "position": entry.position,
        "state": entry.state.name(),
        "format": entry.format.map(|it| it.name()),
        "private": entry.is_private,
        "bits": entry.bits,
        "label": entry.label,
        "use": entry.stated_use,
        "fingerprint": entry.fingerprint,
        "reason": entry.reason,
    })
}
