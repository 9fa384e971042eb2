//! Measures rsakit beside its peers, interleaved in one run. docs/performance.md has the method.

mod files;
mod folders;
mod intel;
mod key_files;
mod keys;
mod messages;
mod numbers;
mod race;
mod timing;

use std::process::Command;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const DEFAULT: [&str; 22] = [
    "operations",
    "operations-adx",
    "operations-portable",
    "keygen",
    "keygen-adx",
    "keygen-command",
    "files",
    "signatures",
    "armor",
    "folders",
    "few-bytes",
    "cms",
    "many-keys",
    "cert-verify",
    "key-files",
    "key-check",
    "class",
    "long-numbers",
    "math",
    "sieve",
    "ecm",
    "audit",
];

fn main() -> Result {
    let mut sections: Vec<_> = std::env::args().skip(1).collect();
    if sections.is_empty() {
        sections = DEFAULT.map(String::from).into();
    }
    println!(
        "rsakit's back end: {}",
        rsakit::internal::lab::speed::backend(&rsakit::internal::lab::speed::key(512)?)
    );
    for section in &sections {
        match section.as_str() {
            "operations" => keys::operations()?,
            "keygen" => keys::generation()?,
            "operations-adx" | "keygen-adx" => {
                with_backend(section.trim_end_matches("-adx"), "adx")?
            }
            "operations-portable" => with_backend("operations", "portable")?,
            "keygen-command" => files::keygen()?,
            "signatures" => files::signatures()?,
            "armor" => files::armor()?,
            "files" => files::run()?,
            "folders" => folders::run()?,
            "few-bytes" => files::few_bytes()?,
            "cms" => messages::cms()?,
            "many-keys" => messages::many_keys()?,
            "cert-verify" => key_files::verify()?,
            "key-files" => key_files::open()?,
            "key-check" => numbers::private_key_check()?,
            "class" => numbers::class()?,
            "long-numbers" => numbers::long_numbers()?,
            "math" => numbers::math()?,
            "sieve" => numbers::sieve()?,
            "ecm" => numbers::ecm()?,
            "audit" => numbers::audit()?,
            "crypto-mb" => intel::run()?,
            "timing" => timing::run()?,
            other => {
                return Err(format!(
                    "{other} is not a section; choose from {DEFAULT:?}, \"crypto-mb\" and \"timing\""
                )
                .into());
            }
        }
    }
    Ok(())
}

/// Every library reads its CPU features once, so this needs a new process.
fn with_backend(section: &str, backend: &str) -> Result {
    println!("\nWithout AVX-512, and with the back end {backend}:");
    let mut child = Command::new(std::env::current_exe()?);
    child.arg(section).env("RSAKIT_BACKEND", backend).env("OPENSSL_ia32cap", ":~0x200000");
    race::finish(&mut child)
}
