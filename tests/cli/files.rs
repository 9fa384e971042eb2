use crate::sandbox::{Sandbox, sample};

#[test]
fn each_recipient_decrypts() {
    let lab = Sandbox::with_keys();
    lab.write("class", [lab.read("alice.pub.pem"), lab.read("bob.pub.pem")].concat());
    for (length, flags) in [
        (0, "-k class"),
        (1, "-k class --armor"),
        (700_000, "-k alice.pem -k bob.pub.pem --threads 3"),
    ] {
        lab.write("data", sample(length));
        lab.run(&format!("encrypt {flags} data -o data.age --force")).succeeds();
        for name in ["alice", "bob"] {
            lab.run(&format!("decrypt -k {name}.pem data.age -o back --force")).succeeds();
            assert!(lab.read("back") == sample(length));
        }
    }
    lab.run("encrypt -k class --armor note.txt").says("all 2 keys");
    lab.refuses("encrypt -k class --scheme oaep note.txt", 2, "ambiguous");
}

#[test]
fn damage_and_wrong_keys_exit_1_and_write_nothing() {
    let lab = Sandbox::with_keys();
    lab.write("data", sample(200_000));
    let file = lab.run("encrypt -k alice.pem data").stdout;
    let mut flipped = file.clone();
    flipped[100_000] ^= 1;
    for (damaged, cause) in [
        (flipped, "altered"),
        (file[..150_000].to_vec(), "cut off"),
        ([&file[..], b"x"].concat(), "trailing"),
    ] {
        lab.write("damaged.age", damaged);
        lab.refuses("decrypt -k alice.pem damaged.age -o back", 1, cause).says("damaged.age");
    }
    lab.write("data.age", file);
    lab.refuses("decrypt -k bob.pem data.age -o back", 1, "wrong key");
    lab.refuses("decrypt -k alice.pem note.txt -o back", 2, "plain text").says("--scheme");
    lab.refuses("decrypt -k alice.pem data.age --scheme oaep", 2, "age file");
    lab.refuses("encrypt -k alice.pem . -o back", 2, "--output-dir");
}

#[test]
fn rewrap_hands_a_file_on() {
    let lab = Sandbox::with_keys();
    lab.run("encrypt -k alice.pem --armor note.txt -o old.age").succeeds();
    lab.run("rewrap -k alice.pem --to bob.pub.pem old.age -o new.age").succeeds();
    assert!(lab.text("new.age").starts_with("-----BEGIN AGE"));
    assert_eq!(lab.run("decrypt -k bob.pem new.age").stdout, lab.read("note.txt"));
    lab.refuses("decrypt -k alice.pem new.age", 1, "wrong key");
}

#[test]
fn block_schemes_warn_and_explain() {
    let lab = Sandbox::with_keys();
    lab.write("data", sample(1000));
    lab.run("encrypt -k alice.pem --scheme oaep --label 6c6162 --encoding hex data -o oaep")
        .succeeds()
        .says("6 blocks");
    assert!(
        lab.run("decrypt -k alice.pem --scheme oaep --label 6C6162 oaep").stdout == sample(1000)
    );
    lab.refuses(
        "decrypt -k alice.pem --scheme oaep oaep -o back",
        1,
        "SHA-256, MGF1 with SHA-256 and no label",
    );
    assert_eq!(
        lab.run("encrypt -k alice.pem --scheme pkcs1 note.txt -o pkcs1").succeeds().stderr,
        ""
    );
    lab.run("decrypt -k alice.pem --scheme pkcs1 --insecure pkcs1").succeeds().prints("Friday");
    lab.refuses("encrypt -k alice.pem --hash sha1 note.txt", 2, "--scheme oaep");
}

#[test]
fn the_demo_runs_and_shows_its_commands() {
    Sandbox::new()
        .run("demo")
        .succeeds()
        .prints("$ rsakit keygen alice")
        .prints("good signature")
        .prints("message has changed");
}

#[test]
fn speed_reports_every_operation() {
    let rows = Sandbox::new().run("speed --bits 1024 --seconds 0.01 --json").succeeds().json();
    let rows = rows.as_array().unwrap();
    let operations: Vec<_> = rows.iter().map(|row| &row["operation"]).collect();
    assert_eq!(operations, ["keygen", "public", "private", "private-batch", "private-no-crt"]);
    assert!(rows.iter().all(|row| row["bits"] == 1024
        && row["backend"].is_string()
        && row["per_second"].as_f64() > Some(0.0)));
}

#[test]
fn armor_with_a_greeting_opens_with_a_warning() {
    let lab = Sandbox::with_keys();
    let armor = lab.run("encrypt -k alice.pem --armor note.txt").text();
    lab.write("plain.age", &armor);
    lab.write("mail.age", format!("{armor}\nBest wishes,\nBob\n"));
    lab.write("two.age", format!("{armor}\nAnd the other one:\n{armor}"));
    let warning = "warning: mail.age: the text after the END line";
    for command in ["decrypt", "decrypt --range 4:"] {
        let run = |file: &str| lab.run(&format!("{command} -k alice.pem {file}")).succeeds();
        run("mail.age").prints("Friday").says(warning);
        assert_eq!(run("plain.age").stderr, "");
        lab.refuses(&format!("{command} -k alice.pem two.age -o out"), 1, "a second message");
    }
    lab.run("rewrap -k alice.pem --to bob.pem mail.age").succeeds().says(warning);
    let many = lab.run("decrypt -k alice.pem --output-dir out plain.age mail.age").succeeds();
    assert_eq!(many.says(warning).says("2 good, 0 bad").stderr.lines().count(), 2);
    assert_eq!(lab.read("out/mail"), lab.read("note.txt"));
}

#[test]
fn a_range_of_armor_with_mixed_line_ends() {
    let lab = Sandbox::with_keys();
    lab.write("data", sample(400_000));
    let armor = lab.run("encrypt -k alice.pem --armor data").text();
    lab.write("mixed.age", armor.replacen('\n', "\r\n", 2000));
    let ran = lab.run("decrypt -k alice.pem --range 300000: mixed.age").succeeds();
    assert!(ran.stdout == sample(400_000)[300_000..]);
}
