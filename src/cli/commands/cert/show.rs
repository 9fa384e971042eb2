use crate::io::context::Context;
use crate::io::failure::{Outcome, worst_of};
use crate::io::input::name_of;
use crate::io::report::{print, print_json};
use crate::system::terminal::escaped;
use rsakit::internal::cert::{Description, Time};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// Print what certificates and requests say
#[derive(clap::Args)]
#[command(after_help = "This checks nothing. `rsakit cert verify` does.\n\nExample:\n  rsakit \
                        cert show www.crt")]
pub struct Show {
    /// Certificates, chains or requests, in any format
    #[arg(default_value = "-", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Show {
    pub fn run(self, context: &Context) -> Outcome {
        let mut exit_codes = Vec::new();
        let mut reports = Vec::new();
        for path in &self.files {
            let name = name_of(path);
            let descriptions = match describe(context, path) {
                Ok(descriptions) => descriptions,
                Err(failure) => {
                    context.for_one_file(|| {
                        exit_codes.push(context.print_failure(&failure));
                        reports.push(context.with_diagnostics(json!({"file": name, "type": null})));
                    });
                    continue;
                }
            };
            for (index, description) in descriptions.iter().enumerate() {
                if !self.json {
                    let gap = if reports.is_empty() { "" } else { "\n" };
                    let place = if descriptions.len() > 1 {
                        format!(" {} of {}", index + 1, descriptions.len())
                    } else {
                        String::new()
                    };
                    print(format!("{gap}{}: {}{place}", escaped(&name), description.kind()))?;
                    for (label, value) in description.lines() {
                        print(format!("  {label:<12} {}", escaped(value)))?;
                    }
                }
                reports.push(context.with_diagnostics(as_json(Some(&name), description)));
            }
        }
        if self.json {
            print_json(&reports.into())?;
        }
        worst_of(exit_codes)
    }
}

fn describe(context: &Context, path: &Path) -> Outcome<Vec<Description>> {
    let mut file = context.key_file(path)?;
    context.unlock_certificates(&mut file)?;
    context.print_diagnostics(file.descriptions()?)
}

pub fn as_json(file: Option<&str>, description: &Description) -> Value {
    json!({
        "file": file,
        "type": description.kind(),
        "subject": description.subject,
        "issuer": description.issuer,
        "not_before": description.not_before.map(Time::date),
        "not_after": description.not_after.map(Time::date),
        "not_before_unix": description.not_before.map(Time::unix_seconds),
        "not_after_unix": description.not_after.map(Time::unix_seconds),
        "alt_names": description.alt_names,
        "ca": description.is_ca,
        "path_length": description.path_length,
        "uses": description.uses,
        "key": description.key,
        "key_fingerprint": description.key_fingerprint,
        "signature": description.signature,
        "signature_good": description.is_signature_good,
        "serial": description.serial_number,
        "fingerprint": description.fingerprint,
        "unchecked": description.unchecked,
    })
}
