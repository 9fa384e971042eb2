//! Each row of the selection table, and the files that once fooled the reader.

use crate::diagnostic::Level;
use crate::formats::tests::forms::*;
use crate::key_encoding::Format;
use crate::keyring::{Job, Keyring};
use crate::testing::key;
use crate::{ErrorKind, PublicKey};

/// Keys go by the names `a`, `b` and `ca`.
const NAMES: [(&str, usize); 3] = [("a", 1024), ("b", 1032), ("ca", 1040)];

fn halves() -> [PublicKey; 3] {
    NAMES.map(|(_, bits)| key(bits).public_key().clone())
}

fn authority() -> Authority<'static> {
    Authority { key: key(1040), name: "ca" }
}

/// The names of the keys, then the code and line of each warning. Or `refused:` and the error.
fn outcome(file: impl AsRef<[u8]>, job: Job, takes_several: bool) -> String {
    let select = |file: Keyring| {
        if takes_several { file.keys_for(job) } else { Ok(file.key_for(job)?.map(|key| vec![key])) }
    };
    let selection = match Keyring::of_bytes(file.as_ref()).and_then(select) {
        Ok(selection) => selection,
        Err(error) => return format!("refused: {error}"),
    };
    let name = |bits| {
        NAMES.iter().find(|(_, size)| *size == bits).map_or("stranger", |(name, _)| name).to_owned()
    };
    let names = selection.chosen.iter().map(|key| name(key.public.bits()));
    let warnings = selection.diagnostics.iter().filter(|said| said.level == Level::Warning);
    let warnings = warnings.map(|said| format!("{}:{}", said.code.name(), said.line.unwrap_or(0)));
    names.chain(warnings).collect::<Vec<_>>().join(" ")
}

/// `*` in `expected` stands for any text.
#[track_caller]
fn assert_gives(file: impl AsRef<[u8]>, job: Job, takes_several: bool, expected: &str) {
    let (actual, mut parts) = (outcome(&file, job, takes_several), expected.split('*'));
    let rest = actual.strip_prefix(parts.next().unwrap());
    let rest = parts.fold(rest, |rest, part| {
        if part.is_empty() { rest.map(|_| "") } else { Some(rest?.split_once(part)?.1) }
    });
    assert_eq!(
        rest,
        Some(""),
        "expected {expected:?}, got {actual:?} for\n{}",
        String::from_utf8_lossy(file.as_ref())
    );
}

#[track_caller]
pub(crate) fn assert_readers(file: impl AsRef<[u8]>, expected: &str) {
    assert_gives(file, Job::Encrypt, true, expected);
}

#[track_caller]
pub(crate) fn assert_signer(file: impl AsRef<[u8]>, expected: &str) {
    assert_gives(file, Job::Verify, false, expected);
}

#[test]
fn live_keys_are_all_used_or_all_listed() {
    let [a, b, _] = halves();
    let file = jwk(&a, "\"kid\": \"first\", ") + &ssh(&b, "second");
    assert_readers(&file, "a b");
    assert_signer(
        &file,
        "refused: *2 different keys*#1 \"first\" on line 1, #2 \"second\" on line 2",
    );
    assert_readers(putty(&key(1024), "a", None) + &putty(&key(1032), "b", None), "a b");
    assert_signer(
        ssh(&a, "") + &private(&key(1024), Format::Pkcs8) + &certificate(&a, "a", "ca", &[]),
        "a",
    );
}

#[test]
fn files_may_be_joined_with_no_line_end_and_in_binary() {
    let [a, b, _] = halves();
    for first in
        [public(&a, Format::Spki), public(&a, Format::OpenSsh), jwk(&a, ""), xml(&key(1024), false)]
    {
        for second in
            [public(&b, Format::Spki), ssh(&b, "b"), jwk(&b, ""), putty(&key(1032), "b", None)]
        {
            assert_readers(format!("{}{second}", first.trim_end()), "a b");
        }
        let der = public_bytes(&b, Format::Spki, true);
        assert_readers([first.as_bytes(), &der].concat(), "a b");
        assert_readers([&der, first.as_bytes()].concat(), "b a");
    }
    assert_readers(
        ssh(&a, "a@host").trim_end().to_owned() + &ssh(&b, "b"),
        "refused: line 1: *inside a comment*",
    );
    assert_readers(
        ssh(&a, "a@host").trim_end().to_owned() + &public(&b, Format::Spki),
        "refused: *line 2*",
    );
}

#[test]
fn what_is_switched_off_stays_off() {
    let [a, b, _] = halves();
    let (live, line) = (ssh(&a, "a"), ssh(&b, "b"));
    for off in [
        format!("# before: {}", jwk(&b, "")),
        format!(" @revoked * {line}"),
        format!("{line}@REVOKED {}", jwk(&b, "")),
        format!("-- {line}"),
    ] {
        assert_readers(live.clone() + &off, "a");
        assert_signer(off + &live, "a");
    }
    assert_readers(format!("{{\"keys\": [{}], \"revoked\": [{}]}}", jwk(&a, ""), jwk(&b, "")), "a");
    assert_readers(format!("# {line}"), "refused: line 1: the key is commented out*");
    assert_readers(format!("@revoked * {line}{line}"), "refused: *revoked*");
    assert_readers(format!("{live}@revoked *\n{line}"), "refused: line 2*");
    assert_readers(
        format!("{live}# {}", public(&b, Format::Spki)),
        "refused: line 3*first line is in a comment*",
    );
    let pasted: String =
        public(&a, Format::Spki).lines().map(|line| format!("// {line}\n")).collect();
    assert_readers(&pasted, "refused: line 1: the key is commented out*");
    assert_signer(&pasted, "refused: line 1: the key is commented out*");
    assert_gives(&pasted, Job::Public, false, "a irregular:1");
    assert!(pasted.parse::<PublicKey>().is_err());
}

#[test]
fn a_key_inside_another_keys_comment_is_never_used() {
    let [a, b, _] = halves();
    let inner = ssh(&b, "b").trim_end().to_owned();
    let files = [
        ssh(&a, &format!("replaces {inner}")),
        ssh(&a, &format!("x\\n{inner}")),
        ssh(&a, &format!("x%0A{inner}")) + "# a second line\n",
        ssh(&a, &format!("x\u{2028}{inner}")),
        format!("command=\"echo \\\"{inner}\\\"\" {}", ssh(&a, "a")),
        format!("{} # was {inner}\n", jwk(&a, "").trim_end()),
        format!("# x\\n{inner}\n{}", ssh(&a, "a")),
        rfc4716(&a, &inner),
        putty(&key(1024), &inner, None),
    ];
    for file in &files {
        assert_readers(file, "refused: *inside a comment*");
        assert_signer(file, "a key-in-comment:*");
    }
    assert_readers(jwk(&a, &format!("\"kid\": \"{inner}\", ")), "a");
    assert_readers(format!("\"{}\\n{inner}\\n\"", ssh(&a, "a").trim_end()), "a b");
}

#[test]
fn an_issuer_is_never_a_reader_or_a_signer() {
    let [a, b, ca] = halves();
    let (leaf, root) = (authority().issue(&a, "a", &[]), authority().certificate());
    assert_readers(ssh(&a, "a") + "cert-authority " + &ssh(&ca, "ca"), "a");
    assert_readers(format!("@cert-authority * {}", ssh(&ca, "ca")), "refused: *vouch*");
    assert_readers(root.clone() + &leaf + &ssh(&b, "b"), "a b");
    assert_signer(certificate(&ca, "ca", "ca", &key_usage(0x06)), "refused: *signing certificates");
    assert_readers(format!("{leaf}{root}@revoked * {}", ssh(&a, "a")), "refused: *revoked*");

    let intermediate =
        authority().issue(&b, "b", &[basic_constraints_ca(), key_usage(0x06)].concat());
    assert_signer(intermediate.clone() + &root, "refused: *signing certificates");
    assert_gives(root.clone() + &intermediate, Job::Issuer, false, "b");
}

#[test]
fn only_a_signature_makes_an_issuer_and_a_doubt_is_refused() {
    let [a, b, ca] = halves();
    let (leaf, root) = (authority().issue(&a, "a", &[]), authority().certificate());
    let self_signed = |name| Authority { key: key(1032), name }.certificate();
    assert_signer(&root, "ca");
    assert_readers(root.clone() + &self_signed("b"), "ca b");
    // The leaf's issuer is missing, so `b` could be the root of its chain.
    assert_readers(leaf.clone() + &self_signed("b"), "refused: line 12: *may be the root*");
    assert_readers(leaf.clone() + &authority().issue(&b, "b", &basic_constraints_ca()), "a b");

    // Everybody has left the name at its default.
    assert_readers(
        authority().issue(&a, "ca", &basic_constraints_ca()) + &root + &self_signed("ca"),
        "a b",
    );
    assert_readers(self_signed("ca") + &leaf, "refused: *did not sign it");

    // The issuer's key is an issuer in every form.
    assert_readers(private(&key(1040), Format::Pkcs8) + &leaf, "a");
    assert_readers(ssh(&ca, "teacher") + &leaf + &root, "a");
    assert_gives(private(&key(1040), Format::Pkcs8) + &root + &leaf, Job::Decrypt, true, "ca");

    assert_signer(root.clone() + &private(&key(1024), Format::Pkcs8), "refused: *ambiguous*");

    // A leaf that was changed after it was signed, and one that another key of that name signed.
    let mut changed = authority().issue_der(&public_bytes(&a, Format::Spki, true), "alice", &[]);
    let name_at = changed.windows(5).position(|window| window == b"alice").unwrap();
    changed[name_at] = b'A';
    let forged = Authority { key: key(1032), name: "ca" }.issue(&a, "a", &[]);
    for leaf in [pem("CERTIFICATE", &changed), forged] {
        assert_readers(leaf + &root, "refused: line 1: *did not sign it");
    }
}

#[test]
fn a_damaged_leaf_never_gives_way_to_its_issuer() {
    let [a, ..] = halves();
    let (leaf, root) = (authority().issue(&a, "a", &[]), authority().certificate());
    let lines: Vec<_> = leaf.split_inclusive('\n').collect();
    for (start, end) in
        (0..lines.len()).flat_map(|start| (start + 1..=lines.len()).map(move |end| (start, end)))
    {
        let (rest, is_all) =
            ([&lines[..start], &lines[end..]].concat().concat(), end - start == lines.len());
        for file in [rest.clone() + &root, root.clone() + &rest].into_iter().filter(|_| !is_all) {
            let outcome = outcome(&file, Job::Verify, false);
            assert!(
                ["a", "a irregular:1", "a irregular:12"].contains(&outcome.as_str())
                    || outcome.starts_with("refused: "),
                "{outcome}\n{file}"
            );
        }
    }
    let body = |pem: &str| pem.lines().filter(|line| !line.starts_with('-')).collect::<String>();
    assert_signer(
        format!(r#"{{"kty": "RSA", "x5c": ["{}", "{}"]}}"#, &body(&leaf)[..400], body(&root)),
        "refused: *",
    );
    assert_signer(
        format!(r#"{{"kty": "RSA", "x5c": ["{}", "{}"]}}"#, body(&leaf), body(&root)),
        "a",
    );
}

#[test]
fn a_jwk_must_agree_with_its_certificate() {
    let [a, b, _] = halves();
    let x5c = |key| {
        let der = authority().issue_der(&public_bytes(key, Format::Spki, true), "a", &[]);
        format!("\"x5c\": [\"{}\"], ", base64(&der))
    };
    assert_readers(jwk(&a, &x5c(&a)), "a");
    assert_readers(jwk(&a, &x5c(&b)), "refused: *x5c*");
    assert_signer(jwk(&a, &x5c(&b)), "refused: *x5c*");
}

#[test]
fn a_certificate_counts_only_within_its_dates_however_it_is_given() {
    let [a, ..] = halves();
    let der = authority().issue_der(&public_bytes(&a, Format::Spki, true), "a", &[]);
    let forms = [
        pem("CERTIFICATE", &der).into_bytes(),
        (pem("CERTIFICATE", &der) + &private(&key(1024), Format::Pkcs8)).into_bytes(),
        jwk(&a, &format!("\"x5c\": [\"{}\"], ", base64(&der))).into_bytes(),
        pkcs7(&[&der]),
    ];
    for form in forms {
        let mut file = Keyring::of_bytes(&form).unwrap();
        assert!(file.key_for(Job::Verify).is_ok());
        file.set_time("1999-01-01".parse().ok());
        assert_eq!(file.key_for(Job::Verify).unwrap_err().kind(), ErrorKind::BadCertificate);
        assert_eq!(file.key_for(Job::Encrypt).unwrap_err().kind(), ErrorKind::UnusableKey);
        assert!(file.public_key().is_err() && file.key_for(Job::Public).is_ok());
        file.allow_insecure(true);
        assert!(file.key_for(Job::Encrypt).is_ok());
    }
}

#[test]
fn another_algorithm_is_named_by_its_line() {
    let [a, ..] = halves();
    for other in [ED25519, X25519, EC_JWK, "age1yubikey1qwerty0123456789qwerty0123456789\n"] {
        assert_readers(ssh(&a, "a") + other, "refused: line 2: *not an RSA key");
        assert_signer(ssh(&a, "a") + other, "a other-algorithm:2");
    }
    let chain = pem("CERTIFICATE", &authority().issue_der(&ec_spki(), "ec", &[]))
        + &authority().certificate();
    assert_readers(&chain, "refused: line 1: *elliptic*");
    assert_signer(chain.clone() + &ssh(&a, "a"), "a other-algorithm:1");
    assert_readers(chain + &ssh(&a, "a"), "refused: line 1: *elliptic*");
}

#[test]
fn a_key_is_never_used_against_its_stated_use() {
    let [a, b, _] = halves();
    let marked = |key, members: &str| jwk(key, &format!("{members}, "));
    let pairs = [
        (marked(&a, r#""use": "sig""#), marked(&b, r#""use": "enc""#)),
        (marked(&a, r#""key_ops": ["verify"]"#), marked(&b, r#""key_ops": ["wrapKey"]"#)),
        (marked(&a, r#""alg": "PS256""#), marked(&b, r#""alg": "RSA-OAEP-256""#)),
        (
            certificate(&a, "a", "ca", &key_usage(0x80)),
            certificate(&b, "b", "ca", &key_usage(0x20)),
        ),
    ];
    for (signing, encrypting) in pairs {
        assert_readers(signing.clone() + &encrypting, "refused: line 1: *signatures only");
        if signing.starts_with('{') {
            assert_readers(format!("{{\"keys\": [{signing}, {encrypting}]}}"), "b");
            let one_each = format!("{{\"keys\": [{signing}]}}\n{{\"keys\": [{encrypting}]}}");
            assert_readers(one_each, "refused: *signatures only");
        }
        assert_signer(signing.clone() + &encrypting, "a other-use:*");
        assert_readers(&signing, "refused: *signatures only");
        assert_signer(&encrypting, "refused: *encryption only");
    }
}

#[test]
fn a_private_key_settles_only_which_one_key_is_meant() {
    let [_, b, _] = halves();
    let file = private(&key(1024), Format::Pkcs8) + &ssh(&b, "b")[..100];
    assert_signer(&file, "a unreadable:*");
    assert_gives(&file, Job::Decrypt, true, "a");
    assert_readers(&file, "refused: line *truncated*");
}

#[test]
fn a_protected_key_is_not_lost_among_others() {
    let [a, b, _] = halves();
    let hidden = pem("ENCRYPTED PRIVATE KEY", &protected_pkcs8(&key(1032), "secret"));
    assert_readers(ssh(&a, "a") + &hidden, "refused: line 2: *passphrase");
    assert_readers(ssh(&a, "a") + &putty(&key(1032), "b", Some("secret")), "a b");
    let error = Keyring::of_bytes((hidden + "cert-authority " + &ssh(&b, "")).as_bytes())
        .unwrap()
        .keys_for(Job::Encrypt)
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::PassphraseNeeded);
}

#[test]
fn a_number_that_reads_two_ways_is_never_another_key_in_silence() {
    let [a, ..] = halves();
    let with = |n: &str, e: &str| format!(r#"{{"kty": "RSA", "n": "{n}", "e": {e}}}"#);
    let (in_hex, in_base64) = (format!("{:x}", a.n()), base64(&a.n().to_bytes_be()));
    assert_signer(with(&in_hex, "\"AQAB\""), "a irregular:*");
    assert_signer(with(&in_hex.to_uppercase(), "\"010001\""), "a irregular:1 irregular:1");
    assert_signer(with(&a.n().to_string(), "65537"), "a irregular:1 irregular:1");
    assert_signer(with(&in_base64, "\"1234\""), "refused: *could be*");
    assert_signer(with(&base64(in_hex.as_bytes()), "\"AQAB\""), "refused: *hex*");
    assert!(in_base64.contains('+'));
    assert_signer(with(&in_base64.replace('+', " "), "\"AQAB\""), "a");
    assert_signer(jwk(&a, "\"n\": \"AQAB\", "), "refused: *two different*");
    assert_signer(xml(&key(1024), false).replace(&in_base64, &in_hex), "a irregular:*");
}

#[test]
fn a_comment_never_makes_up_for_lost_digits() {
    let [a, ..] = halves();
    let line = public(&a, Format::OpenSsh).trim_end().trim_end_matches('=').to_owned();
    for gap in [" ", "\n"] {
        assert_readers(format!("{}{gap}lab1x\n", &line[..line.len() - 5]), "refused: line 1*");
    }
}

#[test]
fn ordinary_text_around_a_key_is_no_damage() {
    let [a, ..] = halves();
    let surroundings = [
        "Modulus:\n    00:c3:9a:1f:22:30:82:01:0a:ff:e1:07:5b:90:3c:\n    7d:11:aa\nlocalKeyID: \
         01 02 03 04 05 06 07 08 09 0A\n",
        "SHA256:tGs4Hh0aX8i1c5E1x0cL9uJ2rVqk3mPz7YwQeB6nD4o alice@example.test (RSA)\n",
        "See https://example.test/Course/Lab4/InstructionsForSubmittingYourPublicKey#keys, item \
         #2.\n",
        "MEETING at MIT: the revoked list is {empty} [so far], and it's <fine>.\n",
        "List<RSAPublicKey> keys; List<X509Certificate> chain; <RSA enabled=\"1\"/> \
         {\"keys\": load()}\n",
        "----- BEGIN FORWARDED MESSAGE -----\n#define KEY \\\n",
        "-----BEGIN DH PARAMETERS-----\nMAcCAgyhAgEC\n-----END DH PARAMETERS-----\n",
        "API_TOKEN=Zk3jQ9xVb2LmN8pRt5WcY7aHd1FgS4uEo6KiT0vB\ncommit \
         5e204625e204625e204625e204625e204625e204\n",
    ];
    for text in surroundings {
        assert_readers(format!("{text}{}{text}", public(&a, Format::Spki)), "a");
    }
}

#[test]
fn comments_are_known_in_any_language() {
    let [a, b] =
        [&halves()[0], &halves()[1]].map(|key| public(key, Format::OpenSsh).trim_end().to_owned());
    let with =
        |template: &str| template.replace('A', "\u{1}").replace('B', &b).replace('\u{1}', &a);
    for file in [
        "keys = [/* \"B\", */ \"A\"]",
        "[\"A\",/* \"B\" */]",
        "A /* old:\nB\n*/",
        "A <!-- old:\nB\n-->",
        "A\n%%% B",
        "A\n@Rem B",
        "\"# B\", \"A\",",
    ] {
        assert_readers(with(file), "a");
    }
    for file in [
        "\"A\",#\"B\"",
        "\"A\", //\"B\"",
        "\"A\" #2023: B",
        "A\n--B",
        "A\n%B",
        "A\n!B",
        "A\n::B",
        "A\n/* old\nB\n",
    ] {
        assert_readers(with(file), "refused: *inside a comment*");
    }
    for file in [
        "A\npath: /*\nB",
        "A\nreplaces the revoked key: B",
        "A\nrevoked=false B",
        "A\n::1 B",
        "key #1: A\nkey #2: B",
        "{\"A\": 1, \"B\": 2}",
    ] {
        assert_readers(with(file), "a b");
    }
    assert_readers(with(r#"[{"key": "A", "revoked": "no"}, {"key": "B", "revoked": true}]"#), "a");
    assert_readers(with("A\n# B").replace("# ssh-rsa ", "# ssh-rsa\n"), "refused: line 3*");
    assert_gives(with("B\nA@revoked * B"), Job::Verify, true, "refused: line 2: *comment*");
    assert_readers(with("A\ncert-authority B\nB"), "a b");
    assert_signer(with("a@host namespaces=\"git\" A"), "refused: line 1: *namespace*");
    assert_readers(
        [with("A\n# ").as_bytes(), &public_bytes(&halves()[1], Format::Spki, true)].concat(),
        "refused: a key is inside a comment*",
    );
}

#[test]
fn what_is_left_of_a_key_is_never_dropped_in_silence() {
    let [a, b, _] = halves();
    let (block, tail) = (rfc4716(&b, "b"), |text: String| text[text.len() - 60..].to_owned());
    let remnants = [
        tail(jwk(&b, "")),
        tail(xml(&key(1032), false)),
        format!("ssh-rsa ...{}", tail(public(&b, Format::OpenSsh))[15..].to_owned()),
        format!("# {block}"),
        format!("{}\n{}", &block[..150], block.split_once('\n').unwrap().1),
    ];
    remnants.iter().for_each(|remnant| assert_readers(ssh(&a, "a") + remnant, "refused: *line *"));
}

#[test]
fn a_comment_that_parses_as_it_stands_is_not_repaired() {
    let [a, ..] = halves();
    for comment in [
        r"corp\tom@PC",
        r"corp\nancy",
        r"corp\n",
        "R&amp;D 50%20 =3D",
        "Bob’s key – “old”",
        "a\tb <br>",
    ] {
        for file in [
            ssh(&a, comment),
            format!("> {}", ssh(&a, comment)),
            rfc4716(&a, comment),
            putty(&key(1024), comment, None),
        ] {
            let key = Keyring::of_bytes(file.as_bytes()).unwrap().key_for(Job::Public).unwrap();
            assert_eq!(key.chosen.label.as_deref(), Some(comment), "{file}");
        }
    }
}

#[test]
fn a_dkim_record_may_have_its_tags_in_any_order() {
    let [a, ..] = halves();
    let p = format!("p={}", base64(&public_bytes(&a, Format::Spki, true)));
    for record in [
        format!("{p}; k=rsa; v=DKIM1"),
        format!("t=s; {p}; v=DKIM1"),
        format!("h=sha256; k=rsa; {p}"),
        format!("v = DKIM1; {p}; t=y"),
        format!("{p};v=DKIM1;"),
    ] {
        for file in [
            record.clone(),
            format!("m._domainkey IN TXT \"{record}\"\n"),
            format!("m._domainkey IN TXT ( \"{}\"\n \"{}\" )\n", &record[..90], &record[90..]),
        ] {
            assert_signer(&file, "a");
            assert_eq!(
                Keyring::of_bytes(file.as_bytes()).unwrap().format(),
                Some(Format::Dkim),
                "{file}"
            );
        }
    }
}
