use crate::io::context::Context;
use crate::io::failure::Outcome;
use crate::io::input::name_of;
use crate::io::output::make_stdout_private;
use crate::io::report::{print, print_json};
use crate::system::terminal::escaped;
use rsakit::PublicKey;
use rsakit::internal::keyfile::{self};
use rsakit::internal::keyring::{Job, Selected};
use serde_json::{Value, json};
use std::path::PathBuf;

/// Describe a key
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit key show alice.pem --secrets")]
pub struct Show {
    /// A key or certificate in any format
    #[arg(default_value = "-")]
    key: PathBuf,
    /// Also print d, p, q, dp, dq and qinv
    #[arg(long)]
    secrets: bool,
    /// Print the key's fingerprints as other tools show them
    #[arg(long, conflicts_with = "secrets")]
    fingerprints: bool,
    /// Print the numbers in hex, not decimal
    #[arg(long, conflicts_with = "fingerprints")]
    hex: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Show {
    fn show_fingerprints(&self, context: &Context, key: &PublicKey) -> Outcome {
        let all = keyfile::fingerprints(key);
        if self.json {
            let named: Value = all
                .iter()
                .map(|form| (form.name, json!({"value": form.value, "shown_by": form.shown_by})))
                .collect();
            return print_json(&context.with_diagnostics(json!({"fingerprints": named})));
        }
        all.iter().try_for_each(|form| {
            print(format!("{:<18}  {}  ({})", form.name, form.value, form.shown_by))
        })
    }

    pub fn run(self, context: &Context) -> Outcome {
        let mut file = context.key_file(&self.key)?;
        let job = if self.fingerprints { Job::Public } else { Job::Either };
        let Selected { public, private, format, label, .. } = context.key_in(&mut file, job)?;
        if self.fingerprints {
            return self.show_fingerprints(context, &public);
        }
        context.warn_of_short_key(&public, &name_of(&self.key))?;
        let mut fields = vec![
            ("kind", json!(if private.is_some() { "private" } else { "public" })),
            ("format", json!(format.name())),
            ("bits", json!(public.bits())),
            ("fingerprint", json!(public.fingerprint())),
        ];
        fields.extend(label.map(|comment| ("comment", json!(comment))));
        fields.extend(file.is_protected().then_some(("protected", json!(true))));
        fields.extend(
            public.is_pss_only().then_some(("restriction", json!("RSASSA-PSS signatures only"))),
        );
        let mut numbers = vec![("n", public.n()), ("e", public.e())];
        match private.filter(|_| self.secrets).map(|key| key.secrets_vartime()) {
            Some(secrets) => {
                make_stdout_private()?;
                numbers.extend([
                    ("d", secrets.d),
                    ("p", secrets.p),
                    ("q", secrets.q),
                    ("dp", secrets.dp),
                    ("dq", secrets.dq),
                    ("qinv", secrets.qinv),
                ]);
            }
            None if self.secrets => {
                context.warn("unused-option", "a public key has no secrets to show")?
            }
            None => {}
        }
        let radix = if self.hex { 16 } else { 10 };
        fields.extend(
            numbers.into_iter().map(|(name, number)| (name, json!(number.to_str_radix(radix)))),
        );
        if self.json {
            return print_json(&context.with_diagnostics(fields.into_iter().collect()));
        }
        let line = |(name, value): (_, Value)| {
            format!("{name:<12} {}", value.as_str().map_or(value.to_string(), escaped))
        };
        print(fields.into_iter().map(line).collect::<Vec<_>>().join("\n"))
    }
}
