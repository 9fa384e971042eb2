//! `cert`, and PKCS#12 output, alone and against other programs.

use crate::sandbox::Sandbox;

/// With a root, an intermediate and a leaf, each with its key, made with as few flags as possible.
fn with_chain() -> Sandbox {
    let lab = Sandbox::new();
    for (fixture, name) in [("ca", "root"), ("alice", "middle"), ("bob", "www")] {
        lab.add_keys(&[fixture]);
        for ending in ["pem", "pub.pem"] {
            let path = |stem| lab.path(&format!("{stem}.{ending}"));
            std::fs::rename(path(fixture), path(name)).unwrap();
        }
    }
    for command in [
        "cert create -k root.pem --subject 'CN=Root,O=Lab' --ca -o root.crt",
        "cert request -k middle.pem --subject Middle -o middle.csr",
        "cert issue middle.csr -k root.pem --issuer root.crt --ca -o middle.crt",
        "cert request -k www.pem --subject www.example.test -o www.csr",
        "cert issue www.csr -k middle.pem --issuer middle.crt -o www.crt",
    ] {
        lab.run(command).succeeds();
    }
    lab
}

#[test]
fn armor_gives_text_and_a_bad_number_of_days_gets_a_hint_that_works() {
    let lab = Sandbox::with_keys();
    let create = "cert create -k alice.pem --subject a.test";
    lab.run(&format!("{create} --armor")).succeeds().prints("-----BEGIN CERTIFICATE-----");
    lab.refuses(&format!("{create} --armor --der"), 2, "--der");
    lab.refuses(&format!("{create} --days 0"), 2, "0 days").says("--days 365");
    lab.run(&format!("{create} --days 365")).succeeds();
}

#[test]
fn reports_have_the_fields_and_the_verdict() {
    let lab = with_chain();
    let shown = lab.run("cert show www.crt www.csr --json").succeeds().json();
    assert_eq!(shown[0]["issuer"], "CN=Middle");
    assert_eq!(shown[0]["alt_names"][0], "DNS:www.example.test");
    assert_eq!((&shown[0]["ca"], &shown[1]["signature_good"]), (&false.into(), &true.into()));
    lab.run("inspect root.crt").succeeds().prints("issued by \"CN=Root,O=Lab\", valid from 20");

    let verify = "cert verify www.crt --root root.crt --chain middle.crt";
    lab.run(verify).succeeds().prints("Revocation was not checked");
    let good = lab.run(&format!("{verify} --json --name www.example.test")).succeeds().json();
    assert_eq!(good["path"][2]["file"], "root.crt");
    let bad = lab
        .run(&format!("{verify} --json --at 2999-01-01"))
        .fails(1, "in www.crt expired on")
        .json();
    assert_eq!(
        (&bad["valid"], &bad["diagnostics"][0]["code"]),
        (&false.into(), &"bad-certificate".into())
    );
    lab.run("lab certificate www.crt -k middle.crt").succeeds();
}

#[test]
fn bad_input_names_its_cause_and_writes_nothing() {
    let lab = with_chain();
    let mut request = lab.run("cert request -k www.pem --subject a.test --der").succeeds().stdout;
    *request.last_mut().unwrap() ^= 1;
    lab.write("altered.csr", request);
    lab.write("cut.crt", &lab.read("www.crt")[..400]);
    lab.write("empty", "");
    let issue = "cert issue -o new.crt -k root.pem --issuer root.crt";
    for (arguments, code, cause) in [
        (format!("{issue} altered.csr"), 1, "signature is bad"),
        (format!("{issue} www.crt"), 2, "a certificate request is needed"),
        (format!("{issue} www.csr --days 0"), 2, "0 days"),
        ("cert issue -o new.crt -k www.pem --issuer root.crt www.csr".into(), 2, "does not belong"),
        ("cert issue -o new.crt -k www.pem --issuer www.crt middle.csr".into(), 2, "is not a CA"),
        ("cert create -o new.crt -k www.pub.pem --subject a".into(), 2, "public"),
        ("cert create -o www.crt -k www.pem --subject a".into(), 2, "exists"),
        ("cert verify www.crt --root root.pem".into(), 2, "a certificate is needed"),
        ("cert verify cut.crt --root root.crt".into(), 2, "cut.crt"),
        ("cert show empty".into(), 2, "empty"),
        (
            "key convert www.pem --format pkcs12 --cert root.crt -o www.p12".into(),
            2,
            "does not belong",
        ),
    ] {
        lab.refuses(&arguments, code, cause);
    }
}

#[cfg(unix)]
#[test]
#[ignore = "needs openssl, java and python3 with cryptography"]
fn a_default_chain_passes_openssl_python_java_and_a_tls_handshake() {
    let lab = with_chain();
    lab.write("check.py", r#"
import socket, ssl, threading
from cryptography import x509
from cryptography.x509.verification import PolicyBuilder, Store
root, middle, leaf = (x509.load_pem_x509_certificate(open(f"{name}.crt", "rb").read()) for name in ["root", "middle", "www"])
verifier = PolicyBuilder().store(Store([root])).build_server_verifier(x509.DNSName("www.example.test"))
assert len(verifier.verify(leaf, [middle])) == 3

server = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
server.load_cert_chain("full.pem", "www.pem")
listener = socket.create_server(("127.0.0.1", 0))
def serve():
    with server.wrap_socket(listener.accept()[0], server_side=True) as connection:
        connection.sendall(b"hello over TLS")
threading.Thread(target=serve, daemon=True).start()
client = ssl.create_default_context(cafile="root.crt")
client.verify_flags |= ssl.VERIFY_X509_STRICT
with client.wrap_socket(socket.create_connection(listener.getsockname(), 20), server_hostname="www.example.test") as connection:
    print(connection.recv(100).decode())
"#);
    lab.write("Check.java", r#"
import java.io.*; import java.security.*; import java.security.cert.*; import javax.net.ssl.*;
class Check {
    public static void main(String[] arguments) throws Exception {
        var factory = CertificateFactory.getInstance("X.509");
        var roots = KeyStore.getInstance("PKCS12");
        roots.load(null, null);
        roots.setCertificateEntry("root", factory.generateCertificate(new FileInputStream("root.crt")));
        var managers = TrustManagerFactory.getInstance("PKIX");
        managers.init(roots);
        var chain = factory.generateCertificates(new FileInputStream("full.pem")).toArray(new X509Certificate[0]);
        ((X509TrustManager) managers.getTrustManagers()[0]).checkServerTrusted(chain, "ECDHE_RSA");
        System.out.println("Java trusts it");
    }
}
"#);
    lab.shell("cat www.crt middle.crt > full.pem
         openssl verify -x509_strict -check_ss_sig -purpose sslserver -verify_hostname www.example.test -CAfile root.crt -untrusted middle.crt www.crt
         python3 check.py; java Check.java")
        .succeeds().prints("hello over TLS").prints("Java trusts it");
}

#[cfg(unix)]
#[test]
#[ignore = "needs openssl and keytool"]
fn pkcs12_opens_in_openssl_and_keytool() {
    with_chain().shell(r#"
        echo secret42 > ascii; echo 'señal 42' > accented; echo > none
        export12() { rsakit key convert www.pem --format pkcs12 --cert root.crt --cert www.crt --cert middle.crt --force -o www.p12 "$@"; }
        opens() { openssl pkcs12 -in www.p12 -passin file:$1 -noenc | openssl pkey -pubout | cmp - www.pub.pem; }
        export12 --no-passphrase; opens none
        export12 --new-passphrase-file accented; opens accented
        export12 --new-passphrase-file ascii; opens ascii
        openssl pkcs12 -in www.p12 -passin file:ascii -info -noout 2>&1
        keytool -J-Duser.language=en -list -v -keystore www.p12 -storepass secret42
        keytool -certreq -alias www.example.test -keystore www.p12 -storepass secret42 | rsakit key public | cmp - www.pub.pem
    "#).succeeds().prints("MAC: sha256").prints("Shrouded Keybag: PBES2, PBKDF2, AES-256-CBC").prints("chain length: 3");
}

#[cfg(unix)]
#[test]
#[ignore = "needs openssl and python3 with cryptography"]
fn random_chains_get_the_verdict_of_openssl() {
    let lab = Sandbox::new();
    lab.write("random_chains.py", include_str!("scripts/random_chains.py"));
    let chains = lab.shell("python3 random_chains.py").succeeds().text();
    for (folder, fault) in chains.lines().map(|line| line.split_once(' ').unwrap()) {
        let theirs = lab.shell(&format!(
            "cd {folder}; openssl verify -no-CApath -no-CAstore -CAfile root.pem -untrusted \
             chain.pem -crl_check_all -CRLfile crls.pem leaf.pem"
        ));
        let ours = lab.run(&format!(
            "cert verify {folder}/leaf.pem --root {folder}/root.pem --chain {folder}/chain.pem \
             --crl {folder}/crls.pem"
        ));
        assert_eq!(theirs.code == Some(0), fault == "none", "{fault}: {theirs:?}");
        assert_eq!(ours.code, Some((fault != "none").into()), "{fault}: {ours:?}");
    }
    assert_eq!(chains.lines().count(), 300);
}

#[test]
fn a_partial_chain_is_trusted_only_on_request_and_a_cut_certificate_is_named() {
    let lab = with_chain();
    lab.refuses("cert verify www.crt --root middle.crt", 1, "--partial-chain");
    lab.refuses("cert verify www.crt --root middle.crt --chain root.crt", 1, "--partial-chain");
    lab.run("cert verify www.crt --root middle.crt --partial-chain").succeeds();
    lab.refuses("cert verify middle.crt --root www.crt --partial-chain", 1, "CN=Root,O=Lab");
    lab.refuses("cert verify www.crt --root root.crt --crl root.crt", 2, "a CRL is needed");

    lab.write("reversed.crt", [lab.read("middle.crt"), lab.read("www.crt")].concat());
    lab.run("cert verify reversed.crt --root root.crt").succeeds().says("cert convert");
    lab.run("cert create -k root.pem --subject a.test --der -o whole.der").succeeds();
    for file in ["www.crt", "whole.der"] {
        lab.write("cut", &lab.read(file)[..500]);
        lab.refuses("cert verify cut --root root.crt", 2, "certificate is cut off");
    }
    lab.write("large", lab.read("root.crt").repeat(1500));
    lab.run("cert verify middle.crt --root large").succeeds();
    lab.refuses("encrypt -k large --text a", 2, "1 MiB");
    lab.write("large", vec![b'a'; (16 << 20) + 1]);
    lab.refuses("cert verify middle.crt --root large", 2, "16 MiB");
}

#[cfg(unix)]
#[test]
#[ignore = "needs openssl"]
fn crls_count_wherever_they_are_given_and_rare_values_are_read() {
    let lab = with_chain();
    lab.shell(r#"
        printf '[x]\ndatabase=index\n[delta]\n2.5.29.27=critical,DER:020101\n' > config; touch index
        ca() { openssl ca -config config -name x -md sha256 -crldays 1 -cert $1.crt -keyfile $1.pem "${@:2}"; }
        ca middle -gencrl -out empty.crl
        ca middle -gencrl -crlexts delta -out delta.crl
        ca middle -revoke www.crt -crl_reason keyCompromise; ca middle -gencrl -out middle.crl
        ca root -revoke middle.crt; ca root -gencrl | openssl crl -outform DER -out root.crl
        head -c 200 root.crl > cut.crl; cat www.crt middle.crl > both.pem
        long=2.25.329800735698586629295641978511506172918
        printf 'oid_section=oids\n[oids]\nlong=%s\n' $long > oids
        openssl req -x509 -config oids -key www.pem -subj /long=a/CN=rare -out rare.crt -addext $long=DER:0500 \
            -addext extendedKeyUsage=$long -addext certificatePolicies=critical,$long -addext "subjectAltName=RID:$long"
        openssl x509 -in root.crt -outform DER | perl -0777 -pe 's/\x17\x0d\d\d/\x17\x0d55/' > old.crt
    "#).succeeds();
    let verify = "cert verify www.crt --root root.crt --chain middle.crt";
    lab.run(&format!("{verify} --crl empty.crl")).succeeds().prints("not for \"Middle\"");
    for flag in ["--crl", "--root", "--chain"] {
        let verify = format!("{verify} --crl empty.crl {flag}");
        lab.refuses(&format!("{verify} middle.crl"), 1, "keyCompromise");
        lab.refuses(&format!("{verify} root.crl"), 1, "revoked");
        lab.refuses(&format!("{verify} delta.crl"), 1, "delta CRL");
        lab.refuses(&format!("{verify} cut.crl"), 2, "CRL is cut off");
    }
    let partial = "--root middle.crt --partial-chain";
    lab.refuses(&format!("cert verify both.pem {partial}"), 1, "revoked");
    lab.refuses(
        &format!("cert verify www.crt {partial} --crl empty.crl --crl root.crl"),
        1,
        "revoked",
    );
    lab.run("cert verify rare.crt --root rare.crt")
        .succeeds()
        .prints("2.25.329800735698586629295641978511506172918=a");
    lab.run("cert verify middle.crt --root old.crt").succeeds();
    lab.run("cert show old.crt").succeeds().prints("1955-");
}

#[cfg(unix)]
#[test]
#[ignore = "needs openssl"]
fn certificates_from_openssl_are_shown_safely_and_checked_or_refused() {
    let lab = with_chain();
    lab.shell(r#"
        sign() { openssl x509 -req -in www.csr -CA root.crt -CAkey root.pem "$@"; }
        openssl x509 -in root.crt -addreject anyExtendedKeyUsage -trustout -out rejected.crt
        openssl req -x509 -key root.pem -subj /CN=deep -addext basicConstraints=critical,CA:TRUE,pathlen:2147483647 -config /dev/null -out deep.crt
        openssl req -x509 -key www.pem -subj /CN=odd -addext 2.999.1=DER:0500 | cat - root.crt > bundle.pem
        sign -extfile <(echo crlDistributionPoints=DER:0500) -out malformed.crt
        sign -out version1.crt; sign -sha1 -out sha1.crt
        openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -keyout ec.pem -subj /CN=EC -out ec.crt
        openssl x509 -req -in www.csr -CA ec.crt -CAkey ec.pem -out by-ec.crt
        openssl req -new -key ec.pem -subj /CN=leaf | openssl x509 -req -CA root.crt -CAkey root.pem -out ec-leaf.crt
        openssl req -x509 -key www.pem -utf8 -subj "$(printf '/CN=a\033[2J\nCA: yes\342\200\256')" -out hostile.crt
    "#).succeeds();
    lab.run("cert verify version1.crt --root root.crt").succeeds();
    lab.run("cert verify version1.crt --root bundle.pem").succeeds();
    lab.run("cert show deep.crt").succeeds().prints("path length of 2147483647");
    lab.refuses("cert verify version1.crt --root rejected.crt", 1, "trust settings");
    lab.refuses("cert verify malformed.crt --root root.crt", 1, "malformed extension");
    lab.refuses("cert verify root.crt --root www.crt", 1, "swapped");
    lab.run("cert verify ec-leaf.crt --root root.crt").succeeds();
    lab.run("cert show ec.crt").succeeds().prints("EC, P-256");
    lab.refuses("cert verify sha1.crt --root root.crt", 1, "SHA-1");
    lab.run("cert verify by-ec.crt --root ec.crt").succeeds();
    for command in ["cert show", "cert show --json", "inspect", "cert verify --root root.crt"] {
        let ran = lab.run(&format!("{command} hostile.crt"));
        let output = ran.text() + &ran.stderr;
        assert!(
            output.contains("[2J")
                && !output.contains(['\u{1b}', '\u{202e}'])
                && !output.contains("\nCA: yes"),
            "{ran:?}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs Debian's ca-certificates"]
fn every_certificate_of_the_system_bundle_is_shown() {
    const BUNDLE: &str = "/etc/ssl/certs/ca-certificates.crt";
    let count = std::fs::read_to_string(BUNDLE).unwrap().matches("BEGIN CERTIFICATE").count();
    let shown = Sandbox::new().run(&format!("cert show --json {BUNDLE}")).succeeds().json();
    assert!(count > 50);
    assert_eq!(shown.as_array().unwrap().len(), count);
}
