use super::*;
use crate::working::Style;
use num_integer::Integer;
use std::collections::HashSet;

fn course(bits: u64, weakness: Weakness) -> Course {
    Course::new("seed", &Task::ALL, bits, weakness).unwrap()
}

fn read_roster(file: &[u8]) -> crate::Result<Vec<String>> {
    Ok(Roster::read(file, None)?.students.into_iter().map(|student| student.id).collect())
}

fn utf16(text: &str) -> Vec<u8> {
    [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

#[test]
fn no_task_is_trivial_and_every_solution_reaches_its_answer() {
    use Weakness::*;
    let ids: Vec<_> = (0..13).map(|number| Student::from(&*number.to_string())).collect();
    let weak = [SmallPrime, ClosePrimes, Smooth]
        .map(|weakness| [12, 13, 25, 256].map(|bits| (bits, weakness)));
    let sizes = [8, 9, 12, 33, 80].map(|bits| (bits, None));
    for (bits, weakness) in
        [weak.as_flattened(), &sizes, &[(24, SmallD), (25, SmallD), (256, SmallD)]].concat()
    {
        for Paper { exercises, sheet, solution } in
            [Edition::First, Edition::Second].into_iter().flat_map(|edition| {
                course(bits, weakness).with_edition(edition).papers(&ids, Style::Markdown).unwrap()
            })
        {
            for exercise in &exercises {
                assert!(
                    exercise.n.bits() == bits && exercise.is_right(&exercise.answer),
                    "{exercise:?}"
                );
                assert!(
                    *exercise.input.as_ref().unwrap_or(&exercise.e) != exercise.answer
                        && exercise.answer > 1.into(),
                    "{exercise:?}"
                );
                assert!(exercise.input.iter().all(|x| x.gcd(&exercise.n) == 1.into()));
            }
            let broken = &exercises[4];
            let (_, last) = solution.rsplit_once("### Decrypting").unwrap();
            assert!(last.contains(&format!("So the message is `m = {}`", broken.answer)));
            assert!(!["Garner", "λ", "qinv"].iter().any(|unasked| solution.contains(unasked)));
            assert!([0, 2, 3].iter().all(|&task| exercises[task].n != broken.n));
            assert!(bits < 80 || !sheet.contains(&broken.answer.to_string()));
        }
    }
}

#[test]
fn numbers_depend_on_the_seed_and_the_id_alone() {
    let moduli = |seed: &str, id: &str, tasks: &[Task]| {
        Course::new(seed, tasks, 48, Weakness::None)
            .unwrap()
            .exercises(id)
            .unwrap()
            .pop()
            .unwrap()
            .n
    };
    assert_eq!(moduli("s", "Ann", &Task::ALL), moduli("s", "ANN", &[Task::Break]));
    let pairs = [("s", "7"), ("s", "007"), ("s0", "07"), ("t", "7")];
    assert_eq!(
        pairs.map(|(seed, id)| moduli(seed, id, &[Task::Key])).iter().collect::<HashSet<_>>().len(),
        4
    );
}

#[test]
fn a_roster_reads_the_same_however_it_was_saved() {
    let rosters = [
        "id,name\n007,A\nzoë,B\n".into(),
        "\u{feff}Week 4, group B\r\n\r\nName;ID\r\n\"A; \"\"a\"\"\";007\r\n;\r\nB, b; zoë \r\n"
            .into(),
        utf16("Name\tStudent ID\nA\t007\n\t\n\"B\nb\"\tzoë"),
        b"sep=|\rid|name\r=\"007\"|A\rzo\xeb|B\r".to_vec(),
        "007\n\nzoë\n".into(),
        "```text\n007\nzoë\n```\n".into(),
        "```csv\nid,name\n007,A\nzoë,B\n```\n".into(),
        "Id\n'007\nzoë".into(),
        "007;;\nzoë;;\n".into(),
        "Class list\n\n007\nzoë".into(),
        "ＩＤ\n007\nzoë".into(),
        "name, id\n\"A, a\", \"007\"\nB, zoë".into(),
    ];
    for roster in rosters {
        assert_eq!(
            read_roster(&roster).map_err(|error| error.to_string()),
            Ok(vec!["007".into(), "zoë".into()]),
            "{}",
            String::from_utf8_lossy(&roster)
        );
    }
    let faults = [
        ("title\n\nid\na\n\n\nb\nA\n", "on lines 4 and 8"),
        ("id,name\n,B\n", "line 2 has no id"),
        ("id,name\n1,\"A\n2,B\n", "line 2: a quotation mark"),
        ("number,name\n1,A\n", "no column"),
        ("id,ID\n1,2\n", "several columns"),
        ("id\n", "no students"),
        ("id\r1\r\ra\rA\r", "on lines 4 and 5"),
        ("id\nzoë\nzoe\u{308}\n", "repeated"),
        ("id\n1.23457E+11\n", "rounded"),
    ];
    for (roster, reason) in faults {
        assert!(
            read_roster(roster.as_bytes()).unwrap_err().to_string().contains(reason),
            "{roster}"
        );
    }
}

#[test]
fn a_legacy_code_page_is_read_and_written_back() {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253};
    for (encoding, ids) in [
        (WINDOWS_1252, ["José Muñoz", "Søren Müller"]),
        (WINDOWS_1250, ["Łukasz Żółć", "Małgorzata Wiśniewska"]),
        (WINDOWS_1251, ["Иван Петров", "Мария Смирнова"]),
        (WINDOWS_1253, ["Σοφία Παπαδοπούλου", "Γιώργος Νικολάου"]),
        (SHIFT_JIS, ["山田さくら", "佐藤ひろし"]),
        (GBK, ["王小明", "李文华"]),
    ] {
        let export = |score: &str| {
            let rows = ids.map(|id| format!("{id},{score},10\r\n")).concat();
            encoding.encode(&format!("id,Grade,Maximum grade\r\n{rows}")).0.into_owned()
        };
        assert_eq!(read_roster(&export("")).unwrap(), ids);
        let course = course(12, Weakness::None);
        let set: Vec<_> = ids.iter().flat_map(|id| course.exercises(id).unwrap()).collect();
        let answers = read_submitted("all", answers_csv(&set).unwrap().as_bytes()).unwrap();
        let marks = mark(&set, &answers).unwrap();
        let filled = Gradebook::fill(&export(""), &marks, &Default::default()).unwrap();
        assert_eq!(filled.bytes, export("10.00"), "{}", encoding.name());
    }
}

#[test]
fn any_bytes_but_damaged_utf16_are_written_back_unchanged() {
    let mut random = crate::secret::Random::seeded(1);
    for start in [&b"id,"[..], b"\xef\xbb\xbf"].repeat(100) {
        let file = [start, &random.array::<24>()].concat();
        let encoding = tables::encoding::FileEncoding::without_loss(&file).unwrap();
        assert_eq!(encoding.encode(&encoding.decode(&file)), file);
    }
    assert!(tables::encoding::FileEncoding::without_loss(b"\xff\xfei\0d").is_err());
}

#[test]
fn an_id_stays_text() {
    let long = "é".repeat(300);
    let ids = [
        "../x",
        "..",
        "/etc",
        "a\\b",
        "a%5Cb",
        "CON",
        "com1.x",
        "=1+1",
        "'=1+1",
        "-5",
        "@a",
        "a;=b",
        "a,\"b",
        "'7",
        "<b>*x*\\y",
        &long,
        &(long.clone() + "x"),
    ];
    let stems: HashSet<_> = ids.map(file_stem).into();
    assert!(stems.len() == ids.len() && stems.contains("%43ON"));
    assert!(stems.iter().all(|stem| stem.len() < 130
        && !stem.starts_with(['.', '-'])
        && !stem.contains(['/', '\\'])));

    let course = course(12, Weakness::None);
    let exercises: Vec<_> = ids.iter().flat_map(|id| course.exercises(id).unwrap()).collect();
    let csv = answers_csv(&exercises).unwrap();
    assert!(
        csv.lines().all(|line| !line.trim_start_matches('"').starts_with(['=', '+', '-', '@']))
    );
    assert_eq!(read_answers(csv.as_bytes()).unwrap(), exercises);
    for (style, markup) in [(Style::Html, "<b>"), (Style::Markdown, "*x*"), (Style::Latex, "\\y")] {
        assert!(!course.papers(&[ids[14].into()], style).unwrap()[0].sheet.contains(markup));
    }
}

fn in_quotes(cell: &str) -> String {
    format!("\"{}\"", cell.replace('"', "\"\""))
}

fn marked(answers: &str, rows: &str) -> Vec<Marked> {
    let exercises =
        read_answers(format!("id,task,n,e,p,q,input,answer\n{answers}").as_bytes()).unwrap();
    mark(&exercises, &read_submitted("file", format!("ID;Task;Answer\n{rows}").as_bytes()).unwrap())
        .unwrap()
}

#[test]
fn any_valid_answer_is_right_and_a_slip_is_named() {
    use Mark::*;
    let answers = "007,key,3233,17,61,53,,2753\n007,decrypt,3233,17,61,53,2790,65";
    let cases = [
        ("007;key;2753", Right, ""),
        ("7;KEY;d = 413", Right, ""),
        ("7.0;key;2.753", Right, ""),
        ("007;key;2;753", Right, ""),
        ("007;key;-367 (mod 3120)", Review, "reduced"),
        ("007;key;2,75E+03", Rounded, "spreadsheet"),
        ("007;key;2753,00", Right, ""),
        ("007;key;2092", Wrong, "modulo n"),
        ("007;key;-367", Wrong, "add φ"),
        ("007;key;367", Wrong, "sign"),
        ("007;key;17^-1", Review, "cannot be read"),
        ("007;decrypt;3298", Wrong, "not between"),
        ("007;decrypt;1452", Wrong, "was e, not d"),
        ("007;decrypt;2753", Wrong, "this is d"),
        ("008;key;2753", Unknown, "file line 2"),
    ];
    for (row, verdict, comment) in cases {
        let marks = marked(answers, row);
        let result = marks.iter().find(|result| result.mark != Missing).unwrap();
        assert!(result.mark == verdict && result.comment.contains(comment), "{row}: {result:?}");
    }
}

#[test]
fn a_rounded_answer_is_not_simply_wrong() {
    let answers = "a,encrypt,211463707796206571,9007,885320963,238855417,30120,113535859035722866";
    for rounded in [
        "113535859035722000",
        "113535859035723000",
        "113535859035722864",
        "1.13536E+17",
        "1,13535859035723E+17",
        "1.1353585903572286e+17",
    ] {
        assert_eq!(
            marked(answers, &format!("a;encrypt;{rounded}"))[0].mark,
            Mark::Rounded,
            "{rounded}"
        );
    }
    for wrong in ["113535859035722867", "2.13536E+17"] {
        assert_eq!(marked(answers, &format!("a;encrypt;{wrong}"))[0].mark, Mark::Wrong);
    }
    let saved = format!("id,task,n,e,p,q,input,answer\n{}", answers.replace("206571", "207000"));
    assert!(read_answers(saved.as_bytes()).unwrap_err().to_string().contains("rounded"));
}

#[test]
fn an_answer_is_read_as_students_type_it_or_not_at_all() {
    let mark_of = |typed: &str| {
        marked("007,key,3233,17,61,53,,2753", &format!("007;Task: key;{}", in_quotes(typed)))[0]
            .mark
    };
    for right in [
        "2753 (mod 3120)",
        "2753 mod 3120",
        "d ≡ 2753 (mod φ(n))",
        "2753.",
        "<p>2753</p>",
        "<p dir=\"ltr\">d = <b>2753</b>&nbsp;<br></p>",
        "２７５３",
        "٢٧٥٣",
        "The answer is 2753.",
        "Answer: 2753",
        "$d = 2753 \\pmod{3120}$",
        "**2753**",
        "d = 17^-1 mod 3120 = 2753",
        "d = -367 + 3120 = 2753",
        "0xAC1",
        "2 753",
        "+2753",
        "2753\n",
    ] {
        assert_eq!(mark_of(right), Mark::Right, "{right}");
    }
    for unclear in [
        "2753 or 413",
        "d = 2753 so e*d = 1 mod 3120",
        "17 * 2753 ≡ 1 (mod 3120)",
        "d: 2753, n = 3233",
        "d = 7 with k = 2753",
        "2753.000",
        "d = 2753, k = 15",
        "d = 2753 k = 15",
        "not 2753",
        "AC1",
        "7e5",
        "2753?",
        "27<sup>53</sup>",
        "2753, 413",
        "413 753",
        "2753\n413",
        "?",
        "2753.5",
    ] {
        assert_eq!(mark_of(unclear), Mark::Review, "{unclear}");
    }
    for wrong in ["2754", "d = 5 (mod 3120)", "<p>12</p>"] {
        assert_eq!(mark_of(wrong), Mark::Wrong, "{wrong}");
    }
}

#[test]
fn every_row_that_does_not_fit_is_named_at_once() {
    let roster = "name,id\nOne, A,1\n\"Two,2\nThree,3\n\"Four, D\",4\nFive,\n\"Six,6\nSeven\",7\n";
    let error = read_roster(roster.as_bytes()).unwrap_err().to_string();
    let named: Vec<_> = (1..9).filter(|line| error.contains(&format!("line {line}"))).collect();
    assert_eq!(named, [2, 3, 6, 7], "{error}");
    for answers in [
        "id,task,answer\n7,205\n",
        "id,key,sign\n7,205\n",
        "id,key,sign\n7,1,205,3\n",
        "name,id,task,answer\nA, B,7,key,205\n",
    ] {
        assert!(
            read_submitted("file", answers.as_bytes()).unwrap_err().to_string().contains("line 2"),
            "{answers}"
        );
    }
}

const MOODLE: &str = "\u{feff}Identifier,\"Full name\",\"ID number\",Grade,\"Maximum grade\",\"Last modified (grade)\",\"Feedback comments\"\r\n\"Participant 7\",\"Zoë One\",0231,,\"10,00\",-,\r\n\"Participant 8\",\"B Two\",0232,,\"10,00\",-,\"old,\nnote\"\r\n";
const CANVAS: &str = "Student;ID;SIS Login ID;Section;Week 4 (77);Week 40 (78)\n;;;;Manual Posting;\n    Points Possible;;;;5.00;9.00\nOne, Zoë;7;one;A;;1\nTwo, B;8;two;A;EX;\nStudent, Test;9;x;A;;\n";
const BLACKBOARD: &str = "\"Last Name\"\t\"First Name\"\t\"Username\"\t\"Student ID\"\t\"Week 4 [Total Pts: 20 Score] |5\"\n\"One\"\t\"Zoë\"\t\"7\"\t\"\"\t\"\"\n\"Two\"\t\"B\"\t\"8\"\t\"\"\t\"\"\n";

#[test]
fn each_platform_gives_its_students_and_gets_its_own_file_back() {
    let answers =
        "7,key,3233,17,61,53,,2753\n7,decrypt,3233,17,61,53,2790,65\n8,key,3233,17,61,53,,2753";
    let marks = marked(answers, "7;key;2092\n7;decrypt;65\n8;key;1 or 2");
    let moodle_row = "\"Participant 7\",\"Zoë One\",0231,,\"10,00\",-,";
    let scored = "Participant 7,Zoë One,0231,\"5,00\",\"10,00\",-,\"key: wrong (this is the inverse of e modulo n, not modulo φ). decrypt: right.\"";
    let as_latin1 = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    for (export, column, expected) in [
        (MOODLE.into(), None, MOODLE.replace(moodle_row, scored).into_bytes()),
        (as_latin1(CANVAS), Some("week 4"), as_latin1(&CANVAS.replace("A;;1", "A;2.50;1"))),
        (
            utf16(BLACKBOARD),
            Some("Week 4"),
            utf16(&BLACKBOARD.replacen("\"\"\n", "\"10.00\"\n", 1)),
        ),
    ] {
        let students = Roster::read(&export, None).unwrap().students;
        assert!(
            students.iter().map(|student| &student.id).eq(["7", "8"])
                && students[0].name.contains("Zoë"),
            "{students:?}"
        );
        let filled =
            Gradebook::fill(&export, &marks, &GradebookOptions { column, ..Default::default() })
                .unwrap();
        assert!(filled.bytes == expected, "{}", String::from_utf8_lossy(&filled.bytes));
        assert!(filled.diagnostics[0].message.ends_with(": 8"));
    }
    assert!(
        Gradebook::fill(CANVAS.as_bytes(), &marks, &Default::default())
            .unwrap_err()
            .to_string()
            .contains("Week 4 (77)")
    );
}

#[test]
fn the_second_edition_is_fair_at_every_size() {
    for bits in (8..=20).chain([33, 64]) {
        let course = course(bits, Weakness::None).with_edition(Edition::Second);
        let all: Vec<_> =
            (0..30).flat_map(|id| course.exercises(&id.to_string()).unwrap()).collect();
        let divisions: HashSet<_> = all
            .iter()
            .map(|Exercise { e, p, q, .. }| {
                crate::math::euclid_steps(&((p - 1u8) * (q - 1u8)), e).0
            })
            .collect();
        assert!(divisions.len() <= 2, "{bits}: {divisions:?}");
        for Exercise { task, n, e, p, q, input, answer, .. } in &all {
            let d = e.modinv(&((p - 1u8) * (q - 1u8))).unwrap();
            assert!(
                input
                    .iter()
                    .all(|x| x.modpow(if *task == Task::Encrypt { &d } else { e }, n) != *answer)
            );
        }
    }
    for &weakness in Weakness::ALL {
        let sizes = if weakness == Weakness::SmallD { [24, 25, 96] } else { [12, 13, 96] };
        for course in sizes.map(|bits| course(bits, weakness).with_edition(Edition::Second)) {
            assert!(
                course
                    .exercises("7")
                    .unwrap()
                    .iter()
                    .all(|exercise| exercise.is_right(&exercise.answer))
            );
        }
    }
}

#[test]
fn the_edition_of_a_set_shows_in_its_numbers() {
    for edition in [Edition::First, Edition::Second] {
        for (bits, weakness) in [(8, Weakness::None), (12, Weakness::None), (48, Weakness::SmallD)]
        {
            let made = course(bits, weakness).with_edition(edition);
            let other = Course::new("another seed", &[Task::Key], 20, Weakness::None).unwrap();
            let set: Vec<_> =
                (0..9).flat_map(|id| made.exercises(&id.to_string()).unwrap()).collect();
            assert_eq!(other.edition_of(&set).unwrap(), edition);
            // With the same seed, any one task is enough.
            for one in set.chunks(1) {
                assert_eq!(course(bits, weakness).edition_of(one).unwrap(), edition);
            }
        }
    }
}

#[test]
fn a_file_belongs_to_the_ids_that_are_whole_words_of_its_path() {
    let owners = marking::folder::Owners::new(&tables::ids::Students::new([
        "101", "1011", "ann", "Ann.Lee",
    ]));
    for (path, expected) in [
        ("101/key2048.pem", &[0][..]),
        ("Zoë One_1011_assignsubmission_file/a.sig", &[1]),
        ("onezoe_LATE_101_5531011_key-1.pem", &[0]),
        ("ann.lee/key.pem", &[3]),
        ("ANN\\lee.pem", &[2]),
        ("101/1011.txt.sig", &[0, 1]),
        ("x101/10110.pem", &[]),
        ("B_1011_assignsubmission_file/cs-101-key.pem", &[1]),
        ("onezoe_101_1011_key.pem", &[0]),
    ] {
        assert!(owners.of(path).iter().eq(expected), "{path}");
    }
}
