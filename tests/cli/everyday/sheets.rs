//! Sheets on number theory, and autograders.

use crate::sandbox::{Sandbox, in_project};
use std::fs;

const TASKS: &str = "gcd,egcd,inverse,pow,solve,crt,isprime";

#[test]
fn the_stored_set_on_number_theory_comes_out_again() {
    let (lab, stored) = (Sandbox::new(), in_project("tests/stored"));
    let stored = stored.display();
    for bits in [12, 96] {
        let roster = format!("'{stored}/0.2.0/exercises-roster.csv'");
        let options = format!("--seed stored --tasks {TASKS} --bits {bits} --output-dir {bits}");
        lab.run(&format!("lab exercises {roster} {options}")).succeeds();
        let old = format!("{stored}/0.4.0/exercises-number-theory-{bits}.csv");
        assert_eq!(lab.text(&format!("{bits}/answers.csv")), fs::read_to_string(&old).unwrap());
        lab.run(&format!("lab mark {bits} '{old}'")).succeeds();
    }
}

#[test]
fn every_correct_form_is_right_and_slips_are_named() {
    let lab = Sandbox::new();
    let set = "id,task,n,e,p,q,input,answer\n1,gcd,,,,,252 198,18\n\
               1,egcd,,,,,1547 560,\"7, 21, -58\"\n1,inverse,,,,,17 3120,2753\n\
               1,pow,,,,,65 17 3233,2790\n1,solve,,,,,14 30 100,\"45, 95\"\n\
               1,crt,,,,,2 3 3 5 2 7,23\n1,isprime,,,,,143 149 187 221,149\n";
    lab.write("set.csv", set);
    for (task, answer, mark, comment) in [
        ("gcd", "gcd(252, 198) = 18", "right", ""),
        ("gcd", "9", "wrong", "not the greatest"),
        ("gcd", "0", "wrong", "last remainder"),
        ("egcd", "y = 163, x = −59", "right", ""),
        ("egcd", "(g, x, y) = (7, 101, -279)", "right", ""),
        ("egcd", "7, 421, -1,163", "right", ""),
        ("egcd", "7 = 21·1547 − 58·560", "right", ""),
        ("egcd", "1547(21) + (560)(-58) = 7", "right", ""),
        ("egcd", "7 = 1547 x 21 + 560 x -58", "right", ""),
        ("egcd", "1547*21 + 560*(-58) = 7", "right", ""),
        ("egcd", "7, -58, 21", "wrong", "swapped"),
        ("egcd", "7 21 58", "wrong", "signs"),
        ("egcd", "7", "review", ""),
        ("egcd", "not 21, -58", "review", ""),
        ("inverse", "−367", "right", ""),
        ("inverse", "367", "wrong", "sign"),
        ("pow", "6023 (mod 3233)", "right", ""),
        ("pow", "1105", "wrong", "product"),
        ("solve", "x = 95 or x = 145 (mod 100)", "right", ""),
        ("solve", "x ≡ -5 (mod 50)", "right", ""),
        ("solve", "x = 45 + 50k", "right", ""),
        ("solve", "50k + 45", "right", ""),
        ("solve", "45, 145", "wrong", "more solutions"),
        ("solve", "45 mod 0", "review", ""),
        ("solve", "4595", "review", ""),
        ("crt", "23 105", "right", ""),
        ("crt", "128", "right", ""),
        ("crt", "23 + 105k", "right", ""),
        ("inverse", "2753 + 3120k", "right", ""),
        ("crt", "23 mod 35", "review", "modulus"),
        ("crt", "8", "wrong", "only two"),
        ("isprime", "149 is prime.", "right", ""),
        ("isprime", "143", "wrong", "composite"),
        ("isprime", "the second", "review", ""),
    ] {
        lab.write("in.csv", format!("id,task,answer\n1,{task},\"{answer}\"\n"));
        let report = lab.run("lab mark set.csv in.csv --json").exits(1).json();
        let marks = report["marks"].as_array().unwrap();
        let row = marks.iter().find(|row| row["task"] == task).unwrap();
        assert_eq!(row["mark"], mark, "{row}");
        assert!(row["comment"].as_str().unwrap().contains(comment), "{row}");
    }
}

#[test]
fn feedback_does_not_tell_a_near_miss_from_a_wrong_answer() {
    let lab = Sandbox::new();
    lab.write("set.csv", "id,task,n,e,p,q,input,answer\n1,pow,,,,,65 17 3233,2790\n");
    fs::create_dir(lab.path("in")).unwrap();
    let results = |answer: &str| {
        lab.write("in/mine.csv", format!("task,answer\npow,{answer}\n"));
        lab.run("lab mark set.csv in --id 1 --gradescope").exits(1).text()
    };
    assert_eq!(results("2789 + 2790 = 1105"), results("2788 + 2789 = 1105"));
    assert!(results("1105").contains("product"));
    lab.write("key.csv", "id,task,n,e,p,q,input,answer\n1,key,3233,17,61,53,,2753\n");
    lab.write("in/mine.csv", "task,answer\nkey,367\n");
    let hint = lab.run("lab mark key.csv in --id 1 --gradescope").exits(1).text();
    assert!(hint.contains("sign") && !hint.contains("minus"), "{hint}");
    lab.refuses("lab mark set.csv in --id 2", 2, "no student");
}

#[cfg(unix)]
#[test]
fn the_autograder_script_of_the_manual_works() {
    let lab = Sandbox::with_keys();
    let page = fs::read_to_string(in_project("docs/class.md")).unwrap();
    let script = page.split("```bash\n").nth(1).unwrap().split("```").next().unwrap();
    lab.write("run_autograder", script);
    lab.write("roster.csv", "Name,Email\nAnn,ann@example.edu\nBen,ben@example.edu\n");
    let options = "--id-column Email --tasks gcd,encrypt-file -k alice.pub.pem";
    lab.run(&format!("lab exercises roster.csv --seed s {options} --output-dir source")).succeeds();
    lab.write("source/instructor.pem", lab.read("alice.pem"));
    std::os::unix::fs::symlink(crate::sandbox::program(), lab.path("source/rsakit")).unwrap();
    for folder in ["submission", "results"] {
        fs::create_dir(lab.path(folder)).unwrap();
    }
    let results = |email: &str| {
        lab.write("submission_metadata.json", format!(r#"{{"users": [{{"email": "{email}"}}]}}"#));
        lab.shell("chmod +x run_autograder && ./run_autograder").succeeds();
        serde_json::from_slice::<serde_json::Value>(&lab.read("results/results.json")).unwrap()
    };
    assert_eq!(results("ann@example.edu")["tests"][1]["status"], "failed");

    let answers = lab.text("source/answers.csv");
    let row = answers.lines().find(|row| row.starts_with("ann@example.edu,gcd")).unwrap();
    lab.write(
        "submission/a.csv",
        format!("task,answer\ngcd,{}\n", row.rsplit(',').next().unwrap()),
    );
    let challenge = "source/challenges/ann@example.edu.txt";
    lab.run(&format!("encrypt -k alice.pub.pem {challenge} -o submission/secret")).succeeds();
    assert_eq!(results("ann@example.edu")["score"], 2.0);
    let mark = "lab mark source submission -k alice.pem --id ann@example.edu";
    let scaled = lab.run(&format!("{mark} --gradescope --points 5")).succeeds().json();
    assert!(scaled["score"] == 5.0 && scaled["tests"][0]["max_score"] == 2.5, "{scaled}");
    assert!(!lab.path("source/summary.html").exists());

    fs::remove_file(lab.path("submission/a.csv")).unwrap();
    lab.write("submission/<b>.zip", b"PK\x03\x04");
    let copied = results("ben@example.edu").to_string();
    assert!(copied.contains("another student") && !copied.contains("ann@"), "{copied}");
    assert!(copied.contains("?b?.zip"), "{copied}");
    assert!(results("nobody@example.edu")["output"].as_str().unwrap().contains("instructor"));
}
