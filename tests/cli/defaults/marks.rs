//! No mark is lost, and one student or a second run does not spoil it for the class.

use crate::sandbox::Sandbox;
use std::fs;

/// With `set` for the students 1, 2 and 3, who have the one task `key`. `right.csv` has all their answers.
fn with_set() -> Sandbox {
    let lab = Sandbox::new();
    lab.write("roster", "1\n2\n3\n");
    lab.run("lab exercises roster --seed s --tasks key --output-dir set").succeeds();
    lab.write("right.csv", lab.read("set/answers.csv"));
    lab
}

fn hand_in(lab: &Sandbox, name: &str, content: impl AsRef<[u8]>) {
    fs::create_dir_all(lab.path(name).parent().unwrap()).unwrap();
    lab.write(name, content);
}

/// The header of `right.csv`, and the row of student 1.
fn first_answer(lab: &Sandbox) -> String {
    lab.text("right.csv").split_inclusive('\n').take(2).collect()
}

#[test]
fn a_new_set_is_edition_2_and_a_replaced_one_keeps_its_edition() {
    let lab = with_set();
    let make = |folder: &str, options: &str| {
        lab.run(&format!("lab exercises roster --output-dir {folder} --force {options}"))
            .succeeds();
        lab.text(&format!("{folder}/answers.csv"))
    };
    assert_eq!(make("two", "--seed s --tasks key --edition 2"), lab.text("right.csv"));
    let first = make("one", "--seed s --edition 1");
    assert_eq!(make("one", "--seed s"), first);
    let other = "--seed t --bits 20 --tasks sign";
    assert_eq!(make("one", other), make("a", &format!("{other} --edition 1")));
    assert_eq!(make("two", other), make("b", &format!("{other} --edition 2")));
    assert_eq!(make("one", "--seed s --tasks key --edition 2"), lab.text("right.csv"));

    lab.write("set/answers.csv", "damaged");
    lab.refuses("lab exercises roster --seed s --output-dir set --force", 2, "--edition 1");
    assert_eq!(make("set", "--seed s --edition 1"), first);
}

#[test]
fn a_new_set_drops_the_old_summary_but_no_other_file() {
    let lab = with_set();
    let replace = "lab exercises roster --seed t --output-dir set --force";
    lab.run("lab mark set right.csv").succeeds();
    assert!(lab.path("set/summary.html").exists());
    lab.run(replace).succeeds();
    assert!(!lab.path("set/summary.html").exists());
    lab.write("set/summary.html", "my own");
    lab.run(replace).succeeds();
    assert_eq!(lab.text("set/summary.html"), "my own");
}

#[test]
fn runs_into_one_folder_take_turns() {
    let lab = Sandbox::new();
    lab.write("roster", (1..=40).map(|id| format!("{id}\n")).collect::<String>());
    let make = |seed: &str, folder: &str| {
        format!(
            "lab exercises roster --seed {seed} --tasks key --output-dir {folder} --force --quiet"
        )
    };
    let content = |folder: &str| {
        let sheets = (1..=40).map(|id| format!("sheets/{id}.html"));
        let names = sheets.chain(["answers.csv".into(), "all-sheets.html".into()]);
        names.map(|name| lab.read(&format!("{folder}/{name}"))).collect::<Vec<_>>()
    };
    let seeds = ["a", "b", "c", "d"];
    let alone = seeds.map(|seed| {
        lab.run(&make(seed, seed)).succeeds();
        content(seed)
    });
    let runs = seeds.map(|seed| lab.command(&make(seed, "set")).spawn().unwrap());
    for run in runs {
        assert!(run.wait_with_output().unwrap().status.success());
    }
    assert!(alone.contains(&content("set")));
    assert_eq!(fs::read_dir(lab.path("set")).unwrap().count(), 4);
}

#[test]
fn strict_stops_a_command_before_it_writes() {
    let lab = with_set();
    lab.write("many", (1..=40).map(|id| format!("{id}\n")).collect::<String>());
    lab.refuses("lab exercises many --seed s --bits 8 --output-dir new --strict", 2, "same key");
    lab.write("more.csv", "id,key\n9,5\n");
    lab.refuses("lab mark set right.csv more.csv -o marks.csv --strict", 2, "not in the set");
    assert!(!lab.path("set/summary.html").exists());
    lab.refuses("lab key --p 5 --q 17 --e 17 -o key.pem --strict", 2, "unchanged");
}

#[test]
fn the_gradebook_keeps_what_was_entered_by_hand() {
    let lab = with_set();
    let header = "Identifier,Grade,Maximum grade,Feedback comments\n";
    lab.write("class.csv", format!("{header}1,0,4,\n2,-,4,\"Late,\nbut fine\"\n3,Absent,4,Ill\n"));
    let mark = "lab mark set right.csv --gradebook class.csv";
    let kept = lab.run(mark).succeeds().says("a score in the export, which was kept: 1, 3");
    assert_eq!(
        kept.says("a comment in the export, which was kept: 2").text(),
        format!("{header}1,0,4,\n2,4.00,4,\"Late,\nbut fine\"\n3,Absent,4,Ill\n")
    );
    assert_eq!(
        lab.run(&format!("{mark} --replace-scores")).succeeds().says("replaced: 1, 2, 3").text(),
        format!("{header}1,4.00,4,key: right.\n2,4.00,4,key: right.\n3,4.00,4,key: right.\n")
    );
}

#[test]
fn a_score_needs_one_clear_maximum() {
    let lab = with_set();
    let mark = "lab mark set right.csv --gradebook class.csv";
    for export in
        ["id,Grade\n1,\n", "id,Grade,Maximum grade\n1,,0\n", "id;Grade;Maximum grade\n1;;10,000\n"]
    {
        lab.write("class.csv", export);
        lab.refuses(mark, 2, "--points N");
        lab.run(&format!("{mark} --points 12")).succeeds().prints("12");
    }
    lab.write("class.csv", "id,Grade,Maximum grade\n1,,\"1,000.00\"\n");
    lab.run(mark).succeeds().prints("1,1000.00,");
    lab.refuses(&format!("{mark} --points 12"), 2, "leave out `--points`");

    for end in ["\r", "\r\n", "\n", "\r\r\n"] {
        let export = "Student,ID,SIS Login ID,W (7)\nPoints Possible,,,20\nA,1,a,\nB,2,b,EX\n";
        lab.write("class.csv", export.replace('\n', end));
        assert_eq!(
            lab.run(&format!("{mark} --column W")).succeeds().text(),
            export.replace("a,\n", "a,20.00\n").replace('\n', end)
        );
    }
}

#[test]
fn nobody_gets_a_zero_for_work_that_may_be_theirs() {
    let lab = with_set();
    lab.write("class.csv", "id,Grade\n1,\n2,\n3,\n");
    lab.write("first.csv", first_answer(&lab));
    lab.write("wrong-id.csv", "id,key\n22,5\n");
    lab.write("wrong-task.csv", "id,task,answer\n2,kee,5\n");
    hand_in(&lab, "in/answers.csv", "5");
    let mark = |files: &str| format!("lab mark set {files} --gradebook class.csv --points 1");
    for (other, scores) in [
        ("", "2,0.00\n3,0.00\n"),
        ("wrong-id.csv", "2,\n3,\n"),
        ("in", "2,\n3,\n"),
        ("wrong-task.csv", "2,\n3,0.00\n"),
    ] {
        let graded = lab.run(&mark(&format!("first.csv {other}"))).exits(1);
        assert_eq!(graded.text(), format!("id,Grade\n1,1.00\n{scores}"), "{other}");
    }
    fs::create_dir(lab.path("empty")).unwrap();
    lab.refuses(&mark("empty"), 2, "nobody has a score");
    let answer = first_answer(&lab).rsplit(',').next().unwrap().to_owned();
    for (heading, answer) in [("Response 2", "6\n"), ("kee", &answer)] {
        lab.write("quiz.csv", format!("id,sign,{heading}\n1,,{answer}"));
        lab.refuses(&mark("quiz.csv"), 2, heading);
    }
    lab.write("class.csv", "id,Grade\n1,\n01,\n");
    lab.refuses(&mark("first.csv"), 2, "the same student");
}

#[test]
fn ids_that_look_alike_are_never_marked_wrong_for_each_other() {
    let lab = Sandbox::new();
    lab.write("roster", "7\n007\n");
    lab.run("lab exercises roster --seed s --tasks key --output-dir set").succeeds();
    lab.write("saved.csv", lab.text("set/answers.csv").replace("007,", "7,"));
    lab.run("lab mark set saved.csv").exits(1).says("2 review");
    lab.run("lab mark set set/answers.csv").succeeds();
}

#[test]
fn one_submission_does_not_touch_the_marks_of_another() {
    let lab = with_set();
    hand_in(&lab, "in/1/answers.csv", first_answer(&lab));
    hand_in(&lab, "in/2/a.csv", format!("id,task,answer\n{}", "2,key,1\",\"2\n".repeat(50_000)));
    hand_in(&lab, "in/3/a.csv", "id,key\n3,5\n");
    hand_in(&lab, "in/3/b.csv", "id,key\n3,6\n");
    let marks = lab.run("lab mark set in").exits(1).says("1 right, 2 review");
    assert!(marks.prints("different answers").stdout.len() < 10_000);

    lab.refuses("lab mark set in -o in/3/a.csv --force", 2, "also an input");
    lab.refuses("lab mark set in --summary in/3/a.csv --force", 2, "also an input");
    assert_eq!(lab.text("in/3/a.csv"), "id,key\n3,5\n");
}

#[test]
fn what_a_student_wrote_stays_text_on_one_line() {
    let lab = with_set();
    lab.write("odd.csv", "id,key\n1,\x1b[2J5\n2,\"x;=1+1\n=2\"\n3,\u{fffd}\x07\n");
    lab.run("lab mark set odd.csv")
        .exits(1)
        .prints(r"1,key,\u{1b}[2J5,review")
        .prints(r"2,key,x;'=1+1\n=2,review")
        .prints(r"3,key,\u{fffd}\u{7},review");
    #[cfg(unix)]
    {
        hand_in(&lab, "in/notes\r=8+9", "x");
        lab.run("lab mark set in").exits(1).prints(r",,notes\r=8+9,unknown");
    }
}

#[test]
fn an_argument_with_two_meanings_is_refused_with_a_spelling_for_each() {
    let lab = Sandbox::new();
    let gives = |command: &str, answer: &str| {
        let ran = lab.run(command).succeeds();
        assert!(ran.text().split_whitespace().eq(answer.split(' ')), "{ran:?}");
    };
    // With e = 1 or d = 1, the answer shows how the blocks were read.
    let (encrypt, decrypt) = ("lab encrypt --n 10^12+39 --e 1", "lab decrypt --n 2537 --d 1");
    for (command, typed, first, second) in [
        (encrypt, "443,240,328", "443240328", "443 240 328"),
        (decrypt, "0981-0461", "520", "981 461"),
        (decrypt, "'[0981-0461, 12]'", "520 12", "981 461 12"),
        (decrypt, "1200/0400", "3", "1200 400"),
        (decrypt, "0x02 0x4c", "2 76", "588"),
    ] {
        let hint = format!("\"{first}\" or \"{second}\"");
        lab.refuses(&format!("{command} {typed}"), 2, &hint);
        for spelling in [first, second] {
            gives(&format!("{command} '{spelling}'"), spelling);
        }
    }
    for pairs in ["5,101 7,103", "'5 101' '7 103'", "'(5,101)' '(7,103)'"] {
        lab.refuses(&format!("math crt {pairs}"), 2, "the number 5101, or the 2 numbers 5 101");
    }
    lab.refuses("math isprime 2047 --base 2,325", 2, "its own `--base`");

    // Only one reading can be meant here.
    gives(&format!("{decrypt} 443,240,328"), "443 240 328");
    gives(&format!("{decrypt} 2^5-1"), "31");
    gives("math gcd 1,000,003 10-3", "1");
}

#[test]
fn text_with_two_readings_is_refused_until_one_is_chosen() {
    let lab = Sandbox::new();
    let decrypt = "lab decrypt --n 2537 --d 1";
    let letters = format!("{decrypt} 7 4 11 --alphabet a0");
    lab.refuses(&letters, 2, "--block 1").says("--block 2");
    assert_eq!(lab.run(&format!("{letters} --block 1")).text(), "HEL\n");
    assert_eq!(lab.run(&format!("{letters} --block 2")).text(), "AHAEAL\n");
    lab.refuses(&format!("{decrypt} 7 4 11 --as-text"), 2, "--alphabet a0");
}
