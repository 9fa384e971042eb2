use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome, worst_of};
use crate::io::input::name_of;
use crate::io::key_sets::Found;
use crate::io::report::{print, print_json};
use crate::system::terminal::escaped;
use rsakit::Encoding;
use rsakit::inspect::{Contents, Description, inspect};
use rsakit::keyfile::{Entry, Job, State};
use rsakit::signature::Held;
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

/// One thing in a file, for people and for programs.
type Row = (String, Value);

impl Inspect {
    pub fn run(self, context: &Context) -> Outcome {
        context.may_prompt.set(false);
        let known = context.keys(&self.keys, Job::Public)?;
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
            let (lines, items): (Vec<_>, Vec<_>) =
                rows(&description.contents, &known).into_iter().unzip();
            let Description { kind, what, way, .. } = description;
            let way = way.replace("FILE", &name);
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
    inspect(&input.file, &keys).map_err(|error| Failure::streaming(error, &input.name, ""))
}

fn rows(contents: &Contents, known: &[Found]) -> Vec<Row> {
    match contents {
        Contents::Keys(entries) => entries.iter().map(entry_row).collect(),
        Contents::Recipients(recipients) => {
            let row = |it: &rsakit::stream::Recipient| {
                let found = it.key.map(|index| &known[index]);
                let json = json!({"type": it.kind, "tag": it.tag, "file": found.map(|it| name_of(&it.path))});
                (format!("for {}", found.map_or(it.to_string(), Found::name)), json)
            };
            recipients.iter().map(row).collect()
        }
        Contents::Signature(held) => vec![signature_row(held, held.key.map(|index| &known[index]))],
        _ => Vec::new(),
    }
}

fn entry_row(entry: &Entry) -> Row {
    let what = entry.reason.clone().unwrap_or_else(|| {
        let bits = entry.bits.map_or(String::new(), |bits| format!("{bits}-bit "));
        format!("{bits}{} key", if entry.is_private { "private" } else { "public" })
    });
    let parts = [
        Some(what),
        entry.format.map(|it| it.to_string()),
        (entry.state != State::Live).then(|| entry.state.name().into()),
        entry.label.as_ref().map(|it| format!("\"{it}\"")),
        entry.stated_use.map(|it| format!("for {it}")),
        entry.fingerprint.clone(),
    ];
    let place =
        [entry.line.map(|it| format!("line {it}: ")), entry.position.map(|it| format!("#{it} "))];
    let json = json!({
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
    });
    (
        place.into_iter().flatten().collect::<String>()
            + &parts.into_iter().flatten().collect::<Vec<_>>().join(", "),
        json,
    )
}

fn signature_row(held: &Held, signer: Option<&Found>) -> Row {
    let digest = held
        .digest
        .as_ref()
        .map(|it| String::from_utf8_lossy(&Encoding::Hex.encode(it)).trim_end().to_owned());
    let parts = [
        Some(format!(
            "{} with {}",
            held.scheme,
            held.hash.map_or("no known hash".into(), |it| it.to_string())
        )),
        held.salt_length.map(|it| format!("a {it}-byte salt, which hides the digest")),
        digest.as_ref().map(|it| format!("digest {it}")),
        held.namespace.as_ref().map(|it| format!("namespace \"{it}\"")),
        signer.map(|it| format!("opened by {}", it.name())),
        held.claimed_signer.as_ref().map(|it| format!("claims to be from {it}")),
    ];
    let json = json!({
        "scheme": held.scheme.name(),
        "hash": held.hash.map(|it| it.name()),
        "digest": digest,
        "salt_length": held.salt_length,
        "namespace": held.namespace,
        "file": signer.map(|it| name_of(&it.path)),
        "claimed_signer": held.claimed_signer,
    });
    (parts.into_iter().flatten().collect::<Vec<_>>().join(", "), json)
}
