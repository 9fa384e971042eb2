//! Textbook RSA on a file.

use crate::sandbox::{Sandbox, in_project, sample};
use rsakit::math::BigUint;

/// n = (2¹²⁷ − 1)·(2⁸⁹ − 1) has 27 bytes.
const KEY: &str = "--p 2^127-1 --q 2^89-1 --e 65537";
const TEXT: &str = "Meet me behind the library at noon, and bring the second set of notes.\n";

/// What a student's program would compute.
fn encrypted(block: &[u8]) -> BigUint {
    let mersenne = |bits: u32| (BigUint::from(1u8) << bits) - 1u8;
    BigUint::from_bytes_be(block).modpow(&65537u32.into(), &(mersenne(127) * mersenne(89)))
}

fn with_text() -> Sandbox {
    let lab = Sandbox::new();
    lab.write("plain", TEXT);
    lab
}

#[test]
fn any_file_comes_back_with_any_key_and_layout() {
    let lab = Sandbox::new();
    let files =
        [vec![], vec![0; 60], [&[0, 0], &sample(4096)[..], &[0]].concat(), vec![0xff; 2048]];
    for key in [KEY, "--p 61 --q 53 --e 17", "--p 17 --q 19 --e 5", "--p 2 --q 257 --e 3"] {
        for (file, layout) in files
            .iter()
            .flat_map(|file| ["decimal", "hex", "joined", "raw"].map(|layout| (file, layout)))
        {
            lab.write("plain", file);
            let options = format!("{key} --layout {layout}");
            lab.run(&format!("lab encrypt {options} --file plain -o secret --force")).succeeds();
            let back = lab.run(&format!("lab decrypt {options} --file secret")).succeeds();
            assert!(back.stdout == *file, "{options}, {} bytes", file.len());
        }
    }
}

#[test]
fn a_students_ciphertext_is_matched_and_read_however_it_was_saved() {
    let lab = with_text();
    let blocks = TEXT.as_bytes().chunks(20).map(|piece| encrypted(&[&[0xff], piece].concat()));
    let lines: String = blocks.map(|c| format!("{c:x}\n")).collect();
    let options = format!("{KEY} --prefix ff --layout hex");
    let ours = lab.run(&format!("lab encrypt {options} --block 20 --file plain")).succeeds();
    assert_eq!(ours.text(), lines);
    let windows: String =
        lines.lines().map(|line| format!("0X{}\r\n", line.to_uppercase())).collect();
    let marked = format!("\u{feff}{windows}");
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [lines.trim_end().as_bytes(), marked.as_bytes(), &utf16] {
        lab.write("mine", saved);
        assert_eq!(lab.run(&format!("lab decrypt {options} --file mine")).succeeds().text(), TEXT);
    }
}

#[test]
fn a_wrong_key_prefix_block_or_layout_is_named_and_nothing_is_written() {
    let lab = with_text();
    for (made_with, read_with, code, cause) in [
        ("", "--p 2^127-1 --q 2^107-1 --e 65537", 1, "key is probably wrong"),
        ("", "--p 61 --q 53 --e 17", 1, "key is probably wrong"),
        ("--prefix ff", KEY, 1, "--prefix ff"),
        ("--prefix none --block 16", KEY, 1, "--prefix none"),
        ("--block 16", &format!("{KEY} --prefix none"), 2, "--prefix 01"),
        ("--layout hex", KEY, 1, "--layout hex"),
        ("--layout joined", KEY, 1, "--layout joined"),
        ("--layout raw", KEY, 1, "--layout raw"),
        ("--fill 20 --block 16", &format!("{KEY} --fill 20"), 2, "--block 16"),
    ] {
        lab.run(&format!("lab encrypt {KEY} {made_with} --file plain -o secret --force"))
            .succeeds();
        lab.refuses(&format!("lab decrypt {read_with} --file secret -o back"), code, cause);
    }
}

#[test]
fn a_late_fault_leaves_stdout_empty() {
    let lab = Sandbox::new();
    lab.write("plain", sample(5000));
    let key = "--p 61 --q 53 --e 17";
    let numbers = lab.run(&format!("lab encrypt {key} --file plain")).succeeds().text();
    lab.write("secret", numbers + "0\n");
    assert!(
        lab.run(&format!("lab decrypt {key} --file secret"))
            .fails(1, "block 5001")
            .stdout
            .is_empty()
    );
}

#[test]
fn zeros_that_would_be_lost_are_reported() {
    let lab = Sandbox::new();
    lab.write("plain", b"\0abc\0d");
    let options = format!("{KEY} --prefix none --block 4");
    lab.run(&format!("lab encrypt {options} --file plain -o secret")).succeeds().says("zero bytes");
    let back = lab.run(&format!("lab decrypt {options} --file secret")).succeeds().says("are lost");
    assert_eq!(back.stdout, b"\0abcd");
}

#[test]
fn options_that_would_be_ignored_are_refused() {
    let lab = with_text();
    lab.refuses(&format!("lab encrypt {KEY} --text @plain"), 2, "--file plain");
    lab.run(&format!("lab encrypt {KEY} --text @nobody")).succeeds();
    lab.refuses(&format!("lab encrypt {KEY} 5 --layout hex"), 2, "--file");
    lab.refuses(&format!("lab encrypt {KEY} 5 --block 2"), 2, "--alphabet");
    lab.refuses(&format!("lab encrypt {KEY} --file plain --block 27"), 2, "--block 26");
}

#[test]
fn a_recovered_key_opens_real_padding() {
    let lab = Sandbox::with_keys();
    lab.write("plain", TEXT);
    let numbers = lab.run("lab key -k alice.pem --json").succeeds().json();
    let number = |name: &str| numbers[name].as_str().unwrap().parse::<BigUint>().unwrap();
    lab.write("moduli", format!("{:x}\n\n{:X}\r\n", number("n"), number("p") * 1009u32));
    for scheme in ["oaep", "pkcs1 --insecure"] {
        lab.run(&format!("encrypt -k alice.pem --scheme {scheme} plain -o secret --force"))
            .succeeds();
        lab.run("lab recover alice.pub.pem --with @moduli --file secret")
            .succeeds()
            .prints(TEXT.trim_end());
    }
}

#[test]
fn attacks_take_key_files_and_ciphertext_files() {
    let lab = with_text();
    for (name, e, layout) in [("a", 65537, "raw"), ("b", 257, "hex")] {
        lab.run(&format!("lab key --p 2^127-1 --q 2^89-1 --e {e} -o {name}.pem")).succeeds();
        lab.run(&format!("lab encrypt -k {name}.pem --file plain --layout {layout} -o {name}"))
            .succeeds();
    }
    lab.run("lab attack common-modulus -k a.pem -k b.pem --file a --file b -o found").succeeds();
    assert_eq!(lab.text("found"), TEXT);
    lab.run("lab attack blinding -k a.pem --file a").succeeds().prints(TEXT.trim_end());
    lab.run("lab attack fault -k a.pem --file plain")
        .succeeds()
        .prints("618970019642690137449562111");
}

#[test]
fn the_textbook_file_of_version_0_4_0_opens() {
    let lab = Sandbox::new();
    lab.write("secret", std::fs::read(in_project("tests/stored/0.4.0/textbook-file")).unwrap());
    let back = lab.run(&format!("lab decrypt {KEY} --file secret")).succeeds();
    assert_eq!(back.text(), "\0Stored by 0.4.0, in more than one block.\n");
}
