use crate::io::context::Context;
use crate::io::failure::{Outcome, worst_of};
use crate::io::input::name_of;
use crate::io::report::{print, print_json};
use crate::system::terminal::escaped;
use rsakit::PublicKey;
use rsakit::internal::keyring::Job;
use serde_json::{Value, json};
use std::path::PathBuf;

/// Say whether keys, certificates and requests all hold one public key
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit key match server.key server.crt server.csr")]
pub struct Match {
    /// Two or more files, in any formats
    #[arg(required = true, num_args = 2.., value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Match {
    pub fn run(self, context: &Context) -> Outcome {
        let mut groups = Vec::<(PublicKey, Vec<String>)>::new();
        for path in &self.files {
            let mut file = context.key_file(path)?;
            context.apply_select_if_there_is_a_choice(&mut file);
            let key = context
                .unlock_and(&mut file, Job::Public, |keyring| keyring.key_for(Job::Public))?
                .public;
            file.check_leaf_is_first()
                .map_or(Ok(()), |warning| context.print_diagnostic(warning))?;
            match groups.iter_mut().find(|(known, _)| *known == key) {
                Some((_, names)) => names.push(name_of(path)),
                None => groups.push((key, vec![name_of(path)])),
            }
        }
        context.require_selected()?;
        let is_one = groups.len() == 1;
        if self.json {
            let keys = groups.iter().map(|(key, files)| {
                json!({
                    "fingerprint": key.fingerprint(),
                    "bits": key.bits(),
                    "files": files,
                })
            });
            print_json(
                &context
                    .with_diagnostics(json!({"match": is_one, "keys": keys.collect::<Value>()})),
            )?;
        } else {
            print(if is_one {
                "match: one key".into()
            } else {
                format!("no match: {} different keys", groups.len())
            })?;
            for (key, files) in &groups {
                print(format!(
                    "  {} ({} bits): {}",
                    key.fingerprint(),
                    key.bits(),
                    escaped(files.join(", "))
                ))?;
            }
        }
        worst_of((!is_one).then_some(1))
    }
}
