//! `lab exercises` and `lab mark`, as an instructor uses them.

use crate::sandbox::{Sandbox, in_project};

#[test]
fn a_set_is_written_once_and_marks_what_comes_back() {
    let lab = Sandbox::new();
    lab.write("roster.csv", "Name;ID\r\nA;007\r\nB;../up\r\n");
    let make = "lab exercises roster.csv --seed s --output-dir set --tasks key,break";
    lab.run(make).succeeds();
    assert!(
        ["%2E.%2Fup.html", "007.html"]
            .iter()
            .all(|name| lab.path("set/sheets").join(name).is_file())
    );
    #[cfg(unix)]
    assert_eq!(lab.shell("stat -c %a set/answers.csv set/solutions/007.html").text(), "600\n600\n");
    lab.refuses(make, 2, "already exists");
    lab.write("set/sheets/007.pdf", "mine");
    lab.run(&format!("{make} --force --format markdown")).succeeds().says("1 older files");
    assert!(!lab.path("set/sheets/007.html").exists() && lab.text("set/sheets/007.pdf") == "mine");
    assert_eq!(lab.text("set/all-sheets.md").matches("RSA exercises for").count(), 2);

    assert_eq!(lab.run("lab mark set set/answers.csv --json").succeeds().json()["right"], 4);
    lab.write(
        "one.csv",
        lab.text("set/answers.csv").split_inclusive('\n').take(2).collect::<String>(),
    );
    lab.write("two.csv", "id,task,answer\n007,break,=1\n");
    let marks = lab.run("lab mark set one.csv two.csv").exits(1);
    marks
        .prints("007,break,'=1,wrong")
        .prints("../up,key,,missing")
        .says("1 right, 1 wrong, 2 missing");
    for (files, attempt, code) in [
        ("two.csv set/answers.csv", "last", 0),
        ("two.csv set/answers.csv", "first", 1),
        ("set/answers.csv two.csv", "best", 0),
    ] {
        lab.run(&format!("lab mark set {files} --attempt {attempt}")).exits(code);
    }
    assert!(lab.text("set/summary.html").contains("<td>break</td><td>2</td>"));
    lab.refuses("lab mark set roster.csv", 2, "id,task,answer");
    lab.refuses("lab exercises roster.csv --seed s --output-dir other --bits 512", 2, "--weakness");
}

#[test]
fn the_numbers_of_stored_sets_come_out_again() {
    let (lab, stored) = (Sandbox::new(), in_project("tests/stored/0.2.0/exercises"));
    let sets = [
        (12, "none"),
        (128, "none"),
        (96, "small-prime"),
        (96, "close-primes"),
        (96, "small-d"),
        (96, "smooth"),
    ];
    for (bits, weakness) in sets {
        let (name, folder) = (format!("{bits}-{weakness}"), stored.display());
        lab.run(&format!("lab exercises '{folder}-roster.csv' --seed stored --edition 1 --bits {bits} --weakness {weakness} --output-dir {name}")).succeeds();
        assert_eq!(
            lab.text(&format!("{name}/answers.csv")),
            std::fs::read_to_string(format!("{folder}-{name}.csv")).unwrap()
        );
    }
}

#[test]
fn a_replacement_that_was_interrupted_is_finished_or_forgotten() {
    let lab = Sandbox::new();
    lab.write("roster", "7\n8.0\n");
    for (seed, folder) in [("old", "set"), ("new", "new"), ("unfinished", "draft")] {
        lab.run(&format!("lab exercises roster --seed {seed} --output-dir {folder}"))
            .succeeds()
            .says("8.0 gets other numbers");
    }
    let (old, new) = (lab.text("set/answers.csv"), lab.text("new/answers.csv"));
    let rename = |from: &str, to: &str| std::fs::rename(lab.path(from), lab.path(to)).unwrap();
    lab.write("old.csv", old);
    lab.write("new.csv", new);
    rename("draft", "set/.rsakit-writing");
    lab.run("lab mark set old.csv").succeeds();

    let sheet = lab.text("new/sheets/7.html");
    std::fs::remove_dir_all(lab.path("set/.rsakit-writing")).unwrap();
    std::fs::create_dir(lab.path("new/old")).unwrap();
    rename("set/answers.csv", "new/old/answers.csv");
    rename("new", "set/.rsakit-written");
    lab.run("lab mark set new.csv").succeeds();
    assert_eq!(lab.text("set/sheets/7.html"), sheet);
}

#[test]
fn the_sets_of_version_0_3_0_come_out_again_and_are_marked() {
    let (lab, stored) = (Sandbox::new(), in_project("tests/stored"));
    let stored = stored.display();
    let tasks = "key,encrypt,decrypt,sign,break,keygen,encrypt-file,sign-file";
    lab.run(&format!("lab exercises '{stored}/0.2.0/exercises-roster.csv' --seed stored --edition 2 --tasks {tasks} -k '{stored}/0.1.0/public-spki' --output-dir set")).succeeds();
    assert!(
        lab.read("set/answers.csv")
            == std::fs::read(format!("{stored}/0.3.0/exercises-edition-2.csv")).unwrap()
    );
    let old = format!("'{stored}/0.2.0/exercises-12-none.csv'");
    lab.run(&format!("lab mark {old} {old}")).succeeds();
}
