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
