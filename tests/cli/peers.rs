//! Crossing to and from other people's programs. Each script stops at its first failure.

use crate::sandbox::{Sandbox, sample};

const SIZES: [usize; 3] = [2048, 3072, 4096];

fn with_key_of(bits: usize) -> Sandbox {
    let lab = Sandbox::new();
    lab.run(&format!("keygen k --bits {bits}")).succeeds();
    lab.write("note.txt", "Lab 4 is due on Friday.\n");
    lab
}

#[test]
#[ignore = "needs openssl and ssh-keygen"]
fn openssl_and_ssh_keygen_agree_on_our_keys() {
    for bits in [2049].into_iter().chain(SIZES) {
        let script = r#"
            openssl pkey -in k.pem -check -noout
            openssl pkey -in k.pem | cmp - k.pem
            openssl pkey -in k.pem -pubout | cmp - k.pub.pem
            openssl rsa -in k.pem -traditional -outform DER | cmp - <(rsakit key convert k.pem --format pkcs1 --der)
            openssl rsa -in k.pem -RSAPublicKey_out | cmp - <(rsakit key public k.pem --format pkcs1)
            export P='señal 42'
            rsakit key convert k.pem --format pkcs8 --new-passphrase-env P | openssl pkey -passin env:P | cmp - k.pem
            rsakit key public k.pem --format openssh -o k.pub
            rsakit key convert k.pem --format openssh --new-passphrase-env P -o id_rsa
            ssh-keygen -y -P "$P" -f id_rsa | cmp - k.pub
            test "$(ssh-keygen -l -f k.pub | cut -d' ' -f2)" = "$(rsakit key show k.pem | awk '/^fingerprint/ {print $2}')"
        "#;
        with_key_of(bits).shell(script).succeeds().prints("Key is valid");
    }
}

#[test]
#[ignore = "needs age"]
fn files_cross_to_and_from_age() {
    for lab in SIZES.map(with_key_of) {
        lab.run("key public k.pem --format openssh -o k.pub").succeeds();
        for length in [0, 1, 65_535, 65_536, 65_537, 5_000_003] {
            lab.write("data", sample(length));
            let script = "for armor in '' --armor; do
                rsakit encrypt -k k.pub.pem $armor data | age -d -i k.pem | cmp - data
                age -R k.pub $armor data | rsakit decrypt -k k.pem | cmp - data
                age -R k.pub $armor data | rsakit rewrap -k k.pem --to k.pub | age -d -i k.pem | cmp - data
            done";
            lab.shell(script).succeeds();
        }
    }
}

#[test]
#[ignore = "needs openssl"]
fn signatures_and_blocks_cross_to_and_from_openssl() {
    for lab in SIZES.map(with_key_of) {
        let script = r#"
            for hash in sha224 sha256 sha384 sha512 sha512-224 sha512-256 sha3-224 sha3-256 sha3-384 sha3-512; do for scheme in pss pkcs1; do
                dgst="openssl dgst -$hash -sigopt rsa_padding_mode:$scheme"
                rsakit sign -k k.pem --scheme $scheme --hash $hash note.txt --force
                $dgst -verify k.pub.pem -signature note.txt.sig note.txt
                $dgst -sign k.pem note.txt | rsakit verify -k k.pub.pem --scheme $scheme --hash $hash -s - note.txt
            done; done
            cross() {
                rsakit encrypt -k k.pub.pem $1 note.txt | openssl pkeyutl -decrypt -inkey k.pem $2 | cmp - note.txt
                openssl pkeyutl -encrypt -inkey k.pem $2 -in note.txt | rsakit decrypt -k k.pem $1 | cmp - note.txt
            }
            oaep='-pkeyopt rsa_padding_mode:oaep -pkeyopt rsa_oaep_md:sha256'
            cross '--scheme oaep' "$oaep"
            cross '--scheme oaep --mgf1-hash sha1 --label 6c6162' "$oaep -pkeyopt rsa_mgf1_md:sha1 -pkeyopt rsa_oaep_label:6c6162"
            cross '--scheme pkcs1 --insecure' ''
        "#;
        lab.shell(script).succeeds();
    }
}

#[test]
#[ignore = "needs openssl"]
fn a_sound_signature_is_never_blamed_on_the_key() {
    let lab = with_key_of(2048);
    let pss = "-sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:16";
    let cases = [
        ("md5", "", "MD5"),
        ("md5", pss, "MD5"),
        ("ripemd160", "", "RIPEMD-160, is unknown"),
        ("ripemd160", pss, "hash is unknown"),
    ];
    for (hash, padding, said) in cases {
        lab.shell(&format!("openssl dgst -provider legacy -provider default -{hash} {padding} -sign k.pem -out s note.txt")).succeeds();
        lab.refuses("verify -k k.pub.pem -s s note.txt", 1, said);
    }
    lab.shell(&format!(
        "openssl dgst -sha3-256 {pss} -sigopt rsa_mgf1_md:sha256 -sign k.pem -out s note.txt"
    ))
    .succeeds();
    lab.run("verify -k k.pub.pem -s s note.txt").succeeds().prints("SHA3-256, MGF1 with SHA-256");
    lab.shell("openssl pkeyutl -sign -inkey k.pem -in note.txt -out s").succeeds();
    assert_eq!(lab.refuses("decrypt --scheme pkcs1 -k k.pem s", 1, "--recover").stdout, b"");
    assert_eq!(
        lab.run("verify --recover -k k.pub.pem -s s").succeeds().stdout,
        lab.read("note.txt")
    );
}

#[test]
#[ignore = "needs python3 with cryptography 48 or later"]
fn implicit_rejection_matches_python() {
    for lab in [2048, 2049, 3072].map(with_key_of) {
        let script = r#"python3 - <<'END'
import cryptography, random
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.padding import PKCS1v15
assert int(cryptography.__version__.split(".")[0]) >= 48
key = serialization.load_pem_private_key(open("k.pem", "rb").read(), None)
n, size = key.public_key().public_numbers().n, (key.key_size + 7) // 8
blocks = [random.randrange(n).to_bytes(size, "big") for _ in range(200)]
blocks.append(key.public_key().encrypt(b"good", PKCS1v15()))
open("blocks", "wb").write(b"".join(blocks))
open("expected", "wb").write(b"".join(key.decrypt(block, PKCS1v15()) for block in blocks))
END"#;
        lab.shell(script).succeeds();
        let key = lab.key("k");
        let mut options = rsakit::encryption::Options::default();
        options.scheme = rsakit::encryption::Scheme::Pkcs1;
        let decrypt = |block| rsakit::encryption::decrypt_with(&key, block, &options).unwrap();
        let blocks = lab.read("blocks");
        let messages: Vec<_> = blocks.chunks(key.public_key().size()).flat_map(decrypt).collect();
        assert!(messages == lab.read("expected"));
    }
}

#[test]
#[ignore = "needs node"]
fn node_reads_what_we_write() {
    let script = r#"
        rsakit key convert k.pem --format jwk -o k.jwk
        P=secret rsakit key convert k.pem --format pkcs8 --new-passphrase-env P -o locked.pem
        for source in "{key: JSON.parse(fs.readFileSync('k.jwk')), format: 'jwk'}" "{key: fs.readFileSync('locked.pem'), passphrase: 'secret'}"; do
            node -e "process.stdout.write(require('crypto').createPrivateKey($source).export({type: 'pkcs8', format: 'pem'}))" | cmp - k.pem
        done
    "#;
    with_key_of(2048).shell(script).succeeds();
}

#[test]
#[ignore = "needs openssl, ssh-keygen and puttygen"]
fn protected_keys_of_other_tools_open() {
    let script = r#"
        printf 'señal 42\n' > pass
        same() { rsakit key public $1 --passphrase-file pass | cmp - k.pub.pem; }
        for cipher in aes128 aes192 aes256 des3; do
            openssl rsa -in k.pem -traditional -$cipher -passout file:pass -out legacy.pem; same legacy.pem
            tr '\n' ' ' < legacy.pem > flat.pem; same flat.pem
            openssl pkcs8 -topk8 -in k.pem -v2 $cipher -v2prf hmacWithSHA512 -passout file:pass -outform DER -out p8; same p8
        done
        for hmac in SHA1 SHA224 SHA256 SHA384 SHA512-224 SHA512-256; do
            openssl pkcs8 -topk8 -in k.pem -v2 aes128 -v2prf hmacWith$hmac -passout file:pass -out p8; same p8
        done
        for cipher in 3des-cbc aes128-cbc aes192-ctr aes128-gcm@openssh.com aes256-gcm@openssh.com chacha20-poly1305@openssh.com; do
            cp k.pem id; ssh-keygen -q -p -a 2 -Z $cipher -N 'señal 42' -f id; same id
        done
        rsakit key convert k.pem --format pkcs1 -o k1.pem
        for version in 2 3; do for secret in pass /dev/null; do
            puttygen k1.pem -C 'José 100%25' --ppk-param version=$version -P --new-passphrase $secret -o k.ppk; same k.ppk
            sed 's/$/\r/' k.ppk | iconv -t UTF-16 > wide.ppk; same wide.ppk
        done; done
        for length in {1..16}; do
            puttygen k1.pem -C $(printf %0${length}d 0) -O private-openssh-new --new-passphrase pass -o exported; same exported
        done
    "#;
    with_key_of(2048).shell(script).succeeds();
}

#[test]
#[ignore = "needs openssl and ssh-keygen"]
fn what_other_tools_write_and_we_cannot_use_is_named() {
    let lab = with_key_of(2048);
    let cases = [
        ("openssl genrsa -primes 3", "multi-prime"),
        ("openssl genpkey -algorithm x25519", "X25519"),
        ("openssl ecparam -name prime256v1 -genkey -noout -outform DER", "elliptic"),
        (
            "openssl rsa -in k.pem -traditional -camellia128 -passout pass:secret",
            "unsupported cipher",
        ),
        ("openssl pkcs8 -topk8 -in k.pem -v2 aria128 -passout pass:secret", "unsupported cipher"),
        ("ssh-keygen -q -t ed25519 -N secret -f ed; cat ed", "Ed25519"),
    ];
    for (maker, name) in cases {
        lab.shell(&format!("({maker}) > key")).succeeds();
        lab.refuses("key public key", 2, name);
    }
}

#[test]
#[ignore = "needs openssl"]
fn a_chain_means_its_leaf_alone() {
    let lab = with_key_of(2048);
    let script = r#"
        rsakit keygen root middle --bits 2048; openssl ecparam -name prime256v1 -genkey -out ec.pem
        openssl req -x509 -key root.pem -subj /CN=root -out root.crt
        issue() { openssl req -new -key $1.pem -subj /CN=$1 | openssl x509 -req -CA $2.crt -CAkey $2.pem -out $1.crt; }
        issue middle root; issue k middle; issue ec middle
        for parts in 'k.crt middle.crt root.crt' 'root.crt k.crt middle.crt' 'middle.crt k.pem k.crt'; do
            cat $parts > chain
            rsakit key public chain | cmp - k.pub.pem
            test "$(rsakit encrypt -k chain note.txt | grep -ac '^-> ssh-rsa')" = 1
        done
        cat ec.crt middle.crt root.crt > ec-chain
        (head -5 k.crt; cat middle.crt) > cut-chain
        cat k.crt root.pub.pem > mixed
        cat k.crt root.crt > gap
        cat root.crt k.pem | rsakit key public | cmp - k.pub.pem
        rsakit key public gap | cmp - k.pub.pem
    "#;
    lab.shell(script).succeeds();
    lab.refuses("encrypt -k ec-chain note.txt", 2, "elliptic");
    lab.refuses("encrypt -k cut-chain note.txt", 2, "cut off");
    // With the middle missing, the root looks like any self-signed certificate.
    lab.refuses("encrypt -k gap note.txt --strict", 2, "may be the root");
    lab.refuses("key public mixed", 2, "ambiguous");
}

#[test]
#[ignore = "needs openssl"]
fn a_pss_key_keeps_its_restrictions() {
    let lab = with_key_of(2048);
    let script = r#"
        openssl genpkey -algorithm RSA-PSS -out free.pem
        openssl genpkey -algorithm RSA-PSS -out fixed.pem -pkeyopt rsa_pss_keygen_md:sha384 -pkeyopt rsa_pss_keygen_saltlen:40
        for key in free fixed; do
            openssl pkey -in $key.pem -pubout | cmp - <(rsakit key public $key.pem)
            rsakit key convert $key.pem --format pkcs8 | cmp - $key.pem
            rsakit sign -k $key.pem --hash sha384 note.txt -o $key.sig
            openssl dgst -sha384 -prverify $key.pem -signature $key.sig note.txt
        done
        rsakit key convert fixed.pem --format pkcs1 -o bare.pem
        rsakit sign -k bare.pem note.txt
    "#;
    lab.shell(script).succeeds().says("cannot record");
    lab.run("verify -k fixed.pem -s fixed.sig note.txt")
        .succeeds()
        .prints("SHA-384, MGF1 with SHA-1 and a 40-byte salt");
    lab.refuses("verify -k fixed.pem note.txt", 1, "restricted");
    lab.refuses("sign -k fixed.pem --hash sha256 note.txt -o x", 2, "restricted");
    lab.refuses("sign -k free.pem --scheme pkcs1 note.txt -o x", 2, "PSS");
    lab.refuses("encrypt -k free.pem note.txt", 2, "PSS");
}

#[test]
#[ignore = "needs script, from util-linux"]
fn a_terminal_gets_prompts_and_progress_but_no_binary() {
    let lab = with_key_of(2048);
    let on_terminal = |typed: &str, command: &str| {
        lab.shell(&format!("printf '{typed}' | script -qec '{command}' /dev/null"))
    };
    on_terminal("", "rsakit encrypt -k k.pem note.txt").exits(2).prints("garble");
    on_terminal("", "rsakit encrypt -k k.pem note.txt | rsakit decrypt -k k.pem")
        .succeeds()
        .prints("Friday");
    on_terminal("", "head -c 999 /dev/urandom | rsakit encrypt -k k.pem | rsakit decrypt -k k.pem")
        .exits(2)
        .prints("garble");
    on_terminal("", "sleep 4 | TERM=xterm rsakit encrypt -k k.pem -o slow")
        .succeeds()
        .prints("encrypting");
    on_terminal("a\\na\\n", "rsakit key convert k.pem --format pkcs8 --new-passphrase -o locked")
        .succeeds();
    on_terminal("a\\n", "rsakit key show locked")
        .succeeds()
        .prints("Passphrase for locked")
        .prints("2048");
    assert!(on_terminal("", "TERM=xterm rsakit key show missing").text().contains('\x1b'));
    assert!(
        !on_terminal("", "TERM=xterm NO_COLOR=1 rsakit key show missing").text().contains('\x1b')
    );
}

#[test]
#[ignore = "needs openssl"]
fn a_certificate_is_checked_in_the_open() {
    let lab = with_key_of(2048);
    let script = r#"
        rsakit keygen other --bits 2048; openssl ecparam -name prime256v1 -genkey -out ec.pem
        openssl req -x509 -key k.pem -subj /CN=root -out root.crt
        issue() { openssl req -new -key ec.pem -subj /CN=site | openssl x509 -req -CA root.crt -CAkey k.pem "$@"; }
        issue -sha384 -out site.crt; issue -sigopt rsa_padding_mode:pss -out pss.crt
    "#;
    lab.shell(script).succeeds();
    lab.run("lab certificate site.crt -k root.crt --steps")
        .succeeds()
        .prints("which is SHA-384")
        .prints("signature only");
    lab.run("lab certificate pss.crt -k root.crt --steps").succeeds().prints("salt of 222 bytes");
    lab.refuses("lab certificate site.crt -k other.pem", 1, "CN=root");
    lab.refuses("lab certificate k.pem -k root.crt", 2, "certificate");
}

#[test]
#[ignore = "needs openssl"]
fn two_hundred_fresh_keys_raise_no_alarm() {
    let script = "mkdir class; rsakit keygen --bits 2048 class/ours-{1..100}
        seq 100 | xargs -P 2 -I N openssl genrsa -out class/theirs-N.pem 2048";
    let lab = Sandbox::new();
    lab.shell(script).succeeds();
    lab.run("key check class").succeeds().prints("300 ok, 0 weak, 0 invalid, 0 unreadable");
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_compiles() {
    let lab = Sandbox::new();
    let problems = crate::labs::EVERY_METHOD.into_iter().chain([
        "math inverse 3^2000 2^4096+1",
        "math pow 3 2^300+5 2^200+1 --hex",
        "math add 2^200 -1",
        "lab encrypt --n 3233 --e 17 --text '\\$é✓ %_{'",
        "math inverse 2 4",
        "math pow 2 3 5 --method crt --hex",
        "math factor FFFFFFFFFFFFFFFFF --hex",
        "math multiply 3^90 7^40 --method karatsuba",
        "lab encrypt --n 2^900+1 --e 3 --text 'Zoë Łęcka Ðurić ⊕ ‖ × ≠ § MMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMMM'",
    ]);
    lab.write("roster", "é_$%{\\&\n");
    lab.run("lab exercises roster --seed 1 --bits 100 --format latex --output-dir set").succeeds();
    let papers = ["sheets", "solutions"]
        .map(|folder| (folder, lab.shell(&format!("cat set/{folder}/*")).stdout));
    let workings =
        problems.map(|problem| (problem, lab.run(&format!("{problem} --steps=latex")).stdout));
    for (problem, document) in workings.chain(papers) {
        lab.write("working.tex", document);
        let log =
            lab.shell("pdflatex -halt-on-error -interaction=nonstopmode working.tex | cat").text();
        let is_clean = !log.contains("Overfull") && log.contains("Output written");
        assert!(is_clean, "{problem}: {log}");
    }
}
