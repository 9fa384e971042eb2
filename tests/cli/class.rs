//! The lab with real keys, from the sheets to the marks.

use crate::sandbox::Sandbox;
use std::collections::HashMap;

/// With the set `set` for the students 1 to `count`, and the instructor's key `bob`.
fn with_set(count: usize) -> Sandbox {
    let lab = Sandbox::with_keys();
    lab.write("roster", (1..=count).map(|id| format!("{id}\n")).collect::<String>());
    lab.run("lab exercises roster --seed s --tasks keygen,encrypt-file,sign-file -k bob.pub.pem --format markdown --output-dir set").succeeds();
    lab
}

/// For each student, the marks and comments of the three tasks.
fn marks(lab: &Sandbox) -> HashMap<String, Vec<String>> {
    let report = lab.run("lab mark set in -k bob.pem --json").json();
    let mut marks = HashMap::<_, Vec<_>>::new();
    for row in report["marks"].as_array().unwrap() {
        let [id, mark, comment] = ["id", "mark", "comment"].map(|name| row[name].as_str().unwrap());
        marks.entry(id.into()).or_default().push(format!("{mark}: {comment}"));
    }
    marks
}

#[test]
#[ignore = "needs openssl"]
fn the_commands_on_a_sheet_work_as_printed() {
    let lab = with_set(2);
    for (id, way) in [("1", "The rsakit command"), ("2", "OpenSSL")] {
        let sheet = lab.text(&format!("set/sheets/{id}.md"));
        let listing = |title: &str| {
            let section = sheet
                .split("\n#")
                .find(|section| section.lines().next().unwrap().ends_with(title))
                .unwrap();
            section
                .lines()
                .filter_map(|line| line.strip_prefix("    "))
                .collect::<Vec<_>>()
                .join("\n")
        };
        lab.write("challenge.txt", listing("Your challenge"));
        lab.write("instructor.pub.pem", listing("public key"));
        lab.shell(&format!(
            "{}\nmkdir -p in/{id}; mv me.pub.pem challenge.* instructor.pub.pem in/{id}; rm me.pem",
            listing(way)
        ))
        .succeeds();
    }
    lab.run("lab mark set in -k bob.pem").succeeds().says("6 right");
    lab.refuses("lab mark set in", 2, "private key");
    lab.refuses("lab mark set in -k alice.pem", 2, "not the key");
}

#[test]
fn each_fault_is_named_and_touches_only_its_student() {
    let lab = with_set(12);
    lab.add_keys(&["short"]);
    let script = r#"
        for id in $(seq 11); do
            mkdir -p in/$id; rsakit keygen k$id --bits 2048; cp k$id.pub.pem in/$id/a
            rsakit encrypt -k bob.pub.pem set/challenges/$id.txt -o in/$id/b; rsakit sign -k k$id.pem set/challenges/$id.txt -o in/$id/c
        done
        again() { rsakit "${@:2}" -o in/$1 --force; }
        again 1/b encrypt -k bob.pem --scheme pkcs1 --encoding base64 set/challenges/1.txt; again 1/c sign -k k1.pem --attached set/challenges/1.txt
        again 2/b encrypt -k bob.pem --scheme cms set/challenges/2.txt; again 2/c sign -k k2.pem --scheme ssh --namespace lab set/challenges/2.txt
        cp in/1/b in/3/b; cp in/2/c in/3/c
        again 4/b encrypt -k k4.pem --scheme oaep set/challenges/4.txt; sed 's/$/\r/' set/challenges/4.txt | again 4/c sign -k k4.pem
        cp short.pub.pem in/5/a; again 5/c sign -k short.pem --insecure set/challenges/1.txt
        echo word > pass; again 6/d key convert k6.pem --format pkcs8 --new-passphrase-file pass
        cp k7.pub.pem in/8/a
        rm in/9/*; mkfifo in/9/a; ln -s ../../bob.pem in/9/b; head -c 2000000 /dev/zero > in/9/c
        head -c 200 k10.pub.pem > in/10/a; mkfifo in/11/pipe; echo report > in/11/notes; head -20 k4.pem > in/4/cut
        touch in/stray.pem in/1_2.pem in/.DS_Store
    "#;
    lab.shell(script).succeeds();
    let marks = marks(&lab);
    for (id, expected) in [
        ("1", ["right", "right", "right"]),
        ("2", ["right", "right", "right"]),
        ("3", ["right", "wrong*student, 1", "wrong*student, 2"]),
        ("4", ["wrong*private key", "wrong*wrong key", "wrong*line ends"]),
        ("5", ["wrong*too short", "right", "wrong*student, 1"]),
        ("6", ["wrong*private key", "right", "right"]),
        ("7", ["review*by 8", "right", "right"]),
        ("8", ["review*by 7", "right", "wrong*key"]),
        ("9", ["review*regular", "review*link", "review*1 MiB"]),
        ("10", ["review*truncated", "right", "review"]),
        ("11", ["right", "right", "right"]),
        ("12", ["missing", "missing", "missing"]),
    ] {
        for (found, expected) in marks[id].iter().zip(expected) {
            let (mark, words) = expected.split_once('*').unwrap_or((expected, ""));
            assert!(
                found.starts_with(mark) && found.contains(words),
                "{id}: {found}, not {expected}"
            );
        }
    }
    assert!(marks[""].len() == 2 && marks[""][0].contains("1 and 2"), "{:?}", marks[""]);
}
