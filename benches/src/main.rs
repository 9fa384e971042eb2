//! Measures rsakit beside its peers, interleaved in one run. docs/performance.md has the method.

mod files;
mod keys;
mod numbers;
mod race;
mod timing;

use std::process::Command;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const DEFAULT: [&str; 8] =
    ["operations", "operations-adx", "keygen", "keygen-adx", "files", "math", "sieve", "audit"];

fn main() -> Result {
    let mut sections: Vec<_> = std::env::args().skip(1).collect();
    if sections.is_empty() {
        sections = DEFAULT.map(String::from).into();
    }
    println!("rsakit's back end: {}", rsakit::speed::backend(&rsakit::speed::key(512)?));
    for section in &sections {
        match section.as_str() {
            "operations" => keys::operations()?,
            "keygen" => keys::generation()?,
            "operations-adx" | "keygen-adx" => without_avx512(section.trim_end_matches("-adx"))?,
            "files" => files::run()?,
            "math" => numbers::math()?,
            "sieve" => numbers::sieve()?,
            "audit" => numbers::audit()?,
            "timing" => timing::run()?,
            other => {
                return Err(format!(
                    "{other} is no section; choose from {DEFAULT:?} and \"timing\""
                )
                .into());
            }
        }
    }
    Ok(())
}

/// Every library reads its CPU features once, so this needs a new process.
fn without_avx512(section: &str) -> Result {
    println!("\nWithout AVX-512:");
    let mut child = Command::new(std::env::current_exe()?);
    child.arg(section).env("RSAKIT_BACKEND", "adx").env("OPENSSL_ia32cap", ":~0x200000");
    race::finish(&mut child)
}
