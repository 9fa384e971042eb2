use super::attack::{eavesdropper, oracle};
use super::bytes::{blocks_to_text, text_to_blocks};
use super::*;
use crate::ErrorKind;
use crate::math::checker::Checker;
use crate::math::{self, BigInt, Deadline, Observer, Radix, Step};
use crate::working::{Style, Working};

fn given(numbers: &str) -> KeyNumbers {
    let value = |name| {
        numbers
            .split(' ')
            .find_map(|pair| Some(pair.strip_prefix(name)?.parse::<BigInt>().unwrap()))
    };
    KeyNumbers {
        n: value("n="),
        e: value("e="),
        d: value("d="),
        p: value("p="),
        q: value("q="),
        ..KeyNumbers::default()
    }
}

fn derive(numbers: &str) -> crate::Result<Key> {
    Key::derive(&given(numbers), Deadline::never(), &mut Checker::default())
}

#[test]
fn any_sufficient_numbers_give_the_same_key() {
    let key = derive("p=61 q=53 e=17").unwrap();
    assert_eq!(
        key.fields().map(|(_, x)| x.clone()),
        [3233, 17, 2753, 61, 53, 3120, 780, 53, 49, 38].map(BigInt::from)
    );
    for numbers in ["n=3233 d=2753", "n=3233 p=61 e=17", "n=3233 q=53 d=2753", "n=3233 e=17 d=2753"]
    {
        assert_eq!(derive(numbers).unwrap(), key, "{numbers}");
    }
    let large =
        Key::derive(&(&crate::testing::key(1024)).into(), Deadline::never(), &mut ()).unwrap();
    assert_eq!(derive(&format!("n={} d={}", large.n, large.d)).unwrap().phi, large.phi);
    assert_eq!(
        [derive("p=61 q=53").unwrap().e, derive("p=1009 q=1013").unwrap().e],
        [7.into(), 65_537.into()]
    );
}

#[test]
fn every_message_comes_back_by_either_route() {
    let checker = &mut Checker::default();
    for numbers in
        ["p=2 q=3", "p=2 q=11", "p=11 q=2", "p=3 q=11 e=33", "p=17 q=11 e=7", "p=5 q=7 e=1000001"]
    {
        let key = derive(numbers).unwrap();
        let messages: Vec<_> = (0..u32::try_from(&key.n).unwrap()).map(BigInt::from).collect();
        let (whole, halves) =
            (KeyNumbers::from(&key), given(&format!("n={} e={} d={}", key.n, key.e, key.d)));
        let ciphertexts = encrypt(&halves, &messages, Deadline::never(), checker).unwrap();
        for route in [&whole, &halves] {
            assert_eq!(
                decrypt(route, &ciphertexts, Deadline::never(), checker).unwrap(),
                messages,
                "{numbers}"
            );
            let signature = sign(route, &messages, Deadline::never(), checker).unwrap();
            verify(&halves, &messages, &signature, Deadline::never(), checker).unwrap();
        }
    }
    assert!(checker.checked > 10_000);
}

#[test]
fn a_mistake_gives_its_reason_and_a_value_that_works() {
    let cases = [
        ("p=51 q=53", "it is 3·17", "59"),
        ("p=61 q=61", "both 61", "q = 67"),
        ("p=-5 q=61", "start at 2", "is 2"),
        ("p=61 q=53 e=3", "gcd(3, 3120) = 3", "e = 7"),
        ("p=61 q=53 e=17 d=5", "does not undo", "d = 2753"),
        ("p=61 q=53 n=3234", "not p·q", "3233"),
    ];
    for (numbers, reason, fix) in cases {
        let error = derive(numbers).unwrap_err();
        assert!(
            !error.is_rejection()
                && error.to_string().contains(reason)
                && error.hint().unwrap().contains(fix),
            "{error:?}"
        );
    }
}

#[test]
fn text_comes_back_from_its_blocks() {
    for n in [257, 3233, 65_536, 65_537, u64::MAX].map(BigInt::from) {
        for text in ["", "A", "Hi", "señal 42 ✓"] {
            let blocks = text_to_blocks(text, &n, &mut ()).unwrap();
            assert!(
                blocks.iter().all(|block| *block < n) && blocks_to_text(&blocks).unwrap() == text
            );
        }
    }
    assert_eq!(text_to_blocks("Hi", &20_000.into(), &mut ()).unwrap(), [0x4869.into()]);
    assert_eq!(
        text_to_blocks("Hi", &33.into(), &mut ()).unwrap_err().kind(),
        ErrorKind::InvalidInput
    );
}

#[test]
fn generated_keys_have_the_size_asked_for_and_load_as_real_keys() {
    for bits in (5..70).chain([512]) {
        let key = Key::generate(
            bits,
            Some("1"),
            &KeyNumbers::default(),
            Deadline::never(),
            &mut Checker::default(),
        )
        .unwrap();
        assert_eq!(key.to_private_key().unwrap().public_key().bits() as u64, bits);
    }
    assert!(Key::generate(6, None, &given("e=3"), Deadline::never(), &mut ()).is_err());
}

fn rendered(style: Style, work: impl FnOnce(&mut Working)) -> String {
    let mut working = Working::new();
    work(&mut working);
    working.render(style, Radix::Decimal, "")
}

#[test]
fn each_style_spells_the_same_steps() {
    let expected = [
        (Style::Text, "7 = 1547·21 + (-560)·58"),
        (Style::Markdown, "|        2 |  427 |   1 |  -2 |"),
        (Style::Latex, r"7 &= 1547\cdot 21 + (-560)\cdot 58"),
        (Style::Html, "<td>427</td>"),
    ];
    for (style, part) in expected {
        let text = rendered(style, |working| {
            drop(math::egcd(&1547.into(), &(-560).into(), Default::default(), working))
        });
        assert!(text.contains(part), "{text}");
    }
    let mut working = Working::new();
    math::egcd(&1547.into(), &(-560).into(), Default::default(), &mut working);
    let json = working.into_json(Radix::Decimal, Deadline::never()).to_string();
    assert!(json.contains(r#""values":["2","427","1","-2"]"#), "{json}");
}

#[test]
fn the_text_of_a_user_is_escaped() {
    let with_text = |style| {
        rendered(style, |working| drop(text_to_blocks("<b>\\x$\x1b", &3233.into(), working)))
    };
    assert!(
        with_text(Style::Html).contains("&lt;b&gt;")
            && with_text(Style::Markdown).contains(r"\<b\>")
    );
    assert!(!with_text(Style::Latex).contains("\\x") && !with_text(Style::Text).contains('\x1b'));
}

#[test]
fn a_long_working_is_cut_in_the_middle_and_counts_what_it_left_out() {
    for section_length in [50, 5000] {
        let (mut short, mut complete) = (Working::new(), Working::complete());
        let step = |index: usize| match index % section_length {
            0 => Step::Heading(math::Line::new(index.to_string(), Vec::new())),
            _ => Step::Digits("", index.to_string()),
        };
        (0..50_000).for_each(|index| {
            [&mut short, &mut complete].into_iter().for_each(|working| working.step(step(index)))
        });
        let steps = short.steps();
        let count = |step: &Step| if let Step::Omitted(count) = step { *count } else { 1 };
        assert_eq!(
            (steps.iter().map(count).sum::<usize>(), complete.steps().len()),
            (50_000, 50_000)
        );
        assert!(steps.len() <= 501 && steps[0] == step(0) && steps.last() == Some(&step(49_999)));
    }
}

#[test]
fn a_step_that_found_something_survives_the_cut() {
    let mut working = Working::new();
    let step = |index: usize| Step::Digits("", index.to_string());
    for index in 0..1000 {
        working.step(step(index));
        if index == 500 {
            working.keep_last();
        }
    }
    assert_eq!(working.steps()[60..63], [Step::Omitted(440), step(500), Step::Omitted(459)]);
}

#[test]
fn a_working_that_cannot_be_written_in_time_skips_to_its_end() {
    // Writing all these numbers in decimal takes many seconds.
    let mut working = Working::complete();
    let [a, b] = ["3^41300+2", "5^28200+4"].map(|text| math::parse(text, Radix::Decimal).unwrap());
    math::gcd(&a, &b, Default::default(), Deadline::never(), &mut working).unwrap();
    let passed = Deadline::after(std::time::Duration::ZERO);
    let text = working.render_within(Style::Text, Radix::Decimal, "the answer", passed);
    assert!(text.contains("because the time ran out") && !text.contains("all-steps"));
    assert!(text.contains("gcd(") && text.ends_with("\n\nthe answer"));
}

#[test]
fn every_alphabet_gives_its_text_back() {
    let alphabets = [
        ("a0", None),
        ("a1", None),
        ("base26", None),
        ("base27", None),
        ("ascii", None),
        ("a0", Some(10)),
        ("XAZ", Some(1)),
    ];
    for ((name, first), n) in alphabets
        .into_iter()
        .flat_map(|alphabet| [131u64, 2537, 18_923, u64::MAX].map(|n| (alphabet, BigInt::from(n))))
    {
        let alphabet = Alphabet::new(name, first, None, None).unwrap();
        for text in ["A", "Z", "AAZ", "ZZZZZZZZZZZZZZZZZZZZAAAAAAAAAAAAAAAAAAA"] {
            let Spelled { blocks, is_padded, .. } = alphabet.to_blocks(text, &n, &mut ()).unwrap();
            let back = alphabet.to_text(&blocks, &n, &mut ()).unwrap();
            assert!(
                back == text || is_padded && back.starts_with(text),
                "{name} {n} {text} {back}"
            );
        }
    }
}

#[test]
fn each_attack_gets_every_message() {
    let (checker, time) = (&mut Checker::default(), Deadline::never());
    let (key, n) = (given("p=11 q=17 e=3"), BigInt::from(187));
    let [three, seven] = [3, 7].map(BigInt::from);
    let moduli = [187, 667, 2419].map(BigInt::from);
    for m in (0..187).map(BigInt::from) {
        let c = [m.modpow(&three, &n)];
        let successes = [
            eavesdropper::common_modulus(
                &n,
                [&three, &seven],
                &[c[0].clone(), m.modpow(&seven, &n)],
                time,
                checker,
            ),
            eavesdropper::broadcast(
                &three,
                &moduli,
                &moduli.each_ref().map(|n| m.modpow(&three, n)),
                time,
                checker,
            ),
            eavesdropper::small_message(&key, &c, time, checker),
            eavesdropper::table(&key, None, &c, time, checker),
            oracle::blinding(&key, &c, time, checker),
            oracle::parity(&key, &c, time, checker),
        ];
        successes
            .into_iter()
            .for_each(|success| assert_eq!(success.unwrap().numbers, std::slice::from_ref(&m)));
        assert_eq!(oracle::fault(&key, &m, time, checker).unwrap().numbers, [11.into(), 17.into()]);
    }
    assert!(checker.checked > 3000);
}

#[test]
fn any_multiple_of_lambda_takes_any_modulus_apart() {
    let primes = [521, 127, 107].map(|bits| (BigInt::from(1) << bits) - 1u8);
    let phi: BigInt = primes.iter().map(|p| p - 1u8).product();
    let key = KeyNumbers { n: Some(primes.iter().product()), ..KeyNumbers::default() };
    let plan = Plan { phi: Some(phi * 3u8), ..Plan::default() };
    let broken = break_key(&key, &plan, Deadline::never(), &mut Checker::default()).unwrap();
    assert!(broken.fields[1..4].iter().map(|(_, prime)| prime).eq(&primes));
}

#[test]
fn the_public_half_of_a_real_key_needs_no_time_for_its_primes() {
    let key = KeyNumbers::from(&crate::testing::key(1024));
    let passed = Deadline::after(std::time::Duration::ZERO);
    assert_eq!(operations::public_half(&key, passed).unwrap().0, key.n.unwrap());
}

/// Keeps only the codes of the diagnostics.
#[derive(Default)]
struct Codes(Vec<&'static str>);

impl Observer for Codes {
    fn step(&mut self, _: Step) {}

    fn diagnostic(&mut self, diagnostic: &crate::diagnostic::Diagnostic) {
        self.0.push(diagnostic.code.name());
    }
}

#[test]
fn an_exponent_that_changes_no_message_gets_a_warning_with_or_without_the_primes() {
    for (p, q) in [(3, 5), (5, 13), (7, 19), (61, 53)] {
        for e in (3..1600).step_by(2) {
            let Ok(key) = derive(&format!("p={p} q={q} e={e}")) else { continue };
            let is_unchanged = (0..p * q).map(BigInt::from).all(|m| m.modpow(&key.e, &key.n) == m);
            let expected = if is_unchanged { vec!["messages-unchanged"; 2] } else { Vec::new() };
            for numbers in [format!("p={p} q={q} e={e}"), format!("n={} e={e}", key.n)] {
                let mut codes = Codes::default();
                given(&numbers).review(Deadline::never(), &mut codes).unwrap();
                encrypt(&given(&numbers), &[], Deadline::never(), &mut codes).unwrap();
                assert_eq!(codes.0, expected, "{numbers}");
            }
        }
    }
}

#[test]
fn the_number_at_fault_is_named() {
    use crate::diagnostic::Setting;
    for (numbers, expected) in [
        ("", Some(Setting::FIRST_PRIME)),
        ("p=60 q=53", Some(Setting::FIRST_PRIME)),
        ("p=-61 q=53", Some(Setting::FIRST_PRIME)),
        ("p=61", Some(Setting::SECOND_PRIME)),
        ("p=61 q=61", Some(Setting::SECOND_PRIME)),
        ("p=61 q=53 n=2537", Some(Setting::MODULUS)),
        ("n=30 d=7", Some(Setting::MODULUS)),
        ("p=61 q=53 e=13", Some(Setting::PUBLIC_EXPONENT)),
        ("n=2537 e=4", Some(Setting::PUBLIC_EXPONENT)),
        ("p=61 q=53 e=17 d=7", Some(Setting::PRIVATE_EXPONENT)),
        ("n=2537 d=4", Some(Setting::PRIVATE_EXPONENT)),
        ("n=2537 e=13", None),
        ("n=2537 d=937", None),
        ("p=61 q=53", None),
    ] {
        assert_eq!(given(numbers).number_at_fault(Deadline::never()), expected, "{numbers}");
    }
}

#[test]
fn only_numbers_that_pass_become_known_primes_and_they_are_not_tested_again() {
    for (numbers, expected) in [("p=61 q=51", &[61][..]), ("q=53 n=3233", &[53, 61]), ("n=33", &[])]
    {
        let mut key = given(numbers);
        key.test_primes(Deadline::never()).unwrap();
        assert_eq!(key.known_primes, expected.iter().map(|&x| x.into()).collect::<Vec<_>>());
    }
    let no_time = Deadline::after(std::time::Duration::ZERO);
    let mut key = given("p=2305843009213693951 q=618970019642690137449562111");
    assert_eq!(key.review(no_time, &mut ()).unwrap_err().kind(), ErrorKind::Limit);
    key.test_primes(Deadline::never()).unwrap();
    assert!(key.review(no_time, &mut ()).unwrap().is_some());
}

#[test]
fn blocks_that_lost_their_spaces_get_them_back_in_the_hint() {
    let key = given("p=43 q=59 e=13");
    let hint = |error: crate::Error| error.advice().unwrap().for_command_line(None);
    let refusal = |c: u32| decrypt(&key, &[c.into()], Deadline::never(), &mut ()).unwrap_err();
    assert!(hint(refusal(9810461)).contains("put spaces between them: 0981 0461;"));
    for c in [9999, 12345, 99990461] {
        assert!(hint(refusal(c)).starts_with("check that it was copied"), "{c}");
    }
    let message = [704.into(), 1115.into()];
    let error = verify(&key, &message, &[9810461.into()], Deadline::never(), &mut ()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
}
