use crate::sandbox::Sandbox;

pub const EVERY_METHOD: [&str; 60] = [
    "math add 53 -35",
    "math multiply 1234 -5678",
    "math multiply 11 13 --method halving",
    "math multiply 1234 5678 --method karatsuba",
    "math divmod -143 11",
    "math divmod 143 11 --method binary",
    "math base -100 --to 2 --width 8",
    "math gcd 1547 560",
    "math gcd 1547 560 --method nearest",
    "math gcd 360 84 --method factors",
    "math gcd 24 16 --method divisors",
    "math egcd 1547 -560",
    "math egcd 1547 560 --method recursive",
    "math egcd 1547 560 --method substitution",
    "math lcm 15 70",
    "math divide 8 3 5",
    "math solve 3 12 6",
    "math crt 3 4 5 6 2 7",
    "math crt 2 3 3 5 2 7 --method garner",
    "math pow 12 -11 35",
    "math pow 5 11 13 --method right-to-left",
    "math pow 101 4800000002 35 --method euler",
    "math pow 10 100 12 --method euler",
    "math pow 3 302 385 --method crt",
    "lab recover --n 2537 --e 13 --alphabet a0 --decrypt 0981 0461",
    "lab verify --n 3233 --e 17 --signature 588 --as-text",
    "math isprime 1729 --base 671",
    "math isprime 97 --method trial",
    "math isprime 561 --method fermat --base 2",
    "math isprime 7919 --method aks",
    "math factor 5959 --method fermat",
    "math factor 8051 --method rho",
    "math factor 299 --method p-1",
    "math divisors 360",
    "math units 15",
    "math primes 59",
    "math totient 360 --lambda",
    "lab key --p 61 --q 53 --e 17",
    "lab decrypt --p 61 --q 53 --e 17 2790",
    "lab verify --n 3233 --e 17 --signature 588 65",
    "lab recover --n 27670116305985339737 --e 13424115826407407441",
    "math root -1729 3",
    "math order 3 1000",
    "math jacobi 1001 9907",
    "math nextprime 1000",
    "math factor 87463 --method sieve",
    "math factor 1000000000039*1000000000000037 --method sieve",
    "lab encrypt --n 2537 --e 13 --alphabet ' _&%#$^{}~' --text '_&% #$^{}~'",
    "lab decrypt --p 43 --q 59 --e 13 --alphabet a0 0981 0461",
    "lab sign --p 2^127-1 --q 2^521-1 --hash sha256 --text Hi",
    "lab recover --n 2038667 --phi 2035800",
    "lab recover --n 1001 --phi 720 --e 7",
    "lab recover --n 200000000000000000089*300000000000000000053 --e 65537",
    "lab attack common-modulus --n 3233 --e 17 --e 7 2790 1317",
    "lab attack broadcast --e 3 --n 55 --n 391 --n 1189 3 189 370",
    "lab attack small-message --n 1000158004477 --e 3 274625",
    "lab attack table --n 18721 --e 25 --alphabet a0 --block 1 365 0 4845",
    "lab attack blinding --p 61 --q 53 --e 17 2790",
    "lab attack parity --p 2^61-1 --q 2^89-1 --e 65537 2790",
    "lab attack fault --p 61 --q 53 --e 17 65",
];

#[test]
fn the_working_ends_in_the_same_answer_in_every_style() {
    let lab = Sandbox::new();
    for problem in EVERY_METHOD {
        let answer = lab.run(problem).succeeds().text();
        assert!(
            lab.run(&format!("{problem} --steps")).succeeds().text().ends_with(&answer),
            "{problem}"
        );
        lab.run(&format!("{problem} --steps=markdown"))
            .succeeds()
            .prints(answer.lines().next().unwrap())
            .prints("\n# Answer\n");
        lab.run(&format!("{problem} --steps=latex")).succeeds().prints("\\end{document}");
        assert!(
            lab.run(&format!("{problem} --steps --json")).json()["steps"].as_array().unwrap().len()
                > 1
        );
    }
}

#[test]
fn numbers_come_as_courses_write_them() {
    let lab = Sandbox::new();
    lab.write("blocks", "\u{feff}0AE6\r\n0AE6\r\n");
    let cases = [
        ("math add -0x10 -2^3", "-24\n"),
        ("math add −5 2³", "3\n"),
        ("--quiet math add -ff 01 --hex", "-FE\n"),
        ("lab decrypt --hex --n 0CA1 --d 0AC1 @blocks --as-text", "AA\n"),
        ("lab encrypt --n 3233 --e 17 '[65, 66]' 67", "2790\n524\n641\n"),
        ("lab encrypt --n 3233 --e 17 --text -1", "1086\n2906\n"),
        ("lab decrypt --p 2 --q 11 --e 3 8", "2\n"),
    ];
    for (arguments, answer) in cases {
        assert_eq!(lab.run(arguments).succeeds().text(), answer, "{arguments}");
    }
    assert_eq!(lab.run("math egcd 24 16 --json").json()["y"], "-1");
}

#[test]
fn mistakes_teach() {
    let lab = Sandbox::new();
    lab.refuses("math gcd FF 33", 2, "--hex");
    lab.refuses("math pow 2 3", 2, "A E N");
    lab.refuses("math gcd 2 3 --method magic", 2, "nearest");
    lab.refuses("math gcd 2 3 --lambda", 2, "no effect");
    lab.refuses("math crt 1 4 0 3 2 6 --steps", 1, "x ≡ 1 (mod 4) and x ≡ 2 (mod 6)")
        .prints("Chinese");
    lab.refuses("lab encrypt --n 3233 --e 17 4000", 2, "767");
    lab.refuses("lab decrypt --n 3233 --e 17 2790", 2, "lab recover");
    lab.refuses("lab key --p 2 --q 11 -o key.pem", 2, "odd primes");
}

#[test]
fn work_that_cannot_finish_stops_and_says_what_it_found() {
    let lab = Sandbox::new();
    lab.refuses("math gcd 9^9^9^9 2", 2, "65,536");
    lab.refuses("math primes 10^30", 2, "limit");
    lab.refuses("math solve 0 0 10^30", 2, "0 + 1·k");
    lab.refuses("math isprime 2^61-1 --method aks", 2, "limit");
    lab.refuses("math isprime 2^607-1 --method trial --seconds 0.1", 2, "no factor below");
    lab.refuses("math factor 12*(10^50+151)*(10^60+7) --seconds 0.5", 2, "2^2 · 3");
    lab.refuses("math pow 3 2^65535 2^65535+1 --seconds 0.1", 2, "time limit");
    lab.refuses(
        "lab recover --n (10^50+151)*(10^60+7) --e 65537 --seconds 0.2",
        1,
        "tried trial division",
    );
}

#[test]
fn nothing_overflows_the_stack_at_the_size_limit() {
    let lab = Sandbox::new();
    let answer = |operation: &str, method: &str| {
        lab.run(&format!("math {operation} --method {method}")).succeeds().stdout
    };
    for (operation, methods) in [
        ("egcd 3^41348 2^65535+1", ["table", "recursive"]),
        ("divmod -3^41348 7^99", ["floor", "binary"]),
        ("multiply 3^41348 7^23344", ["school", "karatsuba"]),
    ] {
        assert!(answer(operation, methods[0]) == answer(operation, methods[1]), "{operation}");
    }
    let length = |flag| lab.run(&format!("math gcd 3^999 2^1500+1 {flag}")).text().lines().count();
    assert!(length("--steps") < 120 && length("--all-steps") > 800);
}

#[test]
fn a_seed_gives_one_key_for_good() {
    let lab = Sandbox::new();
    for threads in [1, 3] {
        lab.run(&format!("lab key --bits 64 --seed 7 --threads {threads}"))
            .succeeds()
            .prints("n = 14447274835460005849\n")
            .says("for teaching");
    }
}

#[test]
fn a_classroom_key_loads_in_the_other_commands() {
    let lab = Sandbox::new();
    lab.run("lab key --p 61 --q 53 --e 17 -o small.pem").succeeds();
    assert_eq!(lab.run("key show small.pem --secrets --json").json()["d"], "2753");
    lab.run("key convert small.pem --format openssh -o id").succeeds();
    assert_eq!(lab.run("lab decrypt -k id 2790").text(), "65\n");
    lab.refuses("sign -k small.pem --insecure id", 2, "lab sign");
    lab.run("lab key --bits 2048 --seed 1 -o large.pem").succeeds();
    lab.run("sign -k large.pem id").succeeds();
    lab.run("verify -k large.pem id").succeeds();
}

#[test]
fn the_report_stands_alone_and_escapes_its_text() {
    let lab = Sandbox::new();
    for key in ["--p 61 --q 53 --e 17", "--bits 40 --seed 1", ""] {
        let page = lab
            .run(&format!("lab report {key} --text '<script>&'"))
            .succeeds()
            .prints("&lt;script&gt;&amp;")
            .text();
        assert!(
            page.matches("<svg").count() == 2
                && !["<script", "http", "src=", "href="]
                    .iter()
                    .any(|pattern| page.contains(pattern))
        );
    }
    lab.run("lab report --p 2 --q 3").succeeds().prints("Garner");
    lab.refuses("lab report --p 51 --q 53 -o page.html", 2, "not prime");
}

#[test]
fn cost_refuses_to_replace_a_file() {
    let lab = Sandbox::new();
    lab.write("cost.svg", "mine");
    lab.refuses("lab cost -o cost.svg", 2, "--force");
}

#[test]
fn letters_become_numbers_as_textbooks_have_it() {
    let lab = Sandbox::new();
    let cases = [
        ("encrypt --n 2537 --e 13 --alphabet A0 --text help", "0981 0461"),
        ("encrypt --n 2537 --e 13 --alphabet a0 --text he", "981"),
        ("sign --n 2537 --d 937 --alphabet a0 --text 'Meet at noon'", "0817 0555 1310 2173 1026"),
        (
            "verify --n 2537 --e 13 --alphabet a0 --text meetatnoon -s '0817 0555 1310 2173 1026'",
            "valid",
        ),
        ("decrypt --n 2773 --d 157 --alphabet a1 0948 2342 1084 1444", "ITS ALL"),
        ("decrypt --p 885320963 --q 238855417 --e 9007 --alphabet a1 113535859035722866", "CAT"),
        ("decrypt --n 18923 --d 5797 --alphabet base-26 12423", "IBE"),
        ("encrypt --n 3233 --e 17 --alphabet ascii --text A", "2790"),
        ("encrypt --n 33 --e 3 --alphabet abcñ --first 2 --text ÑA", "26 8"),
    ];
    for (arguments, answer) in cases {
        assert_eq!(
            lab.run(&format!("lab {arguments}")).succeeds().text().trim().replace('\n', " "),
            answer
        );
    }
    lab.run("lab encrypt --n 2537 --e 13 --alphabet a0 --text 'Oh, no'").succeeds().says("dropped");
    lab.refuses("lab encrypt --n 2537 --e 13 --alphabet a0 --text R2D2", 2, "--alphabet ascii");
    lab.refuses("lab encrypt --n 2537 --e 13 --alphabet a2 --text A", 2, "base26");
    lab.refuses(
        "lab encrypt --n 2537 --e 13 --alphabet base26 --first 1 --text A",
        2,
        "--radix 27",
    );
    lab.refuses("lab encrypt --n 2537 --e 13 --alphabet a0 --block 3 --text aaastop", 2, "block 2")
        .says("`--block 2`");
    lab.refuses("lab decrypt --n 2537 --d 937 --alphabet a1 0981 0461", 1, "use `--block 2`");
    lab.refuses("lab decrypt --n 18923 --d 5797 --alphabet a0 12423 11524", 1, "--alphabet base26");
    lab.run("lab report --p 43 --q 59 --e 13 --alphabet a0 --text stop")
        .succeeds()
        .prints("c = 2081, 2182")
        .prints("<q>STOP</q>");
}

#[test]
fn bytes_that_are_no_text_name_their_padding() {
    let (lab, key) = (Sandbox::new(), "--p 2^61-1 --q 2^67-19");
    let ciphertext = lab.run(&format!("lab encrypt {key} 0x02ffffffffffffffffffffff004869")).text();
    lab.refuses(
        &format!("lab decrypt {key} --as-text {ciphertext}"),
        1,
        "PKCS#1 v1.5 padding, around \"Hi\"",
    );
}

#[test]
fn a_digest_is_signed_as_a_number() {
    let lab = Sandbox::new();
    let digest = "BA7816BF8F01CFEA414140DE5DAE2223B00361A396177A9CB410FF61F20015AD\n";
    assert_eq!(lab.run("lab sign --hex --n 2^200+1 --d 1 --hash sha256 --text abc").text(), digest);
    let signature = lab
        .run("lab sign --n 3233 --d 2753 --hash sha1 --text abc")
        .succeeds()
        .says("modulo n")
        .text();
    lab.run(&format!("lab verify --n 3233 --e 17 --hash sha1 --text abc -s {signature}"))
        .succeeds();
    lab.refuses(
        &format!("lab verify --n 3233 --e 17 --hash sha1 --text abd -s {signature}"),
        1,
        "invalid",
    );
}

#[test]
fn each_attack_ends_with_what_stops_it() {
    let lab = Sandbox::new();
    for attack in EVERY_METHOD.iter().filter(|command| command.contains("attack")) {
        let working = lab.run(&format!("{attack} --steps=markdown")).succeeds().text();
        assert!(working.rsplit("\n# ").nth(1).unwrap().starts_with("What stops this"), "{working}");
    }
    lab.refuses("lab attack parity --n 3233 --e 17 5", 2, "private key");
    lab.refuses("lab attack common-modulus --n 3233 --e 17 --e 7 1317 2790", 1, "order");
    lab.refuses("lab attack common-modulus --n 3233 --e 17 2790", 2, "two exponents");
    lab.refuses("lab attack broadcast --e 3 --n 2773 --n 3649 1740 2497", 1, "3 ciphertexts");
}

#[test]
fn recover_takes_a_method_and_any_modulus() {
    let lab = Sandbox::new();
    let stinson = "lab recover --n 15770708441 --e 11 --method p-1 --bound";
    lab.run(&format!("{stinson} 180")).succeeds().prints("p = 135979");
    lab.refuses(&format!("{stinson} 100"), 1, "`--bound`");
    lab.run("lab recover --n 87463 --e 5 --method sieve --bound 30").succeeds().prints("q = 149");
    lab.run("lab recover --n 101 --e 3").succeeds().prints("d = 67");
    lab.run("lab recover --n 101^2 --e 3").succeeds().prints("d = 3367");
    lab.refuses("lab recover --n 1001 --e 7 -o key.pem", 2, "two different primes");
    lab.refuses("lab recover --n 3233 --e 17 --method wiener", 1, "that weakness");
    lab.run("lab recover --n 3233 --e 17 --d 5").succeeds().says("lab key");
    lab.refuses("lab recover --n 3233 --phi 3000", 2, "not φ(n)");
    lab.refuses("lab recover --n 3233 --e 17 --bound 5", 2, "no effect");
    lab.refuses("math factor (10^50+151)*(10^60+7) --seconds 3", 2, "would take about");
}

#[test]
fn help_and_completion_offer_what_a_command_uses() {
    let lab = Sandbox::new();
    for (command, used, unused) in [
        ("math", "--method", "--passphrase"),
        ("lab recover", "--e <", "--d <"),
        ("lab encrypt", "--p <", "--totient"),
        ("lab attack table", "--n <", "--p <"),
        ("lab certificate", "--steps", "--hex"),
    ] {
        let ran = lab.run(&format!("{command} -h")).succeeds();
        assert!(ran.text().contains(used) && !ran.text().contains(unused), "{command}");
    }
    lab.run("completions bash").succeeds().prints("karatsuba").prints("wiener");
}
