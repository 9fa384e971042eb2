//! An output is whole, and a private key is as protected as the user thinks.

use crate::sandbox::{Sandbox, sample};
use std::os::unix::fs::PermissionsExt;

fn with_passphrase() -> Sandbox {
    let lab = Sandbox::with_keys();
    lab.write("pass", "correct horse\n");
    lab
}

fn mode(lab: &Sandbox, name: &str) -> u32 {
    lab.path(name).metadata().unwrap().permissions().mode() & 0o777
}

#[test]
fn a_passphrase_that_would_protect_nothing_is_refused() {
    let lab = with_passphrase();
    for (command, cause) in [
        ("key convert alice.pem --format openssh -o new", "--new-passphrase-file"),
        ("key convert alice.pem --format jwk", "--new-passphrase-file"),
        ("key convert alice.pem --format pkcs12 -o new.p12", "--new-passphrase-file"),
        ("key build --p 61 --q 53 --e 17 -o new", "--new-passphrase-file"),
        ("lab key --bits 512 -o new", "would be written unprotected"),
        ("keygen carol --format pkcs1", "no safe way to protect"),
        ("keygen carol --no-passphrase", "would protect nothing"),
    ] {
        lab.refuses(&format!("{command} --passphrase-file pass"), 2, cause);
    }
    lab.refuses("key convert alice.pem --format spki --new-passphrase-file pass", 2, "public key");

    // A script that does not know whether its key is protected may always give the passphrase.
    for command in ["key convert alice.pem --format jwk --no-passphrase", "key public alice.pem"] {
        let ran = lab.run(&format!("{command} --passphrase-file pass --force --strict"));
        assert_eq!(ran.succeeds().stderr, "");
    }
}

#[test]
fn pkcs12_needs_a_decision_about_its_passphrase() {
    let lab = Sandbox::with_keys();
    let export = "key convert alice.pem --format pkcs12 -o alice.p12";
    lab.refuses(export, 2, "--no-passphrase");
    lab.run(&format!("{export} --no-passphrase --strict")).succeeds();
    lab.run("key match alice.p12 alice.pub.pem").succeeds();
}

#[test]
fn a_private_key_never_gets_the_name_of_a_public_one() {
    const CAUSE: &str = "under the name of a public one";
    let lab = with_passphrase();
    lab.shell("touch old.pub; ln -s old.pub link; cp bob.pem misnamed.pub").succeeds();
    let convert = "key convert alice.pem --format pkcs8 --force";
    for name in ["id.pub", "ID.PUB", "a.Pub.Pem", "private.pub", ".pub", "public_key.pem", "link"] {
        lab.refuses(&format!("{convert} -o {name}"), 2, CAUSE);
    }
    lab.refuses("keygen carol.pub", 2, CAUSE);
    lab.refuses("keygen carol dave.pub --format openssh", 2, CAUSE);
    lab.refuses("key passphrase misnamed.pub --no-passphrase", 2, CAUSE);
    lab.shell(&format!("rsakit {convert} > redirected.pub")).fails(2, CAUSE);
    assert_eq!(lab.text("redirected.pub"), "");
    lab.run(&format!("{convert} -o republic.pem --strict")).succeeds();
    lab.run(&format!("{convert} -o public-site.pem")).succeeds().says("this is a private key");
}

#[test]
fn a_key_is_not_called_protected_while_a_clear_copy_remains() {
    let lab = with_passphrase();
    let protect = "key passphrase both.pem --new-passphrase-file pass";
    for copy in [
        "sed 's/^/# /' alice.pem",
        "rsakit key show alice.pem --secrets | grep '^q '",
        "rsakit key show alice.pem --secrets --hex | grep '^d ' | fold -w 40",
    ] {
        lab.shell(&format!("{{ cat alice.pem; {copy}; }} > both.pem")).succeeds();
        lab.refuses(protect, 2, "would stay in the clear");
    }
    lab.shell("{ cat alice.pem; rsakit key show alice.pem; } > both.pem; ln both.pem other")
        .succeeds();
    lab.refuses(protect, 2, "hard links");
    std::fs::remove_file(lab.path("other")).unwrap();
    lab.run(protect).succeeds();
}

#[test]
fn a_clear_key_is_for_its_owner_alone_however_it_is_written() {
    let lab = with_passphrase();
    lab.shell(
        "umask 022; touch replaced
         convert='rsakit key convert alice.pem --format pkcs8'
         $convert > redirected
         $convert -o /dev/fd/3 3> descriptor
         $convert -o replaced --force
         $convert --new-passphrase-file pass | cat > opened
         rsakit key passphrase opened --passphrase-file pass --no-passphrase
         rsakit key show alice.pem --secrets > listed
         echo '{}' | rsakit sign -k alice.pem --jws - > token
         rsakit key show alice.pem > shown
         rsakit key public alice.pem > shared",
    )
    .succeeds();
    for name in ["redirected", "descriptor", "replaced", "opened", "listed", "token"] {
        assert_eq!(mode(&lab, name), 0o600, "{name}");
    }
    assert_eq!([mode(&lab, "shown"), mode(&lab, "shared")], [0o644; 2]);
}

#[test]
fn a_name_that_may_be_an_option_is_refused_with_both_readings() {
    let lab = Sandbox::new();
    for (names, option, name) in [
        ("alice 4096", "--bits 4096", "4096.pem"),
        ("alice 3072", "--bits 3072", "3072.pem"),
        ("alice 3000", "--bits 3000", "3000.pem"),
        ("2048 --format openssh", "--bits 2048", "./2048"),
        ("alice 65537", "--exponent 65537", "65537.pem"),
        ("alice OpenSSH", "--format openssh", "OpenSSH.pem"),
        ("alice.der", "--der", "alice.der.pem"),
    ] {
        lab.refuses(&format!("keygen {names}"), 2, &format!("`{option}`")).says(name);
    }
    lab.run("keygen 4096.pem 1001 1002 --bits 512 --insecure").succeeds();
    lab.run("key match 4096.pem 4096.pub.pem").succeeds();
}

#[test]
fn a_closed_pipe_fails_data_and_keeps_a_verdict() {
    let lab = Sandbox::with_keys();
    lab.write("data", sample(1 << 20));
    // The pipe has no reader by the time that the command starts.
    let closed = |arguments: &str| {
        let (_, writer) = std::io::pipe().unwrap();
        let output = lab.command(arguments).stdout(writer).output().unwrap();
        assert_eq!(output.stderr, b"", "{arguments}");
        output.status.code().unwrap()
    };
    assert_eq!(closed("encrypt -k alice.pub.pem data"), 141);
    assert_eq!(closed("key match alice.pem alice.pub.pem"), 0);
    assert_eq!(closed("key match alice.pem bob.pem"), 1);
    assert_eq!(closed("lab report --p 61 --q 53 --e 17"), 0);
}

#[test]
fn a_command_takes_only_the_common_options_that_it_can_apply() {
    let lab = Sandbox::with_keys();
    for (arguments, cause) in [
        ("keygen carol --select alice", "`keygen` does not take `--select`"),
        ("--select alice key check alice.pem", "`key check` does not take `--select`"),
        ("key --select alice check alice.pem", "`key check` does not take `--select`"),
        ("cert verify a --root b --select alice", "does not take `--select`"),
        ("sign -k alice.pem note.txt --skip-unusable", "does not take `--skip-unusable`"),
        ("math gcd 4 6 --force", "does not take `--force`"),
        ("inspect alice.pem --select alice", "there is no `-k`"),
        ("lab recover --n 3233 --e 17 --select alice", "there is no `-k`"),
    ] {
        assert_eq!(lab.refuses(arguments, 2, cause).stdout, b"");
    }
    lab.run("--force --select '#1' key public alice.pem -o bob.pub.pem").succeeds();
    lab.run("--quiet --strict --threads 1 math gcd 4 6").succeeds();
    let help = |command: &str| lab.run(&format!("{command} --help")).succeeds().text();
    assert!(help("encrypt").contains("--skip-unusable") && help("math").contains("--strict"));
    assert!(!help("math").contains("--select") && !help("key show").contains("--force"));
}

#[test]
fn a_warning_is_hidden_by_quiet_and_stops_the_command_under_strict() {
    let lab = Sandbox::with_keys();
    let command = "key convert alice.pem --format pkcs8 --comment mine -o new.pem";
    lab.refuses(&format!("{command} --strict"), 2, "no room for a comment");
    assert_eq!(lab.run(&format!("{command} --quiet")).succeeds().stderr, "");
    let report = lab.run("key show alice.pub.pem --secrets --json").succeeds().json();
    assert_eq!(report["diagnostics"][0]["level"], "warning");
    assert_eq!(report.get("cautions"), None);
}
