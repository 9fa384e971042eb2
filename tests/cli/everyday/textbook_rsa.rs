//! RSA exercises from textbooks, and others of their kind.

use crate::sandbox::Sandbox;

/// The lines of each answer are joined by spaces.
fn assert_answers(cases: &[(&str, &str)]) {
    let lab = Sandbox::new();
    for (problem, answer) in cases {
        let printed = lab.run(&format!("lab {problem}")).succeeds().text();
        assert_eq!(printed.trim_end().replace('\n', " "), *answer, "{problem}");
    }
}

#[test]
fn numbers_go_through_all_four_operations() {
    // n = 17·11, and 7·23 ≡ 1 (mod 160). λ(n) is 80, so 103 is a private exponent too.
    assert_answers(&[
        ("encrypt --n 187 --e 7 88", "11"),
        ("encrypt --n 187 --e 7 --text X", "11"),
        ("decrypt --n 187 --d 23 11", "88"),
        ("decrypt --p 17 --q 11 --e 7 11", "88"),
        ("decrypt --n 187 --d 103 --as-text 11", "X"),
        ("decrypt --n 187 --d 23 '(11, 11, 1)'", "88 88 1"),
        ("sign --n 187 --d 23 11", "88"),
        ("verify --n 187 --e 7 --signature 88 11", "valid"),
    ]);
}

#[test]
fn a_slip_in_the_numbers_is_refused() {
    let lab = Sandbox::new();
    for (problem, code) in [
        ("verify --n 187 --e 7 --signature 89 11", 1),
        ("encrypt --n 187 --e 7 187", 2),
        ("key --p 17 --q 17 --e 7", 2),
        ("key --p 17 --q 11 --e 5", 2),
        ("key --p 21 --q 11 --e 7", 2),
    ] {
        for flag in ["", "--steps"] {
            lab.run(&format!("lab {problem} {flag}")).fails(code, "error: ");
        }
    }
    // The key is right, and the numbers are letters rather than bytes.
    lab.run("lab decrypt --n 2537 --d 937 --as-text 2081 2182").fails(1, "--alphabet a0");
    // Commas may separate blocks, or the thousands of one number.
    lab.run("lab decrypt --p 1000003 --q 1000033 --e 65537 120,450,999").says("120 450 999");
}

#[test]
fn letters_are_encrypted_as_in_the_books() {
    assert_answers(&[
        // Rosen. An odd last letter is padded with X.
        ("encrypt --n 2537 --e 13 --alphabet a0 --text STOP", "2081 2182"),
        ("encrypt --n 2537 --e 1 --alphabet a0 --text RSA", "1718 0023"),
        ("decrypt --n 2537 --d 937 --alphabet a0 2081 2182", "STOP"),
        // Rivest, Shamir and Adleman, where a space is 00.
        ("encrypt --n 2773 --e 17 --alphabet a1 --text 'ITS ALL '", "0948 2342 1084 1444"),
        // Stinson, with three letters in a block.
        ("decrypt --n 18923 --d 5797 --alphabet base26 12423 11524", "IBECAM"),
        // Trappe and Washington. A message of one block is not padded.
        ("encrypt --n 211463707796206571 --e 9007 --alphabet a1 --text CAT", "113535859035722866"),
    ]);
}

#[test]
fn each_attack_finds_the_message() {
    assert_answers(&[
        // 88⁷ ≡ 11 and 88³ ≡ 44 (mod 187).
        ("attack common-modulus --n 187 --e 7 --e 3 11 44", "88"),
        // 50³ = 125000.
        ("attack broadcast --e 3 --n 187 --n 667 --n 1927 84 271 1672", "50"),
        ("attack small-message --n 999983*1000037 --e 3 2021^3", "2021"),
        ("attack table --n 18721 --e 25 --alphabet a0 --block 1 2608 0 365 0", "LAVA"),
    ]);
}

#[test]
fn a_private_key_is_recovered() {
    let lab = Sandbox::new();
    let recover = |given: &str| lab.run(&format!("lab recover {given}")).succeeds();
    recover("--n 90581 --e 17993 --method wiener --steps").prints("convergent").prints("\nd = 5\n");
    recover("--n 11413 --phi 11200").prints("= 101\n").prints("= 113\n");
    // 5·11·17 has φ = 640, and 3·427 = 2·640 + 1.
    recover("--n 935 --e 3").prints("d = 427\n");
    recover("--n 999983*1000037 --e 65537 --with 999983*1000039").prints("= 999983\n");
    let broken = recover("--n 2537 --e 13 --alphabet a0 --decrypt 2081 2182").text();
    assert_eq!(broken.lines().last(), Some("STOP"));
}

#[test]
fn a_real_signature_is_checked_from_a_list_of_its_bytes() {
    let lab = Sandbox::with_keys();
    let digits = lab.run("lab sign -k alice.pem --text Hello --hex").succeeds().text();
    let digits = format!("{:0>512}", digits.trim());
    let bytes: Vec<_> = (0..256).map(|index| format!("0x{}", &digits[2 * index..][..2])).collect();
    lab.write("listed", bytes.join(" "));
    let verify = "lab verify -k alice.pub.pem --signature @listed --text";
    assert_eq!(lab.run(&format!("{verify} Hello")).succeeds().text(), "valid\n");
    lab.run(&format!("{verify} Hallo")).exits(1);
}
