//! Signatures and ciphertexts as services deliver them, and the near misses that get explained.

use crate::sandbox::{Sandbox, sample};
use rsakit::{Encoding, ErrorKind, signature};

fn encoded(encoding: Encoding, bytes: &[u8]) -> String {
    String::from_utf8(encoding.encode(bytes)).unwrap().trim_end().into()
}

fn base64(bytes: &[u8]) -> String {
    encoded(Encoding::Base64, bytes)
}

fn cloudfront(bytes: &[u8]) -> String {
    base64(bytes).replace('+', "-").replace('=', "_").replace('/', "~")
}

/// Each way to wrap one value.
fn wrapped(bytes: &[u8]) -> Vec<String> {
    let digits = base64(bytes);
    let list = |separator: &str| {
        bytes.iter().map(|byte| format!("{byte:#x}")).collect::<Vec<_>>().join(separator)
    };
    let escaped = digits.replace('/', "\\/");
    vec![
        format!("vault:v1:{digits}\n"),
        format!("v2:{}", encoded(Encoding::Hex, bytes)),
        cloudfront(bytes),
        format!("[{}]", list(", ")),
        format!(
            "unsigned char value[] = {{\n  {}\n}};\nunsigned int length = 256;\n",
            list(",\n  ")
        ),
        format!("new byte[] {{(byte) {}}}", list(", (byte) ")),
        format!(r#"{{"note": "it's \"late\"", "data": [{{"value": "vault:v1:{digits}"}}]}}"#),
        format!(r#"{{"Id": "i-1", "Data": "\r\n{escaped}\r\n"}}"#),
        format!(r#"{{"body": "{{\"value\": \"{digits}\"}}"}}"#),
        format!("{{'value': '{}', 'ok': True}}", encoded(Encoding::Base64Url, bytes)),
    ]
}

/// Each way to separate blocks of 256 bytes.
fn separated(bytes: &[u8]) -> Vec<String> {
    let join = |encode: &dyn Fn(&[u8]) -> String, separator: &str| {
        bytes.chunks(256).map(encode).collect::<Vec<_>>().join(separator)
    };
    let unpadded = |block: &[u8]| encoded(Encoding::Base64Url, block);
    vec![
        join(&base64, "|"),
        join(&base64, "\r\n-----\r\n"),
        join(&unpadded, "\n"),
        join(&unpadded, ":"),
        join(&cloudfront, ", "),
        join(&|block| encoded(Encoding::Hex, block), ";") + ";\n",
        join(&|block| format!("vault:v1:{}", base64(block)), "\n"),
        format!("[\"{}\"]", join(&base64, "\", \"")),
    ]
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn signature_on(lab: &Sandbox, message: &[u8]) -> Vec<u8> {
    signature::sign(&lab.key("alice"), message).unwrap()
}

fn ciphertext(lab: &Sandbox, flags: &str, plain: &[u8]) -> Vec<u8> {
    lab.write("plain", plain);
    lab.run(&format!("encrypt -k alice.pub.pem {flags} -o - plain")).succeeds().stdout
}

#[test]
fn a_wrapped_signature_verifies_and_inspect_agrees() {
    let lab = Sandbox::with_keys();
    let signed = signature_on(&lab, &lab.read("note.txt"));
    let mut texts = wrapped(&signed);
    texts.push(format!(r#"{{"log": "{}", "s": "{}"}}"#, "a line. ".repeat(9000), base64(&signed)));
    for file in texts.iter().flat_map(|text| [text.clone().into_bytes(), utf16(text)]) {
        lab.write("s", file);
        lab.run("verify -k alice.pub.pem -s s note.txt").succeeds();
        lab.run("verify -k bob.pub.pem -s s note.txt").exits(1);
        lab.run("inspect s").succeeds().prints("256 bytes");
        lab.run("inspect s -k alice.pub.pem").succeeds().prints("an RSA signature");
    }
}

#[test]
fn a_signature_is_found_beside_a_key_and_among_keys_of_other_sizes() {
    let lab = Sandbox::with_keys();
    lab.run("keygen carol --bits 2304").succeeds();
    let signed = base64(&signature_on(&lab, &lab.read("note.txt")));
    lab.write(
        "s",
        serde_json::json!({"key": lab.text("bob.pub.pem"), "signature": signed}).to_string(),
    );
    lab.run("verify --any -k carol.pub.pem -k alice.pub.pem -s s note.txt").succeeds();
    lab.write("jwk", lab.run("key public alice.pem --format jwk").succeeds().stdout);
    lab.run("verify -k alice.pub.pem -s jwk note.txt").fails(2, "a key file");
}

#[test]
fn members_in_doubt_are_named_and_none_is_used() {
    let lab = Sandbox::with_keys();
    let signed = base64(&signature_on(&lab, &lab.read("note.txt")));
    lab.write(
        "two",
        format!(r#"{{"old": "{}", "more": {{"new": "{signed}"}}}}"#, base64(&sample(256))),
    );
    lab.refuses("verify -k alice.pub.pem -s two note.txt", 1, r#""old", "new""#);
    lab.refuses("decrypt -k alice.pem --scheme pkcs1 two -o out", 1, r#""old", "new""#);
    lab.run("inspect two").succeeds().prints(r#""old", "new""#);
    lab.write("none", format!(r#"{{"cut": "{}"}}"#, &signed[..300]));
    lab.refuses("verify -k alice.pub.pem -s none note.txt", 1, "no member");
    lab.refuses("decrypt -k alice.pem --scheme oaep none", 1, "no member");
    lab.write("list", format!("{signed}|{signed}"));
    lab.refuses("verify -k alice.pub.pem -s list note.txt", 1, "2 values");
    lab.run("inspect list").succeeds().prints("2 blocks of 256 bytes");
}

#[test]
fn wrapped_blocks_decrypt_under_and_over_64_kib() {
    let lab = Sandbox::with_keys();
    let block = ciphertext(&lab, "--scheme oaep", b"hello");
    for count in [1, 2, 200] {
        let blocks = block.repeat(count);
        for text in wrapped(&blocks).into_iter().chain(separated(&blocks)) {
            lab.write("c", &text);
            let ran = lab.run("decrypt -k alice.pem --scheme oaep --hash sha256 c");
            assert!(ran.stdout == b"hello".repeat(count), "{count} of {:.80}: {ran:?}", text);
            ran.succeeds();
        }
    }
}

#[test]
fn a_block_that_resembles_a_key_by_chance_is_still_a_block() {
    let lab = Sandbox::with_keys();
    // The first start is "AAAAktyA" in base64, and the others are those of DER.
    for start in [&[0, 0, 0, 0x92, 0xdc, 0x80][..], &[0x30, 0x10, 2], &[0x30, 0x81, 0xfd, 2]] {
        let block = [start, &sample(256 - start.len())].concat();
        lab.write("c", &block);
        let decrypt = "decrypt -k alice.pem --scheme none c";
        let expected = lab.run(decrypt).succeeds().stdout;
        for text in wrapped(&block) {
            lab.write("c", &text);
            let ran = lab.run(decrypt);
            assert!(ran.stdout == expected, "{text:.80}: {ran:?}");
        }
    }
}

#[test]
fn a_rewritten_message_is_named_and_never_accepted() {
    let lab = Sandbox::with_keys();
    let compact = r#"{"n":1.50,"id":["é/😀",{}]}"#;
    let indented = "{\n  \"n\": 1.50,\n  \"id\": [\n    \"é/😀\",\n    {}\n  ]\n}\n";
    let escaped = r#"{"n":1.50,"id":["\u00e9/\ud83d\ude00",{}]}"#;
    let texts = [
        (compact, indented, "as compact JSON"),
        (indented, compact, "indented by 2 spaces"),
        (r#"{"n": 1.50, "id": ["é/😀", {}]}"#, compact, "as Python writes it"),
        (r#"{"id":["é/😀",{}],"n":1.50}"#, indented, "sorted keys"),
        (escaped, compact, "non-ASCII characters escaped"),
        (compact, escaped, "in place of escapes"),
        (&compact.replace("1.50", "2.50"), indented, "the message has changed"),
    ];
    let texts =
        texts.iter().map(|(signed, given, cause)| (signed.as_bytes(), given.as_bytes(), *cause));
    let charsets: [(&[u8], &[u8], &str); 3] = [
        (b"se\xf1al", "señal\n".as_bytes(), "in Latin-1 in place of UTF-8"),
        ("señal".as_bytes(), b"se\xf1al", "in UTF-8 in place of Latin-1"),
        (b"5 \x80", "5 €".as_bytes(), "in Windows-1252 in place of UTF-8"),
    ];
    for (signed, given, cause) in texts.chain(charsets) {
        lab.write("m.sig", signature_on(&lab, signed));
        lab.write("m", given);
        lab.run("verify -k alice.pub.pem m").fails(1, cause);
    }
}

#[test]
fn an_unpadded_signature_is_not_blamed_on_the_key() {
    let lab = Sandbox::with_keys();
    for message in [b"Alice".to_vec(), sample(32), b"text".repeat(63)] {
        let block = [vec![0; 256 - message.len()], message].concat();
        lab.write("block", &block);
        // With no padding, decrypting and signing are the same operation.
        let signed = lab.run("decrypt -k alice.pem --scheme none block").succeeds().stdout;
        lab.write("s", &signed);
        for rest in ["--recover", "note.txt", "--any -k bob.pub.pem note.txt"] {
            lab.run(&format!("verify -k alice.pub.pem -s s {rest}"))
                .fails(1, "no padding")
                .says("`--recover --scheme none`");
        }
        lab.run("verify -k bob.pub.pem -s s note.txt").fails(1, "another key");
        lab.run("inspect s -k alice.pub.pem").succeeds().prints("no padding");
        let key = lab.key("alice");
        assert_eq!(
            rsakit::internal::signature::recover_unpadded(key.public_key(), &signed).unwrap(),
            block
        );
    }
}

#[test]
fn a_recoverable_signature_carries_as_much_as_fits() {
    let key = Sandbox::with_keys().key("alice");
    for message in [Vec::new(), sample(245)] {
        let block = signature::sign_recoverable(&key, &message, false).unwrap();
        assert_eq!(signature::recover(key.public_key(), &block).unwrap(), message);
    }
    let error = signature::sign_recoverable(&key, &sample(246), false).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidInput && error.to_string().contains("245 bytes"));
}

#[test]
fn a_home_made_hybrid_is_explained_and_nothing_is_written() {
    let lab = Sandbox::with_keys();
    for flags in
        ["--scheme oaep", "--scheme oaep --hash sha384 --label 0a", "--scheme pkcs1 --insecure"]
    {
        let block = ciphertext(&lab, flags, b"0123456789abcdef");
        for length in [32, 9000, 10240, 1_100_000] {
            lab.write("hybrid", [&block[..], &sample(length)].concat());
            let ran = lab.run(&format!("decrypt -k alice.pem {flags} hybrid"));
            assert!(ran.fails(1, "session key").stdout.is_empty());
        }
        lab.run("decrypt -k alice.pem hybrid").says("session key");
        #[cfg(unix)]
        {
            let hint = lab.run(&format!("decrypt -k alice.pem {flags} hybrid")).stderr;
            let call = hint.split('`').find(|part| part.starts_with("head -c 256 ")).unwrap();
            lab.shell(&format!("rm -f NEW; cp alice.pem KEY; {call}")).succeeds();
            assert_eq!(lab.read("NEW"), b"0123456789abcdef");
        }
    }
}

#[test]
fn damaged_oaep_blocks_are_not_called_a_hybrid() {
    let lab = Sandbox::with_keys();
    let blocks = ciphertext(&lab, "--scheme oaep", &sample(500));
    let with_newline = [&ciphertext(&lab, "--scheme oaep", b"hello")[..], b"\n"].concat();
    for damaged in [&blocks[..400], &blocks[..700], &with_newline] {
        lab.write("c", damaged);
        lab.refuses("decrypt -k alice.pem --scheme oaep c -o out", 1, "cut off");
    }
}
