//! Encrypting, decrypting and rewrapping a folder.

use crate::sandbox::{Sandbox, native, sample};
use std::fs;

const FILES: [&str; 4] = ["work/.hidden", "work/a/log", "work/b/log", "work/b/deep/bob.pub.pem"];

fn with_tree() -> Sandbox {
    let lab = Sandbox::with_keys();
    for folder in ["work/a", "work/b/deep", "work/empty"] {
        fs::create_dir_all(lab.path(folder)).unwrap();
    }
    let contents = [Vec::new(), sample(10), sample(300_000), lab.read("bob.pub.pem")];
    FILES.iter().zip(contents).for_each(|(name, content)| lab.write(name, content));
    lab
}

#[test]
fn a_tree_comes_back_whole_for_a_new_recipient() {
    let lab = with_tree();
    lab.run("encrypt -k alice.pub.pem --output-dir one work/ note.txt work")
        .succeeds()
        .says("5 good, 0 bad");
    lab.run("rewrap -k alice.pem --to bob.pub.pem --output-dir two one/work/a/..").succeeds();
    lab.run("decrypt -k bob.pem --output-dir back two/work").succeeds();
    for name in FILES {
        assert!(lab.read(&format!("back/{name}")) == lab.read(name), "{name}");
    }
    assert!(lab.path("back/work/empty").is_dir() && lab.path("one/note.txt.age").is_file());
}

#[test]
fn a_file_that_fails_stops_no_other() {
    let lab = with_tree();
    lab.run("encrypt -k alice.pub.pem --output-dir one work").succeeds();
    lab.write("one/work/b/log.age", &lab.read("one/work/b/log.age")[..200_000]);
    let ran = lab.run("decrypt -k alice.pem --output-dir back one/work");
    assert!(ran.fails(1, &native("b/log.age")).stderr.ends_with("3 good, 1 bad\n"));
    assert!(lab.path("back/work/a/log").exists() && !lab.path("back/work/b/log").exists());
    lab.run("encrypt -k alice.pub.pem --output-dir one work").fails(2, "0 good, 4 bad");
    lab.run("encrypt -k alice.pub.pem --output-dir one work --force").succeeds();
}

#[test]
fn outputs_stay_clear_of_the_inputs_and_of_each_other() {
    let lab = with_tree();
    lab.refuses("encrypt -k alice.pem work", 2, "--output-dir");
    for folder in ["work", "work/new/out", ".", "new/../work/a"] {
        lab.refuses(&format!("encrypt -k alice.pem --output-dir {folder} work"), 2, "inside");
    }
    fs::create_dir(lab.path("keys")).unwrap();
    lab.write("keys/own", lab.read("alice.pem"));
    lab.run("encrypt -k alice.pem --output-dir one keys").succeeds();
    lab.run("decrypt -k keys/own --force --output-dir . one/keys").fails(2, "never replaced");
}

#[cfg(target_os = "linux")]
#[test]
fn odd_names_come_back_in_a_private_tree() {
    let script = r#"umask 022; cd work; echo x > "$(printf 'a/\377\n.')"; echo y > ./-
        rsakit encrypt -k ../alice.pem --output-dir ../one .; cd ..
        rsakit decrypt -k alice.pem --output-dir back one/work
        diff -r work back/work; find back -perm /077"#;
    assert_eq!(with_tree().shell(script).succeeds().text(), "");
}

#[cfg(unix)]
#[test]
fn no_link_is_followed_on_either_side() {
    let lab = with_tree();
    lab.shell("ln -s ../note.txt work/link; mkfifo work/pipe; ln -s work/a door").succeeds();
    let ran = lab.run("encrypt -k alice.pem --output-dir one work");
    ran.fails(2, "work/link").says("work/pipe").says("4 good, 2 bad");
    assert!(!lab.path("one/work/link.age").exists());
    lab.run("encrypt -k alice.pem --output-dir door/out work").fails(2, "inside");
    lab.shell("mkdir -p back/work other; ln -s ../../other back/work/b").succeeds();
    lab.shell("ln -s ../../note.txt back/work/.hidden").succeeds();
    lab.run("decrypt -k alice.pem --force --output-dir back one/work").fails(2, "a link");
    assert_eq!(fs::read_dir(lab.path("other")).unwrap().count(), 0);
    assert!(!lab.read("note.txt").is_empty() && lab.path("back/work/a/log").exists());
}

#[test]
fn the_json_report_lists_what_was_written_and_what_failed() {
    let lab = with_tree();
    let ran = lab.run("encrypt -k alice.pem -k bob.pem --output-dir one work missing --json");
    let report = ran.exits(2).json();
    let count = |list: &str| report[list].as_array().unwrap().len();
    assert_eq!((count("keys"), count("files")), (2, 4));
    assert_eq!(report["files"][1]["output"], native("one/work/a/log.age"));
    assert_eq!(report["diagnostics"].as_array().unwrap().last().unwrap()["file"], "missing");
    let ran = lab.run("decrypt -k bob.pem one/work/b/deep/bob.pub.pem.age --json");
    assert!(!ran.exits(2).prints("stdout").text().contains("BEGIN"));
}

#[test]
fn files_that_would_share_an_output_stop_no_other() {
    let lab = with_tree();
    lab.run("encrypt -k alice.pem --output-dir one work").succeeds();
    lab.write("one/work/a.age", "its output has the name of a folder");
    lab.write("one/work/b/log", "it has the same output as log.age");
    lab.write("one/work/README", "not encrypted");
    let ran = lab.run("decrypt -k alice.pem --output-dir back one/work");
    ran.fails(2, "would both be written").says("move it out of the folder").says("3 good, 4 bad");
    assert!(lab.path("back/work/a/log").is_file() && !lab.path("back/work/b/log").exists());
}

#[test]
fn no_file_of_an_earlier_run_keeps_its_old_recipients() {
    let lab = with_tree();
    for folder in ["one", "two"] {
        lab.run(&format!("encrypt -k alice.pem -k bob.pem --output-dir {folder} work")).succeeds();
    }
    fs::remove_file(lab.path("work/a/log")).unwrap();
    for (command, folder) in [
        ("encrypt -k alice.pem work", "one"),
        ("rewrap -k alice.pem --to alice.pem one/work", "two"),
    ] {
        let again = format!("{command} --output-dir {folder} --force");
        let older = format!("{folder}/work/a/log.age");
        lab.refuses(&again, 2, "older files").says(&native(&older)).says("move those files");
        fs::rename(lab.path(&older), lab.path(&format!("{folder}.age"))).unwrap();
        lab.run(&again).succeeds();
        lab.run(&format!("decrypt -k bob.pem --output-dir back {folder}/work"))
            .fails(1, "0 good, 3 bad");
    }
}

#[test]
fn restoring_a_backup_keeps_and_names_the_other_files() {
    let lab = with_tree();
    lab.run("encrypt -k alice.pem --output-dir one work").succeeds();
    (0..12).for_each(|number| lab.write(&format!("work/new{number}"), "kept"));
    let ran = lab.run("decrypt -k alice.pem --output-dir . --force one/work").succeeds();
    ran.says("new0").says("and 2 more");
    assert_eq!(lab.text("work/new11"), "kept");
}

#[test]
fn signing_a_part_of_a_folder_does_not_spoil_the_folders_signature() {
    let lab = with_tree();
    for part in ["work/b", "work/a/log"] {
        for scheme in ["pss", "cms"] {
            let command = format!("sign -k alice.pem --scheme {scheme} work {part}");
            lab.refuses(&command, 2, "inside the folder");
        }
    }
    for output in ["work/sig", "new/../work/a/sig"] {
        lab.refuses(&format!("sign -k alice.pem work -o {output}"), 2, "inside the folder");
    }
}
