//! Containers and signature formats, crossed with the programs that define them.

use crate::sandbox::{Sandbox, in_project};

/// With the key `k`, its certificate `k.crt` from `ca.crt`, and a function `same` that checks a key file.
pub fn in_lab(script: &str) -> Sandbox {
    let lab = Sandbox::new();
    let start = r#"
        rsakit keygen k ca --bits 2048; echo 'Lab 4 is due on Friday.' > note.txt; echo 'señal 42' > pass; echo secret42 > ascii
        openssl req -x509 -key ca.pem -subj /CN=ca -out ca.crt
        openssl req -new -key k.pem -subj /CN=k | openssl x509 -req -CA ca.crt -CAkey ca.pem -out k.crt
        same() { rsakit key public --strict "$@" | cmp - k.pub.pem; }
        signs() { rsakit sign --strict --scheme pkcs1 -o - note.txt -k "$@" | cmp - <(openssl dgst -sign k.pem note.txt); }
        legacy='-provider legacy -provider default'
        set -x
    "#;
    lab.shell(&format!("{start}{script}")).succeeds();
    lab
}

#[test]
#[ignore = "needs openssl, keytool and python3 with cryptography"]
fn pkcs12_from_every_writer() {
    let lab = in_lab(
        r#"
        export12() { openssl pkcs12 -export -inkey k.pem -out k.p12 "$@"; }
        for flags in '' -legacy '-legacy -descert' -nomac '-legacy -nomaciter -noiter' '-macalg sha512 -keypbe aes-128-cbc' '-keypbe NONE -certpbe NONE' \
            '-legacy -keypbe PBE-SHA1-2DES -certpbe PBE-SHA1-RC2-128' '-legacy -keypbe rc2-cbc -certpbe PBE-MD5-DES'; do
            export12 -in k.crt -certfile ca.crt $flags -passout file:pass; signs k.p12 --passphrase-file pass
            export12 -nocerts $flags -passout pass:; signs k.p12
        done
        export12 -in k.crt -certfile ca.crt -nokeys -passout file:pass; same k.p12 --passphrase-file pass
        export12 -in k.crt -name mine -passout file:ascii
        keytool -importkeystore -srckeystore k.p12 -srcstorepass secret42 -destkeystore java.p12 -deststoretype pkcs12 -deststorepass secret42
        keytool -genkeypair -keyalg rsa -keysize 2048 -alias second -dname CN=second -keystore java.p12 -storepass secret42
        keytool -genseckey -keyalg aes -keysize 128 -alias symmetric -keystore java.p12 -storepass secret42
        signs java.p12 --passphrase-file ascii --select mine
        python3 -c 'import sys; from cryptography.hazmat.primitives.serialization import *; from cryptography.hazmat.primitives.serialization import pkcs12
key = load_pem_private_key(open("k.pem", "rb").read(), None)
open("none.p12", "wb").write(pkcs12.serialize_key_and_certificates(b"k", key, None, None, NoEncryption()))'
        signs none.p12
        (echo 'value: |'; base64 k.p12 | sed 's/^/  /') > k.yaml; signs k.yaml --passphrase-file ascii
    "#,
    );
    lab.refuses("key public k.p12 --passphrase-file pass", 1, "wrong passphrase");
    lab.refuses("key public java.p12 --passphrase-file ascii", 2, "\"second\"");
}

#[test]
#[ignore = "needs openssl"]
fn old_schemes_bundles_and_blobs() {
    let lab = in_lab(
        r#"
        for scheme in PBE-MD5-DES PBE-SHA1-DES PBE-MD5-RC2-64 PBE-SHA1-RC2-64 PBE-SHA1-2DES PBE-SHA1-RC2-40 PBE-SHA1-3DES; do
            openssl pkcs8 $legacy -topk8 -v1 $scheme -in k.pem -passout file:pass -out old.pem
            # An old scheme gets a warning, so this is not strict.
            rsakit sign --scheme pkcs1 -o - note.txt -k old.pem --passphrase-file pass | cmp - <(openssl dgst -sign k.pem note.txt)
        done
        for form in DER PEM; do openssl crl2pkcs7 -nocrl -certfile ca.crt -certfile k.crt -outform $form -out k.p7b; same k.p7b; done
        openssl rsa -in k.pem -outform MSBLOB -out private.blob; signs private.blob
        openssl rsa -in k.pem -outform MSBLOB -pubout | base64 > public.txt; same public.txt
    "#,
    );
    lab.run("key public old.pem --passphrase-file pass")
        .says("`rsakit key passphrase old.pem --new-passphrase`");
    let renew = "rsakit key passphrase old.pem --passphrase-file pass --new-passphrase-file ascii
        openssl pkey -in old.pem -passin file:ascii | cmp - k.pem; openssl asn1parse -in old.pem";
    lab.shell(renew).succeeds().prints("PBES2");
}

#[test]
#[ignore = "needs openssl, ssh-keygen and age"]
fn keys_and_fingerprints_agree_with_their_tools() {
    in_lab(
        r#"
        rsakit key build --n "$(openssl rsa -in k.pem -noout -modulus)" | cmp - k.pub.pem
        field() { openssl rsa -in k.pem -noout -text | sed -n "/^$1:/,/^[a-z]/p" | sed '$d'; }
        rsakit key build --p @<(field prime1) --q @<(field prime2) | openssl pkey -check -noout
        cp k.pem id; ssh-keygen -q -p -N '' -f id; ssh-keygen -q -c -C mine -f id
        rsakit key passphrase id --new-passphrase-file ascii; ssh-keygen -y -P secret42 -f id > id.pub; grep mine id.pub; same id.pub
        shows() { rsakit key show k.crt --fingerprints | grep -F -- " $1 "; }
        for hash in sha256 md5; do shows "$(ssh-keygen -l -E $hash -f id.pub | cut -d' ' -f2)"; done
        spki() { openssl pkey -in k.pem -pubout -outform DER; }
        shows "$(spki | sha256sum | cut -c1-64)"; shows "$(spki | openssl sha256 -binary | base64)"
        shows "$(openssl req -x509 -key k.pem -subj /CN=k | openssl x509 -noout -ext subjectKeyIdentifier | tail -1 | tr -d ' ')"
        shows "$(age -R id.pub note.txt | grep -a '^-> ssh-rsa' | cut -d' ' -f3)"
        n=$(openssl rsa -in k.pem -noout -modulus | cut -d= -f2 | basenc -d --base16 | basenc -w0 --base64url | tr -d =)
        shows "$(printf '{"e":"AQAB","kty":"RSA","n":"%s"}' $n | openssl sha256 -binary | basenc --base64url | tr -d =)"
    "#,
    );
}

#[test]
#[ignore = "needs openssl, ssh-keygen, age and node"]
fn signatures_blocks_and_ranges_cross_both_ways() {
    in_lab(
        r#"
        rsakit key public k.pem --format openssh -o k.pub; cp k.pub k.pem.pub; echo "k $(cat k.pub)" > allowed
        for hash in sha256 sha512; do
            ssh-keygen -q -Y sign -n lab -O hashalg=$hash -f k.pem < note.txt > theirs.sig
            rsakit verify -k k.crt -s theirs.sig --namespace lab note.txt
            rsakit sign -k k.pem --scheme ssh --namespace lab --hash $hash note.txt --force
            ssh-keygen -Y verify -f allowed -I k -n lab -s note.txt.sig < note.txt; cmp note.txt.sig theirs.sig
        done
        pss='-pkeyopt digest:sha384 -pkeyopt rsa_padding_mode:pss -pkeyopt rsa_mgf1_md:sha1 -pkeyopt rsa_pss_saltlen:digest'
        openssl sha384 -binary note.txt > digest; digest=$(sha384sum note.txt)
        rsakit sign -k k.pem --digest "$digest" --mgf1-hash sha1 > ours.sig; openssl pkeyutl -verify -inkey k.pem $pss -in digest -sigfile ours.sig
        openssl pkeyutl -sign -inkey k.pem $pss -in digest | rsakit verify -k k.pem -s - --digest "$digest" --mgf1-hash sha1
        (printf '\0'; head -c 255 /dev/urandom) > block; none='-pkeyopt rsa_padding_mode:none'
        rsakit encrypt -k k.pem --scheme none --insecure block | openssl pkeyutl -decrypt -inkey k.pem $none | cmp - block
        openssl pkeyutl -encrypt -inkey k.pem $none -in block | rsakit decrypt -k k.pem --scheme none | cmp - block
        head -c 400000 /dev/urandom > data; age -a -R k.pub data > data.age
        rsakit decrypt -k k.pem --range 300000:70000 data.age | cmp - <(tail -c +300001 data | head -c 70000)
        cat data.age | rsakit decrypt -k k.pem --range 300000: | cmp - <(tail -c +300001 data)
        for alg in RS256 RS384 RS512 PS256 PS384 PS512; do
            node -e '
                const alg = process.argv[1], url = (it) => Buffer.from(it).toString("base64url");
                const signed = url(JSON.stringify({alg})) + "." + url("{\"sub\":42}");
                const key = {key: fs.readFileSync("k.pem"), padding: alg[0] == "P" ? 6 : 1, saltLength: -1};
                console.log(signed + "." + url(require("crypto").sign("sha" + alg.slice(2), Buffer.from(signed), key)))' $alg > token
            test "$(rsakit verify -k k.crt --jws token)" = '{"sub":42}'
        done
    "#,
    );
}

#[test]
fn armor_gives_pkcs12_as_text() {
    let lab = Sandbox::with_keys();
    lab.write("pass", "señal");
    lab.run("key convert alice.pem --format pkcs12 --armor --new-passphrase-file pass -o k.pem")
        .succeeds();
    assert!(lab.read("k.pem").starts_with(b"-----BEGIN PKCS12-----\n"));
    lab.run("key public k.pem --passphrase-file pass --strict -o again.pem").succeeds();
    assert_eq!(lab.read("again.pem"), lab.read("alice.pub.pem"));
}

#[test]
fn the_armored_pkcs12_of_version_0_4_0_opens() {
    let lab = Sandbox::new();
    for name in ["0.4.0/private-pkcs12-armored", "0.1.0/public-spki"] {
        let stored = std::fs::read(in_project(&format!("tests/stored/{name}"))).unwrap();
        lab.write(&name["0.0.0/".len()..], stored);
    }
    lab.write("passphrase", "señal 42");
    lab.run("key match private-pkcs12-armored public-spki --passphrase-file passphrase").succeeds();
}
