use crate::sandbox::{Sandbox, in_project, native};

#[test]
fn a_folder_is_checked_as_a_class() {
    let lab = Sandbox::with_keys();
    lab.run("key check . alice.pem")
        .succeeds()
        .prints("4 ok, 0 weak")
        .prints("does not prove")
        .says(&native("./note.txt: skipped"));
    lab.write("junk.pem", "no key");
    lab.run("key check .").fails(2, "junk.pem").prints("4 ok");

    let secrets = lab.run("key show alice.pem --secrets --json").json();
    let p = secrets["p"].as_str().unwrap();
    let q = lab.run("lab key --bits 2050 --seed 1 --json").json()["q"].clone();
    lab.run(&format!("lab key --p {p} --q {q} -o carol.pem")).succeeds();
    lab.write("copied.pem", lab.read("bob.pub.pem"));
    lab.write("demo.pem", std::fs::read(in_project("keys/demo-PUBLIC-KNOWLEDGE.pem")).unwrap());
    let ran = lab
        .run("key check .")
        .exits(1)
        .prints(&native("shared prime with ./carol.pem"))
        .prints("repeated modulus")
        .prints("demonstration");
    assert!(!ran.text().contains(&p[..20]));

    let report = lab.run("key check carol.pem alice.pub.pem junk.pem --json").exits(1).json();
    assert_eq!(
        [
            &report["keys"][0]["verdict"],
            &report["keys"][0]["findings"][0]["check"],
            &report["unreadable"][0]["file"]
        ],
        ["weak", "shared-prime", "junk.pem"]
    );
    lab.run("lab recover -k alice.pub.pem --with carol.pem -o found.pem")
        .succeeds()
        .prints(p)
        .says("shared prime");
    assert_eq!(lab.run("key public found.pem").stdout, lab.read("alice.pub.pem"));
}

#[test]
fn a_key_that_nothing_else_loads_is_reported_by_field() {
    let lab = Sandbox::with_keys();
    let mut key = lab.run("key convert alice.pem --format jwk").json();
    key["dq"] = key["dp"].clone();
    lab.write("broken", key.to_string());
    lab.refuses("key public broken", 2, "key check");
    lab.run("key check broken")
        .exits(1)
        .prints("broken: invalid")
        .prints("dq is not")
        .prints("remedy: ");
}

#[test]
fn a_list_of_moduli_is_checked_line_by_line() {
    let lab = Sandbox::with_keys();
    let secrets = lab.run("key show alice.pem --secrets --json").json();
    let [p, q] = ["p", "q"].map(|name| secrets[name].as_str().unwrap());
    let n = lab.run(&format!("math multiply {p} {q}")).text();
    lab.write("one.txt", format!("# alice\r\n{n}"));
    let ran = lab.run("key check --moduli one.txt").succeeds().prints("one.txt (line 2): ok");
    assert!(!ran.text().contains("e = "));
    lab.run("key check . --moduli one.txt").succeeds().prints("5 ok");
    let report = lab.run("key check --moduli one.txt --json").json();
    assert_eq!(report["keys"][0]["kind"], "modulus");
    assert!(report["keys"][0]["fingerprint"].is_null());

    lab.write("twice.txt", format!("{n}{n}0\n1\n3234\n"));
    lab.run("key check --moduli twice.txt")
        .exits(1)
        .prints("repeated modulus: twice.txt (line 2)")
        .prints("0 ok, 2 weak, 3 invalid");
    lab.write("words.txt", "3233\nthe end\n");
    lab.run("key check --moduli words.txt").fails(2, "line 2");
}

#[test]
fn a_modulus_with_the_roca_fingerprint_is_weak() {
    let lab = Sandbox::new();
    let primes = lab.run("math primes 167").text();
    let m = primes.split_whitespace().collect::<Vec<_>>().join("*");
    lab.write("list", lab.run(&format!("math add {m}*3^190 65537^9")).text());
    lab.run("key check --moduli list").exits(1).prints("ROCA");
}

#[test]
fn a_random_prime_follows_its_seed_and_its_length_is_decimal() {
    let lab = Sandbox::new();
    let prime = |options: &str| {
        lab.run(&format!("math randomprime 128 --hex {options}")).succeeds().says("teaching").text()
    };
    assert_eq!(prime("").trim().len(), 32);
    assert_eq!(lab.run("math randomprime 12 --seed 1").text().trim(), "3187");
    assert_ne!(prime("--seed a"), prime("--seed b"));
    assert_ne!(prime(""), prime(""));
    lab.refuses("math randomprime 1", 2, "2 bits");
    lab.refuses("math nextprime 8 --seed a", 2, "no effect");
}
