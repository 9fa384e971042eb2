//! Whose signature counts.

use crate::forms::{self, ED25519};
use crate::keyring::{authority, lab, packagings, signers};

#[test]
fn an_unfit_signer_counts_only_on_request() {
    let lab = lab();
    lab.add_keys(&["weak"]);
    lab.run("sign -k weak.pem --insecure --scheme pkcs1 note.txt -o short.sig").succeeds();
    let bob = lab.key("bob");
    lab.write("root.crt", authority(&lab).issue(bob.public_key(), "bob", &forms::key_usage(0x06)));
    lab.write("enc.jwk", forms::jwk(bob.public_key(), "\"use\": \"enc\", "));
    for (key, signature, cause) in [
        ("weak.pem", "short.sig", "512-bit"),
        ("root.crt", "bob.sig", "signing certificates"),
        ("enc.jwk", "bob.sig", "encryption only"),
    ] {
        let command = format!("verify -k {key} -s {signature} note.txt");
        lab.refuses(&command, 2, cause).says("--insecure");
        lab.run(&format!("{command} --insecure")).succeeds().says(cause);
        lab.run(&format!("{command} --any -k alice.ssh")).says("error: ");
    }
}

#[test]
fn a_certificate_counts_only_within_its_dates() {
    let lab = lab();
    let command = "verify -k alice.crt -s alice.sig note.txt";
    lab.refuses(&format!("{command} --at 2019-12-31"), 1, "not valid before 2020-01-01");
    lab.run(&format!("{command} --at 2020-01-01")).succeeds();
}

#[test]
fn a_revocation_list_is_never_ignored() {
    let lab = lab();
    let too_long = format!("@revoked * {}", lab.text("bob.ssh")).repeat(3000);
    let lists: [Vec<u8>; 4] = [
        b"SSHKRL\n\0\0\0\0\x01".into(),
        forms::pem("X509 CRL", &[0x30, 0]).into(),
        format!("@revoked * {}\n", &lab.text("bob.ssh")[..200]).into(),
        too_long.into(),
    ];
    for list in lists {
        lab.write("list", list);
        let [_, folder, named] = packagings(&lab, &["bob.ssh", "list"]);
        for keys in [folder, named] {
            for flags in ["--any", "--select bob", "--insecure"] {
                lab.refuses(&format!("verify {keys} {flags} -s bob.sig note.txt"), 2, "list: ");
            }
            lab.refuses(&format!("encrypt {keys} note.txt"), 2, "list: ");
        }
    }
}

#[test]
fn a_name_narrows_the_signers_to_one_and_other_peoples_keys_do_no_harm() {
    let lab = lab();
    lab.write("list", lab.text("alice.ssh") + &lab.text("ca.ssh") + ED25519);
    assert_eq!(signers(&lab, "-k list -k bob.ssh"), "alice bob ca");
    assert_eq!(signers(&lab, "-k list -k bob.ssh --select alice"), "alice");
}

#[test]
fn a_principal_may_have_several_keys_but_a_file_has_one_signature() {
    let lab = lab();
    lab.write("list", format!("b@x {}*@x {}", lab.text("alice.ssh"), lab.text("bob.ssh")));
    for name in ["alice", "bob"] {
        lab.run(&format!("sign -k {name}.pem --scheme ssh note.txt -o {name}.sshsig")).succeeds();
        lab.run(&format!("verify -k list --select b@x -s {name}.sshsig note.txt")).succeeds();
    }
    lab.write("both", lab.text("alice.sshsig") + &lab.text("bob.sshsig"));
    lab.refuses("verify -k alice.ssh -s both note.txt", 2, "more than one");
}
