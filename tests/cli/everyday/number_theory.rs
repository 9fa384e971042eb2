//! Exercises in number theory, each with the answer that pencil and paper give.

use crate::sandbox::Sandbox;

/// Checks the answer alone, and again as the last line of the working.
fn assert_answers(cases: &[(&str, &str)]) {
    let lab = Sandbox::new();
    for (problem, answer) in cases {
        let run = |flag: &str| lab.run(&format!("math {problem} {flag}")).succeeds().text();
        assert_eq!(run(""), format!("{answer}\n"), "{problem}");
        assert!(run("--steps").ends_with(&format!("\n\n{answer}\n")), "{problem}");
    }
}

#[test]
fn arithmetic_and_bases() {
    assert_answers(&[
        ("add 478 625", "1103"),
        ("multiply 19 23 --method halving", "437"),
        ("multiply 4321 8765 --method karatsuba", "37873565"),
        ("divmod -17 5", "-4 3"),
        ("divmod 221 17 --method binary", "13 0"),
        ("base 200 --to 2", "11001000"),
        ("base -1 --to 2 --width 4", "1111"),
        ("base -8 --to 2 --width 4", "1000"),
        ("root 3375 3", "15 0"),
        ("root 90 2", "9 9"),
    ]);
}

#[test]
fn common_divisors() {
    assert_answers(&[
        ("gcd 252 198", "18"),
        ("gcd 35 64", "1"),
        ("gcd 252 198 --method nearest", "18"),
        ("gcd 252 198 --method factors", "18"),
        ("gcd 35 64 --method divisors", "1"),
        ("gcd -45 30", "15"),
        ("gcd -9 0", "9"),
        ("gcd 0 0", "0"),
        ("gcd C8 96 --hex", "32"),
        ("lcm 21 6", "42"),
        ("egcd 252 198", "18 4 -5"),
        ("egcd 252 198 --method substitution", "18 4 -5"),
        ("egcd 240 46 --method recursive", "2 -9 47"),
        ("egcd 5 0", "5 1 0"),
    ]);
}

#[test]
fn congruences_and_powers() {
    assert_answers(&[
        ("inverse 7 26", "15"),
        ("divide 5 3 11", "9"),
        ("divide 20 6 7", "1"),
        ("solve 4 8 12", "2 5 8 11"),
        ("solve 3 4 7", "6"),
        ("crt 1 5 2 6 3 7", "206 210"),
        ("crt 1 5 2 6 3 7 --method garner", "206 210"),
        ("crt 5 6 3 10", "23 30"),
        ("pow 3 644 645", "36"),
        ("pow 7 5 11 --method right-to-left", "10"),
        ("pow 7 -1 26", "15"),
        ("pow 9 0 1", "0"),
        ("pow 7 222 11 --method euler", "5"),
        ("pow 6 50 20 --method euler", "16"),
        ("pow 2 100 105 --method crt", "16"),
        ("order 2 11", "10"),
        ("jacobi 7 15", "-1"),
    ]);
}

#[test]
fn primes_and_factors() {
    assert_answers(&[
        ("isprime 1", "neither"),
        ("isprime 2", "prime"),
        ("isprime 101", "prime"),
        ("isprime 91", "composite"),
        ("isprime 101 --base 2 --base 3", "probably prime"),
        // A Carmichael number fools Fermat's test, and a strong pseudoprime fools one base.
        ("isprime 561 --base 2 --method fermat", "probably prime"),
        ("isprime 561 --base 2", "composite"),
        ("isprime 3277 --base 2", "probably prime"),
        ("isprime 3277", "composite"),
        ("isprime 49 --method trial", "composite"),
        ("isprime 2,147,483,647 --method trial", "prime"),
        ("isprime 1009 --method aks", "prime"),
        ("isprime 561 --method aks", "composite"),
        ("isprime 2^32+1", "composite"),
        ("nextprime 200", "211"),
        ("primes 30", "2 3 5 7 11 13 17 19 23 29"),
        ("factor 360", "2 2 2 3 3 5"),
        ("factor 2^64+1", "274177 67280421310721"),
        ("factor 2021 --method fermat", "43 47"),
        ("factor (2^61-1)*(2^64-59)", "2305843009213693951 18446744073709551557"),
        ("divisors 28", "1 2 4 7 14 28"),
        ("units 12", "1 5 7 11"),
        ("totient 77", "60"),
        ("totient 77 --lambda", "30"),
    ]);
}

#[test]
fn no_answer_exits_1_and_a_senseless_question_exits_2() {
    let lab = Sandbox::new();
    for (problem, code) in [
        ("inverse 10 25", 1),
        ("solve 4 3 8", 1),
        ("crt 1 6 2 9", 1),
        ("divmod 9 0", 2),
        ("gcd C8 96", 2),
    ] {
        for flag in ["", "--steps"] {
            lab.run(&format!("math {problem} {flag}")).fails(code, "error: ");
        }
    }
}

#[test]
fn a_working_names_its_theorem_and_states_its_conclusion() {
    let lab = Sandbox::new();
    let working = |problem: &str| lab.run(&format!("math {problem} --steps")).succeeds();
    working("pow 7 222 11 --method euler").prints("Fermat");
    // φ(77) = 60, so the exponent shrinks to 3 and the working stays short.
    let reduced = working("pow 5 6000000003 77 --method euler").prints("Euler").prints("60").text();
    assert!(reduced.ends_with("\n48\n") && reduced.lines().count() < 30, "{reduced}");
    working("crt 1 5 2 6 3 7").prints("x ≡ 206 (mod 210)");
    assert!(!working("pow 4 1 9").text().contains("against 0"));
}
