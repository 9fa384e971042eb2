use crate::sandbox::Sandbox;

pub const EVERY_METHOD: [&str; 36] = [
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
            .prints("### ");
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
                && !["<script", "http", "src=", "href="].iter().any(|it| page.contains(it))
        );
    }
    lab.run("lab report --p 2 --q 3").succeeds().prints("Garner");
    lab.refuses("lab report --p 51 --q 53 -o page.html", 2, "not prime");
}

#[test]
fn cost_draws_four_labelled_charts() {
    let ran = Sandbox::new().run("lab cost").succeeds();
    ran.prints("<svg")
        .prints("Fibonacci bound")
        .prints("trial division")
        .prints("generating a key")
        .prints("without CRT");
}
