//! A small certificate authority, and the mistakes that are made with one.

use crate::sandbox::Sandbox;

/// With the root `ca.crt`, and Alice's request and certificate for `shop.test` and an address.
fn with_authority() -> Sandbox {
    let lab = Sandbox::with_keys();
    lab.add_keys(&["ca", "carol"]);
    lab.shell(
        "rsakit cert create -k ca.pem --subject 'CN=Campus CA,O=Campus' --ca -o ca.crt
         rsakit cert request -k alice.pem --subject shop.test --san shop.test --san 192.0.2.7 -o alice.csr
         rsakit cert issue alice.csr -k ca.pem --issuer ca.crt --days 20 -o alice.crt",
    )
    .succeeds();
    lab
}

#[test]
fn a_certificate_and_a_request_show_whom_they_are_for() {
    let lab = with_authority();
    lab.run("cert show alice.crt")
        .succeeds()
        .prints("issuer")
        .prints("O=Campus")
        .prints("shop.test");
    lab.run("cert show alice.csr").succeeds().prints("shop.test").prints("192.0.2.7");
    lab.run("key match alice.pem alice.csr alice.crt").succeeds();
    lab.run("key match bob.pem alice.crt").exits(1);
}

#[test]
fn a_certificate_is_valid_for_its_own_names_alone() {
    let lab = with_authority();
    for (name, code) in [("shop.test", 0), ("192.0.2.7", 0), ("bank.test", 1), ("192.0.2.8", 1)] {
        lab.run(&format!("cert verify alice.crt --root ca.crt --name {name}")).exits(code);
    }
}

#[test]
fn only_the_root_that_is_given_is_trusted() {
    let lab = with_authority();
    lab.shell(
        "rsakit cert create -k carol.pem --subject 'CN=Campus CA,O=Campus' --ca -o namesake.crt
         rsakit cert create -k carol.pem --subject Elsewhere --ca -o elsewhere.crt
         cat alice.crt ca.crt > chain.pem",
    )
    .succeeds();
    lab.run("cert verify chain.pem --root ca.crt").succeeds();
    lab.run("cert verify chain.pem --root elsewhere.crt").exits(1);
    lab.refuses("cert verify alice.crt --root namesake.crt", 1, "signature");
}

#[test]
fn a_self_signed_certificate_is_a_ca_only_on_request() {
    let lab = with_authority();
    lab.run("cert create -k bob.pem --subject bob.test -o bob.crt").succeeds();
    let shown = lab.run("cert show bob.crt ca.crt --json").succeeds().json();
    assert_eq!([&shown[0]["ca"], &shown[1]["ca"]], [false, true]);
    assert_eq!(shown[0]["alt_names"][0], "DNS:bob.test");
    lab.run("cert verify bob.crt --root bob.crt --name bob.test").succeeds();
}

#[test]
#[ignore = "needs openssl"]
fn openssl_agrees_and_nobody_makes_themselves_a_ca() {
    let lab = with_authority();
    lab.shell("openssl req -in alice.csr -verify -noout -text 2>&1")
        .succeeds()
        .prints("verify OK")
        .prints("IP Address:192.0.2.7");
    let end = "date -u +%F -d \"$(openssl x509 -in alice.crt -noout -enddate | cut -d= -f2)\"";
    lab.run("cert show alice.crt").prints(lab.shell(end).succeeds().text().trim());
    lab.shell(
        "openssl req -new -key bob.pem -subj /CN=Bob -addext basicConstraints=CA:TRUE -out bob.csr
         rsakit cert issue bob.csr -k ca.pem --issuer ca.crt -o bob.crt
         openssl x509 -req -in bob.csr -CA alice.crt -CAkey alice.pem -out from-alice.crt",
    )
    .succeeds();
    assert_eq!(lab.run("cert show bob.crt --json").json()[0]["ca"], false);
    lab.refuses("cert verify from-alice.crt --chain alice.crt --root ca.crt", 1, "CA");
}
