//! What a student reads with `--steps`, and the short ways to an answer.

use crate::labs::EVERY_METHOD;
use crate::sandbox::Sandbox;

fn steps(lab: &Sandbox, problem: &str) -> Vec<serde_json::Value> {
    lab.run(&format!("{problem} --steps --json")).json()["steps"].as_array().unwrap().clone()
}

#[test]
fn every_working_ends_with_a_sentence_and_repeats_no_side_of_an_equation() {
    let lab = Sandbox::new();
    let trivial =
        ["math crt 5 7", "math factor 1", "math factor 2", "math totient 1", "math pow 5 1 7"];
    for problem in EVERY_METHOD.into_iter().chain(trivial) {
        let steps = steps(&lab, problem);
        assert_eq!(steps.last().unwrap()["kind"], "note", "{problem}");
        for step in steps.iter().filter(|step| step["kind"] == "equation") {
            let text = step["text"].as_str().unwrap();
            let sides: Vec<_> =
                text.split(" (mod").next().unwrap().split(['=', '≡']).map(str::trim).collect();
            assert!(sides.windows(2).all(|pair| pair[0] != pair[1]), "{problem}: {text}");
        }
    }
}

#[test]
fn no_answer_is_a_conclusion_too() {
    let lab = Sandbox::new();
    for (problem, conclusion) in [
        ("math inverse 6 9", "6 has no inverse modulo 9"),
        ("math divide 1 6 9", "no inverse"),
        ("math solve 6 1 9", "no solution"),
        ("math crt 1 4 2 6", "no solution"),
        ("math order 6 9", "no order"),
        ("math root -4 2", "no such root"),
        ("lab key --p 61 --q 53 --e 3", "e has no inverse"),
        ("lab verify --n 3233 --e 17 -s 588 66", "invalid"),
        ("lab recover --n 3233 --e 17 --method wiener", "not factored"),
        ("lab attack broadcast --e 3 --n 2773 --n 3649 1740 2497", "not an exact power"),
    ] {
        let last = steps(&lab, problem).pop().unwrap();
        assert!(last["text"].as_str().unwrap().contains(conclusion), "{problem}: {last}");
    }
}

#[test]
fn a_working_shows_what_is_used_and_what_was_found() {
    let lab = Sandbox::new();
    let working = |problem: &str| lab.run(&format!("{problem} --steps")).succeeds().text();
    let key = working("lab key --p 61 --q 53 --e 17");
    assert!(key.contains("3120 = 183·17 + 9") && !key.contains('λ') && !key.contains("413"));
    assert!(working("lab key --p 61 --q 53 --e 17 --totient lambda").contains("Carmichael"));
    let trial = working("math isprime 499 --method trial");
    assert!(trial.contains("·19 +") && !trial.contains("·9 +") && !trial.contains("·15 +"));
    let cut = working("math factor 1009*5003*5009 --method trial");
    assert!(cut.contains("left out") && cut.contains("= 25060027·1009"), "{cut}");
}

#[test]
fn hex_is_announced_and_used_throughout() {
    let lab = Sandbox::new();
    lab.refuses("math inverse A 14 --hex --steps", 1, "0xA has no inverse modulo 0x14")
        .prints("All numbers are in hexadecimal.");
    lab.refuses("lab key --p 33 --q 35 --hex", 2, "0x33 is not prime: it is 3·0x11");
    lab.run("math root FFFFFFFFFFFF B --hex --steps").succeeds().prints("k = B");
    lab.run("math isprime 1F --method aks --hex --steps").succeeds().prints("(X + A)^1F");
    for problem in EVERY_METHOD.iter().filter(|problem| !problem.contains('^')) {
        let text = lab.run(&format!("{problem} --hex --steps --seconds 1")).text();
        assert!(!text.contains("in decimal"), "{problem}");
    }
}

#[test]
fn documents_have_the_structure_that_a_student_would_write() {
    let lab = Sandbox::new();
    let decrypt = "lab decrypt --p 61 --q 53 --e 17 2790";
    lab.run(&format!("{decrypt} --steps=markdown")).prints("\n# Decrypting").prints("\n## Modulo");
    let latex = lab.run(&format!("{decrypt} --steps=latex"));
    latex
        .prints(r"\section{Decrypting")
        .prints(r"\subsection{Modulo")
        .prints(r"\begin{align*}")
        .prints(r"\pmod{61}");
    lab.run("lab encrypt --n 3233 --e 17 --text José --steps=latex").prints("José");
}

#[test]
fn recover_decrypts_and_takes_moduli() {
    let lab = Sandbox::new();
    let rosen = "lab recover --n 2537 --e 13";
    let report = lab.run(&format!("{rosen} --decrypt 0981 0461 --alphabet a0 --json")).json();
    assert_eq!([&report["d"], &report["text"], &report["result"][0]], ["937", "HELP", "704"]);
    assert!(lab.run("lab recover --n 1001 --e 7 --decrypt 128").text().ends_with("\n2\n"));
    lab.refuses(&format!("{rosen} --as-text"), 2, "--decrypt");
    lab.refuses(&format!("{rosen} --decrypt 2537"), 2, "not between");
    lab.refuses("lab recover --n 3233 --phi 3120 --decrypt 5", 2, "needs e");
    lab.refuses("lab recover --n 101^2 --e 3 --decrypt 0", 1, "twice");

    let large = "lab recover --n (2^521-1)*(2^607-1) --e 65537 --with";
    lab.write("other", "(2^521-1)*(2^127-1)");
    for other in ["(2^521-1)*(2^127-1)", "@other"] {
        lab.run(&format!("{large} {other}")).succeeds().says("shared prime");
    }
    lab.refuses(&format!("{large} missing.pem"), 2, "missing.pem");
}

#[test]
fn verify_prints_the_message_and_reads_a_list_of_bytes() {
    let lab = Sandbox::new();
    let verify = "lab verify --n 3233 --e 17 --signature";
    assert_eq!(lab.run(&format!("{verify} 588")).succeeds().says("only if").text(), "65\n");
    lab.refuses(&format!("{verify} 588 --hash sha256"), 2, "--text");
    lab.refuses(&format!("{verify} '{{0x02, 0x4c}}' 65"), 2, "2 76, or the number 588");
    assert_eq!(lab.run("lab encrypt --n 3233 --e 1 '0x02 0x4c'").text(), "2\n76\n");
    let bytes = "0x01 0x00 0x00 0x00 0x00 0x00 0x00 0x00";
    assert_eq!(
        lab.run(&format!("lab decrypt --n 2^40+1 --d 1 {bytes} --hex")).text(),
        "100000000000000\n"
    );
    lab.refuses("lab sign --n 3233 --d 2753", 2, "required");
}

#[test]
fn the_report_takes_a_number_and_a_title() {
    let lab = Sandbox::new();
    let report = "lab report --p 61 --q 53 --e 17";
    lab.run(&format!("{report} 65 --title 'Lab <4>'"))
        .succeeds()
        .prints("<title>Lab &lt;4&gt;</title>")
        .prints("<h1>Lab &lt;4&gt;</h1>")
        .prints("c = 2790");
    lab.refuses(&format!("{report} 4000"), 2, "not between");
}

#[test]
fn a_seed_is_never_ignored() {
    let lab = Sandbox::new();
    for command in ["key --p 61 --q 53", "report --p 61 --q 53", "key --n 3233 --d 2753", "key"] {
        lab.refuses(&format!("lab {command} --seed 1"), 2, "--seed");
    }
}

#[test]
fn stopping_on_an_estimate_says_so_and_gives_a_time_that_would_do() {
    let lab = Sandbox::new();
    let [p, q] = ["10^39", "3^86"].map(|start| lab.run(&format!("math nextprime {start}")).text());
    let n = format!("{}*{}", p.trim(), q.trim());
    for (command, code) in
        [(format!("math factor {n}"), 2), (format!("lab recover --e 65537 --n {n}"), 1)]
    {
        let ran =
            lab.refuses(&format!("{command} --seconds 2 --threads 1"), code, "on an estimate");
        assert!(!ran.says("use `--seconds ").stderr.contains("out of reach"));
    }
}
