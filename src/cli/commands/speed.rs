use crate::io::context::Context;
use crate::io::failure::Outcome;
use crate::io::report::{print, print_json};
use crate::io::values;
use rsakit::internal::lab::speed;
use serde_json::json;
use std::time::Duration;

/// Measure the speed of key generation and RSA on this machine
#[derive(clap::Args)]
#[command(after_help = "\
Key generation uses all threads, and the other operations use one.
The rates of private operations include blinding and the check of the result.

Example:
  rsakit speed --bits 2048 --seconds 0.2")]
pub struct Speed {
    /// A key size to measure; may be repeated
    #[arg(short, long, default_values_t = [2048, 3072, 4096])]
    bits: Vec<usize>,
    /// How many seconds to measure each operation
    #[arg(long, default_value = "0.5", value_name = "S", value_parser = values::seconds)]
    seconds: Duration,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Speed {
    pub fn run(self, context: &Context) -> Outcome {
        let keys = context.with_spinner("making keys", || {
            self.bits.iter().map(|&bits| speed::key(bits)).collect::<Result<Vec<_>, _>>()
        })?;
        let mut rows = Vec::new();
        if !self.json {
            print(format!(
                "{:<15} {:>5}  {:<8} {:>11} {:>10}",
                "operation", "bits", "back end", "per second", "ms each"
            ))?;
        }
        for (key, operation) in keys
            .iter()
            .flat_map(|key| speed::Operation::ALL.iter().map(move |&operation| (key, operation)))
        {
            let bits = key.public_key().bits();
            let backend = speed::backend(key);
            let name: &str = operation.into();
            let rate = context.with_spinner(name, || operation.rate(key, self.seconds))?;
            rows.push(
                json!({"operation": name, "bits": bits, "backend": backend, "per_second": rate}),
            );
            if !self.json {
                print(format!(
                    "{name:<15} {bits:>5}  {backend:<8} {rate:>11.1} {:>10.4}",
                    1000.0 / rate
                ))?;
            }
        }
        if self.json { print_json(&rows.into()) } else { Ok(()) }
    }
}
