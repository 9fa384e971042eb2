use super::*;
use crate::lab::Style;
use num_integer::Integer;
use std::collections::HashSet;

fn course(bits: u64, weakness: Weakness) -> Course {
    Course::new("seed", &Task::ALL, bits, weakness).unwrap()
}

fn utf16(text: &str) -> Vec<u8> {
    [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

#[test]
fn no_task_is_trivial_and_every_solution_reaches_its_answer() {
    use Weakness::*;
    let ids: Vec<_> = (0..25).map(|number| number.to_string()).collect();
    let weak = [SmallPrime, ClosePrimes, Smooth]
        .map(|weakness| [12, 13, 25, 256].map(|bits| (bits, weakness)));
    let sizes = [8, 9, 12, 33, 80].map(|bits| (bits, None));
    for (bits, weakness) in
        [weak.as_flattened(), &sizes, &[(24, SmallD), (25, SmallD), (256, SmallD)]].concat()
    {
        for Paper { exercises, sheet, solution } in
            course(bits, weakness).papers(&ids, Style::Markdown).unwrap()
        {
            for exercise in &exercises {
                assert!(
                    exercise.n.bits() == bits && slips::is_right(exercise, &exercise.answer),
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
        ("007;key;2,75E+03", Rounded, "spreadsheet"),
        ("007;key;2753,00", Right, ""),
        ("007;key;2092", Wrong, "modulo n"),
        ("007;key;-367", Wrong, "add φ"),
        ("007;key;367", Wrong, "sign"),
        ("007;key;17^-1", Wrong, "not a whole number"),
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
