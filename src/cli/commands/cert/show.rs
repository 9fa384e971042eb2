use crate::io::context::Context;
use crate::io::failure::{Outcome, worst_of};
use crate::io::input::{is_dash, name_of};
use crate::io::report::{print, print_json};
use crate::system::terminal::escaped;
use rsakit::internal::cert::{CrlDescription, Described, Description, Time, read_source};
use rsakit::internal::keyring::Keyring;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// Print what certificates, requests and CRLs say
#[derive(clap::Args)]
#[command(after_help = "This checks nothing. `rsakit cert verify` does.\n\nExample:\n  rsakit \
                        cert show www.crt")]
pub struct Show {
    /// Certificates, chains, requests, CRLs or signed messages, in any format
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
                    let mut text =
                        format!("{gap}{}: {}{place}", escaped(&name), description.kind());
                    for (label, value) in description.lines() {
                        text += &format!("\n  {label:<12} {}", escaped(value));
                    }
                    if let Described::Crl(crl) = description
                        && let more @ 1.. = crl.entries_left_out()
                    {
                        text += &format!("\n  and {more} more, which `--json` lists");
                    }
                    print(text)?;
                }
                let report = match description {
                    _ if !self.json => Value::Null,
                    Described::Certificate(description) => as_json(Some(&name), description),
                    Described::Crl(description) => crl_as_json(&name, description),
                };
                reports.push(context.with_diagnostics(report));
            }
        }
        if self.json {
            print_json(&reports.into())?;
        }
        worst_of(exit_codes)
    }
}

fn describe(context: &Context, path: &Path) -> Outcome<Vec<Described>> {
    context.print_diagnostics(source_of_certificates(context, path)?.describe_all()?)
}

/// A file with its certificates unlocked. It may be a signed message.
pub fn source_of_certificates(context: &Context, path: &Path) -> Outcome<Keyring> {
    let mut file = match is_dash(path) || path.exists() {
        true => read_source(&name_of(path), &context.open(path)?)?,
        // This fails, with a hint for each usual mistake.
        false => context.certificate_file(path)?,
    };
    context.unlock_certificates(&mut file)?;
    Ok(file)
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
        "thumbprint": description.thumbprint,
        "issuer_urls": description.issuer_urls,
        "crl_urls": description.crl_urls,
        "unchecked": description.unchecked,
    })
}

fn crl_as_json(file: &str, crl: &CrlDescription) -> Value {
    let revoked = crl.revoked.iter().map(|entry| {
        json!({
            "serial": entry.serial_number,
            "date": entry.date.date(),
            "date_unix": entry.date.unix_seconds(),
            "reason": entry.reason,
        })
    });
    let mut report = json!({
        "file": file,
        "type": "crl",
        "issuer": crl.issuer,
        "this_update": crl.this_update.date(),
        "next_update": crl.next_update.map(Time::date),
        "this_update_unix": crl.this_update.unix_seconds(),
        "next_update_unix": crl.next_update.map(Time::unix_seconds),
        "number": crl.number,
        "signature": crl.signature,
        "limits": crl.limits,
    });
    // The macro would copy the whole list.
    report["revoked"] = revoked.collect();
    report
}
