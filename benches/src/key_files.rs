//! Whole processes that read certificates and protected keys, against the `openssl` program.

use crate::Result;
use crate::files::Folder;
use crate::race::{contender, median, race};
use std::fs;
use std::time::Duration;

/// Debian's bundle, which has about 145 roots.
const SYSTEM_ROOTS: &str = "/etc/ssl/certs/ca-certificates.crt";

/// A folder with `root.crt`, and with `leaf.crt` for the 3072-bit key `leaf.pem`.
fn with_certificates() -> Result<Folder> {
    let folder = Folder::new()?;
    for line in [
        "rsakit keygen root leaf",
        "rsakit cert create -q -k root.pem --subject CN=root --ca -o root.crt",
        "rsakit cert request -q -k leaf.pem --subject CN=leaf -o leaf.csr",
        "rsakit cert issue -q -k root.pem --issuer root.crt leaf.csr -o leaf.crt",
    ] {
        folder.run(line)?;
    }
    Ok(folder)
}

fn against_openssl(folder: &Folder, title: &str, ours: &str, theirs: &str) -> Result {
    let contenders =
        vec![contender("rsakit", || folder.run(ours)), contender("openssl", || folder.run(theirs))];
    race(title, 9, Duration::from_millis(100), median, contenders)
}

pub fn verify() -> Result {
    let folder = with_certificates()?;
    let path = |name| folder.temporary.path().join(name);
    let roots = fs::read_to_string(SYSTEM_ROOTS)? + &fs::read_to_string(path("root.crt"))?;
    fs::write(path("roots.pem"), &roots)?;
    against_openssl(
        &folder,
        &format!("cert verify, {} roots", roots.matches("-BEGIN ").count()),
        "rsakit cert verify leaf.crt --root roots.pem",
        "openssl verify -no-CApath -no-CAstore -CAfile roots.pem leaf.crt",
    )
}

/// Both programs open the same file. Ours have 600,000 iterations, and OpenSSL's 2,048.
pub fn open() -> Result {
    let folder = with_certificates()?;
    fs::write(folder.temporary.path().join("secret"), "correct horse\n")?;
    let convert = "rsakit key convert -q leaf.pem --new-passphrase-file secret";
    let protect = "openssl pkcs8 -topk8 -in leaf.pem -passout file:secret";
    let export = "openssl pkcs12 -export -inkey leaf.pem -in leaf.crt -passout file:secret";
    for (title, file, write) in [
        ("our PKCS#12", "ours.p12", format!("{convert} --format pkcs12 --cert leaf.crt -o")),
        ("OpenSSL's PKCS#12", "theirs.p12", format!("{export} -out")),
        ("our PKCS#8", "ours.pem", format!("{convert} --format pkcs8 -o")),
        ("OpenSSL's PKCS#8", "theirs.pem", format!("{protect} -out")),
        ("OpenSSL's scrypt", "scrypt.pem", format!("{protect} -scrypt -out")),
    ] {
        folder.run(&format!("{write} {file}"))?;
        let command = if file.ends_with(".p12") { "pkcs12 -noenc" } else { "pkey -pubout" };
        against_openssl(
            &folder,
            &format!("open {title}"),
            &format!("rsakit key public -q {file} --passphrase-file secret"),
            &format!("openssl {command} -in {file} -passin file:secret"),
        )?;
    }
    Ok(())
}
