//! From a learning platform's export to the grades that go back into it.

use crate::sandbox::Sandbox;

const GRADEBOOK: &str = "Student,ID,SIS User ID,SIS Login ID,Section,RSA lab (905)\n    \
                         Points Possible,,,,,20.00\n\
                         \"Okafor, Ada\",611,007001,ada,A,\n\
                         \"Lind, Bo\",612,007002,bo,A,\n";

fn make_set(lab: &Sandbox, roster: &str, flags: &str) {
    lab.write("roster.csv", roster);
    lab.run(&format!("lab exercises roster.csv --seed spring-Xq81 --output-dir set {flags}"))
        .succeeds();
}

fn sheets(lab: &Sandbox) -> String {
    lab.shell("ls set/sheets | xargs").succeeds().text().trim().replace(".html", "")
}

/// The right answer to each of a student's tasks, in the order of the sheet.
fn answers(lab: &Sandbox, id: &str) -> Vec<String> {
    let mut table = csv::Reader::from_path(lab.path("set/answers.csv")).unwrap();
    let column = table.headers().unwrap().iter().position(|name| name == "answer").unwrap();
    let rows = table.records().map(Result::unwrap);
    rows.filter(|row| &row[0] == id).map(|row| row[column].into()).collect()
}

#[test]
fn each_student_of_an_export_gets_a_sheet() {
    let participants = "First name,Last name,ID number,Email address\nAda,Okafor,007001,a@x.test\n";
    for (roster, flags, expected) in [
        (participants, "", "007001"),
        (GRADEBOOK, "", "611 612"),
        (GRADEBOOK, "--id-column 'SIS user id'", "007001 007002"),
    ] {
        let lab = Sandbox::new();
        make_set(&lab, roster, flags);
        assert_eq!(sheets(&lab), expected);
        let first = expected.split(' ').next().unwrap();
        assert!(lab.text(&format!("set/sheets/{first}.html")).contains("Okafor"));
    }
}

#[test]
fn a_broken_row_of_the_roster_is_named() {
    let lab = Sandbox::new();
    for roster in
        ["id,name\n1,Bo\n2,\"Okafor, Ada\n3,\"Ng, Cy\"\n", "name,id\nBo,1\nOkafor, Ada,2\n"]
    {
        lab.write("roster.csv", roster);
        lab.refuses("lab exercises roster.csv --seed spring-Xq81 --output-dir set", 2, "line 3");
    }
}

#[test]
fn answers_are_marked_as_they_were_typed() {
    let lab = Sandbox::new();
    make_set(&lab, "41\n", "--tasks encrypt,decrypt,sign");
    let [encrypted, decrypted, signed] = &answers(&lab, "41")[..] else { panic!("three tasks") };
    let mark = |rows: String| {
        lab.write("typed.csv", format!("id,task,answer\n{rows}"));
        lab.run("lab mark set typed.csv")
    };
    mark(format!("41,encrypt,c = {encrypted}\n41,decrypt,<p>{decrypted}</p>\n41,sign,{signed}.\n"))
        .succeeds();
    mark(format!("41,encrypt,0\n41,encrypt,{encrypted}\n41,sign,{signed} or 5\n"))
        .exits(1)
        .prints(&format!("41,encrypt,{encrypted},right"))
        .prints("or 5,review");
}

#[test]
fn grades_go_back_into_the_export() {
    let lab = Sandbox::new();
    make_set(&lab, GRADEBOOK, "--tasks encrypt,sign");
    let (ada, bo) = (answers(&lab, "611"), answers(&lab, "612"));
    lab.write("form.csv", format!("id,encrypt,sign\n611,{},{}\n612,{},0\n", ada[0], ada[1], bo[0]));
    lab.run("lab mark set form.csv --gradebook roster.csv --column 'RSA lab' -o graded.csv")
        .exits(1);
    let graded = lab.text("graded.csv").replace('\r', "");
    let expected = GRADEBOOK.replace("ada,A,", "ada,A,20.00").replace("bo,A,", "bo,A,10.00");
    assert_eq!(graded.replace(".00", ""), expected.replace(".00", ""));
}
