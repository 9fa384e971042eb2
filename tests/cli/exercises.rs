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
    lab.run(&format!("{make} --force --format markdown")).succeeds().says("2 older files");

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
    lab.refuses(
        "lab mark set two.csv set/answers.csv",
        2,
        "two.csv line 2 and set/answers.csv line 3",
    );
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
        lab.run(&format!("lab exercises '{folder}-roster.csv' --seed stored --bits {bits} --weakness {weakness} --output-dir {name}")).succeeds();
        assert_eq!(
            lab.text(&format!("{name}/answers.csv")),
            std::fs::read_to_string(format!("{folder}-{name}.csv")).unwrap()
        );
    }
}
