//! Each hint that names another tool is run, on a file that triggers it.

use crate::containers::in_lab;
use crate::sandbox::Sandbox;

const TOOLS: [&str; 9] =
    ["openssl", "gpg", "keytool", "puttygen", "ssh-keygen", "age", "base64", "tar", "zip"];

/// The commands between backticks that name another tool and a FILE.
fn calls(text: &str) -> Vec<&str> {
    let names_tool =
        |call: &&str| TOOLS.contains(&call.split(' ').next().unwrap()) && call.contains("FILE");
    text.lines().flat_map(|line| line.split('`').skip(1).step_by(2)).filter(names_tool).collect()
}

/// How to make FILE, the rsakit command that gives the hint, what to type at the tool's prompts, and a check.
const CASES: [(&str, &str, &str, &str); 21] = [
    ("openssl genrsa -primes 3 -out FILE", "key show FILE", "", "rsakit key show NEW"),
    ("openssl rsa -in k.pem -traditional -camellia128 -passout pass:secret42 -out FILE", "key show FILE", THRICE, OPENS_NEW),
    ("openssl pkcs8 -topk8 -in k.pem -v2 aria128 -passout pass:secret42 -out FILE", "key show FILE", THRICE, OPENS_NEW),
    ("openssl rsa -provider legacy -provider default -in k.pem -outform PVK -pvk-none -out FILE", "key show FILE", "", OPENS_NEW),
    ("rsakit key convert k.pem --format pkcs1 -o 1.pem; puttygen 1.pem -O private-sshcom -o FILE", "key show FILE", "", OPENS_NEW),
    (
        "openssl pkcs12 -export -inkey k.pem -in k.crt -passout file:ascii -out k.p12
         keytool -importkeystore -srckeystore k.p12 -srcstorepass secret42 -destkeystore FILE -deststoretype jks -deststorepass secret42",
        "key show FILE", THRICE, OPENS_NEW,
    ),
    ("gpg --export -o FILE", "key show FILE", "", "gpg --export-ssh-key $(gpg -k --with-colons | grep -m1 ^fpr | cut -d: -f10)! | rsakit key show"),
    ("gpg --export -a -o FILE", "decrypt -k k.pem FILE", "", "grep -a 'not changed' said"),
    ("gpg -e -r lab -o FILE note.txt", "decrypt -k k.pem FILE", "", SHOWS_NOTE),
    ("gpg -e -a -r lab -o FILE note.txt", "key show FILE", "", SHOWS_NOTE),
    ("gpg -b -o FILE note.txt", "verify -k k.pem -s FILE note.txt", "", GOOD_PGP),
    ("gpg --clearsign -o FILE note.txt", "verify -k k.pem -s FILE note.txt", "", GOOD_PGP),
    ("gpg -s -o FILE note.txt", "decrypt -k k.pem FILE", "", GOOD_PGP),
    ("openssl enc -aes-256-cbc -pbkdf2 -pass pass:secret42 -in note.txt -out FILE", "decrypt -k k.pem FILE", ONCE, SHOWS_NOTE),
    ("openssl enc -a -aes-256-cbc -pbkdf2 -pass pass:secret42 -in note.txt -out FILE", "key show FILE", ONCE, SHOWS_NOTE),
    ("rm KEY; age-keygen -o KEY; age -e -i KEY -o FILE note.txt", "decrypt -k k.pem FILE", "", SHOWS_NOTE),
    ("rsakit encrypt -k k.pem note.txt | base64 > FILE", "decrypt -k k.pem FILE", "", "grep -a age-encryption said"),
    ("ssh-keygen -k -f FILE <(rsakit key public k.pem --format openssh)", "key show FILE", "", "grep -a SHA256 said"),
    ("touch index; openssl ca -gencrl -config <(printf '[x]\\ndatabase=index') -name x -md sha256 -crldays 1 -cert CA -keyfile ca.pem | tee crl > FILE", "key show FILE", "", "grep -a 'No Revoked' said"),
    ("openssl crl2pkcs7 -in crl -out FILE", "key show FILE", "", "grep -a 'No Revoked' said"),
    ("openssl crl -in crl -outform DER -out FILE", "key show FILE", "", "grep -a 'No Revoked' said"),
];
/// As tutorials do it: a random secret for `openssl enc`, which is sent encrypted with RSA.
#[rustfmt::skip]
const WITH_WRAPPED_SECRET: [(&str, &str, &str, &str); 2] = [
    ("openssl rand -base64 32 > secret; openssl enc -aes-256-cbc -salt -pass file:secret -in note.txt -out FILE
      openssl pkeyutl -encrypt -inkey k.pem -in secret | rsakit decrypt -k k.pem --scheme pkcs1 --insecure > SECRET", "decrypt -k k.pem FILE", "", SHOWS_NOTE),
    ("openssl enc -a -aes-256-cbc -pass file:SECRET -in note.txt -out FILE", "decrypt -k k.pem --scheme pkcs1 FILE", "", SHOWS_NOTE),
];
const WITH_PASSPHRASE: (&str, &str, &str, &str) = (
    "typed 'age -p -o FILE note.txt' secret42 secret42",
    "decrypt -k k.pem FILE",
    ONCE,
    SHOWS_NOTE,
);
const ONCE: &str = "secret42";
const THRICE: &str = "secret42 secret42 secret42";
const OPENS_NEW: &str = "rsakit key public NEW --passphrase-file ascii | cmp - k.pub.pem";
const SHOWS_NOTE: &str = "grep -a Friday said";
const GOOD_PGP: &str = "grep -a 'Good signature' said";

/// Runs a command on a terminal, and types a line at each prompt.
const TYPIST: &str = r#"
import os, pty, select, sys
child, terminal = pty.fork()
if child == 0:
    os.execvp("bash", ["bash", "-c", sys.argv[1]])
lines, said = sys.argv[2:], b""
try:
    while True:
        if select.select([terminal], [], [], 0.3)[0]:
            said += os.read(terminal, 4096)
        elif lines and said.rstrip().endswith(b":"):
            os.write(terminal, lines.pop(0).encode() + b"\n")
            said += b"."
except OSError:
    sys.stdout.buffer.write(said)
sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"#;

fn shell(lab: &Sandbox, script: &str) -> crate::sandbox::Ran {
    let start = "export GNUPGHOME=$PWD/gnupg LC_ALL=C; typed() \
                 { timeout 60 python3 typist.py \"$@\"; }; trap 'gpgconf --kill all' EXIT";
    lab.shell(&format!("{start}\n{script}"))
}

#[test]
#[ignore = "needs openssl, gpg, keytool, puttygen, age and python3"]
fn every_hint_that_names_another_tool_works() {
    let lab = in_lab("cp ca.crt CA; cp note.txt MESSAGE; mkdir -m 700 gnupg");
    lab.write("typist.py", TYPIST);
    shell(&lab, "gpg --batch --passphrase '' --quick-generate-key lab rsa2048 sign,encr,auth")
        .succeeds();
    for (maker, command, typed, check) in
        CASES.into_iter().chain(WITH_WRAPPED_SECRET).chain([WITH_PASSPHRASE])
    {
        shell(&lab, &format!("rm -rf FILE NEW; cp k.pem KEY; {maker}")).succeeds();
        let ran = lab.run(command);
        // The hint for `openssl enc` has a call for each way to derive the key.
        let suits = |call: &&str| call.contains("-pbkdf2") == maker.contains("-pbkdf2");
        let Some(call) = calls(&ran.stderr).into_iter().find(suits) else {
            panic!("no call in the hint: {ran:?}")
        };
        shell(&lab, &format!("typed '{call}' {typed} > said || {{ cat said; false; }}; {check}"))
            .succeeds();
        // Every command calls the file the same.
        let described = lab.run("inspect FILE --json").json();
        if described[0]["kind"] == "foreign" {
            for other in
                ["key show FILE", "decrypt -k k.pem FILE", "verify -k k.pem -s FILE note.txt"]
            {
                lab.run(other).fails(2, described[0]["what"].as_str().unwrap());
            }
        }
    }
}
