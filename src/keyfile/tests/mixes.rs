//! The invariant, on random mixes of every form: the keys used are exactly the live ones, or the file
//! is refused, and a file with no damage is never refused.

use super::forms::{self, *};
use crate::keyfile::choice::Count;
use crate::keyfile::inventory::Inventory;
use crate::keyfile::select::{RULES, Rule, select};
use crate::keyfile::{Format, Job};
use crate::secret::Random;
use crate::testing::key;
use crate::{PrivateKey, PublicKey};
use std::collections::BTreeSet;
use std::sync::LazyLock;

/// Keys are told apart by their sizes.
const SIZES: [usize; 5] = [1024, 1032, 1040, 1048, 1056];
static TEXTS: LazyLock<[Vec<(&str, String)>; 5]> =
    LazyLock::new(|| SIZES.map(|bits| forms::texts(&key(bits), &format!("k{bits}"))));

#[derive(Default, Debug)]
struct Mix {
    pieces: Vec<String>,
    live: BTreeSet<usize>,
    revoked: BTreeSet<usize>,
    /// Authorities and keys for signatures only, which are used only where there is no other.
    reserves: BTreeSet<usize>,
    /// Keys that a repair may bring back.
    damaged: BTreeSet<usize>,
    /// How many items must get a caution.
    left_out: usize,
    has_locked: bool,
}

fn commented(random: &mut Random, text: &str) -> String {
    let each_line = |sign: &str| text.lines().map(|line| format!("{sign}{line}\n")).collect();
    match random.pick(8) {
        0 => format!("/* old\n{}*/\n", each_line(" * ")),
        1 => format!("<!-- {text} -->\n"),
        2 => format!("# before: {}\n", text.replace('\n', " ")),
        other => each_line(["#", "# ", "  ## ", "// ", "; "][other - 3]),
    }
}

/// Each way loses part of the key's own digits or of its frame, as a bad copy does.
fn damaged(random: &mut Random, text: &str) -> String {
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    let is_framed = text.starts_with("-----") || text.starts_with("PuTTY");
    match random.pick(5) {
        0 if is_framed => lines[1..].concat(),
        1 if is_framed => lines[..lines.len() - 1].concat(),
        2 if is_framed => text.replacen("-----", "", 2),
        3 if is_framed => {
            [&lines[..4], &lines[5.min(lines.len())..]].concat().concat().replacen("MI", "M!", 1)
        }
        _ => format!("{}\n", &text[..text.len() * 2 / 5 + random.pick(text.len() / 4)]),
    }
}

impl Mix {
    fn new(random: &mut Random) -> Self {
        let mut mix = Self::default();
        // Each key has one part to play, but a live one may also be revoked or stand twice.
        for (index, bits) in SIZES.into_iter().enumerate() {
            let mut form = || TEXTS[index][random.pick(TEXTS[index].len())].1.clone();
            let (text, again) = (form(), form());
            mix.add(random, &key(bits), text, again);
        }
        for index in (1..mix.pieces.len()).rev() {
            mix.pieces.swap(index, random.pick(index + 1));
        }
        mix
    }

    fn add(&mut self, random: &mut Random, key: &PrivateKey, text: String, again: String) {
        let (half, bits): (&PublicKey, _) = (key.public_key(), key.public_key().bits());
        let (line, id) = (ssh(half, "old"), format!("k{bits}"));
        let (pieces, set) = match random.pick(20) {
            0..5 => (vec![text], Some(&mut self.live)),
            5 => (vec![text, again], Some(&mut self.live)),
            6 | 7 => (vec![commented(random, &text)], None),
            8 => (vec![commented(random, &text), again], Some(&mut self.live)),
            9 => (
                vec![format!("{}@revoked * {line}", ["", " ", "\t"][random.pick(3)])],
                Some(&mut self.revoked),
            ),
            10 => (vec![format!("@revoked host {line}"), text], Some(&mut self.revoked)),
            11 => (
                vec![format!(
                    "{}{line}",
                    ["cert-authority ", "@cert-authority * ", "no-pty,cert-authority,from=\"a\" "]
                        [random.pick(3)]
                )],
                Some(&mut self.reserves),
            ),
            12 => {
                let marked =
                    [jwk(half, "\"use\": \"sig\", "), dkim(half), saml(half, "use=\"signing\"")];
                (vec![marked[random.pick(3)].clone()], Some(&mut self.reserves))
            }
            13 => {
                self.left_out += 1;
                let ec = pem("PUBLIC KEY", &ec_spki());
                (vec![[ED25519, X25519, EC_JWK, &ec][random.pick(4)].to_owned()], None)
            }
            14 => {
                self.left_out += 2;
                let inner = [line, jwk(half, ""), public(half, Format::Spki).replace('\n', " ")]
                    [random.pick(3)]
                .clone();
                (vec![format!("{} replaces {}\n", ED25519.trim_end(), inner.trim_end())], None)
            }
            15 => {
                let issuer = crate::testing::key(bits + 512);
                let issuer = certificate(
                    issuer.public_key(),
                    &format!("ca{bits}"),
                    "root",
                    &basic_constraints_ca(),
                );
                (
                    vec![certificate(half, &id, &format!("ca{bits}"), &[]), issuer],
                    Some(&mut self.live),
                )
            }
            16 => (vec![damaged(random, &text)], Some(&mut self.damaged)),
            17 if !self.has_locked => {
                (self.has_locked, self.left_out) = (true, self.left_out + 1);
                (vec![pem("ENCRYPTED PRIVATE KEY", &protected_pkcs8(key, "secret"))], None)
            }
            _ => (
                vec![
                    ["\n", "Keys for Lab 4, as of Friday.\n", "# Nothing is here.\n"]
                        [random.pick(3)]
                    .into(),
                ],
                None,
            ),
        };
        set.into_iter().for_each(|set| _ = set.insert(bits));
        self.pieces.extend(pieces);
    }

    /// Each piece with line ends of its own, and the whole in any character set, or each piece in its own.
    fn bytes(&self, random: &mut Random) -> Vec<u8> {
        let encode = |text: &str, charset| match charset {
            0 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
            2 => format!("\u{feff}{text}").into_bytes(),
            _ => text.as_bytes().to_vec(),
        };
        let pieces: Vec<_> = self
            .pieces
            .iter()
            .map(|it| it.replace('\n', ["\n", "\n", "\r\n", "\r"][random.pick(4)]))
            .collect();
        match random.pick(4) {
            0 => pieces.iter().flat_map(|piece| encode(piece, random.pick(6))).collect(),
            _ => encode(&pieces.concat(), random.pick(6)),
        }
    }

    fn check(&self, bytes: &[u8], rules: &[Rule]) -> Result<(), String> {
        let inventory = Inventory::of(bytes);
        let chosen = |which, job, count| {
            let selection =
                select(inventory.as_ref().map_err(|it| it.to_string())?, which, job, count, rules)
                    .map_err(|it| it.to_string())?;
            let sizes: BTreeSet<_> =
                selection.chosen.iter().map(|key| key.numbers.n.bit_length()).collect();
            Ok::<_, String>((
                sizes,
                selection.chosen.iter().all(|key| key.item.is_private()),
                selection.cautions.len(),
            ))
        };
        let whole = &self.live | &self.damaged;
        match chosen(None, Job::Encrypt, Count::Several) {
            Err(error) if self.damaged.is_empty() && !self.live.is_empty() => {
                return Err(format!("refused: {error}"));
            }
            Err(_) => {}
            Ok((used, _, cautions))
                if whole.is_empty()
                    && (cautions == 0 || used.is_empty() || !used.is_subset(&self.reserves)) =>
            {
                // One key with a comment sign on every line of the file may be read, with a caution.
                let is_pasted = cautions > 0
                    && used.len() == 1
                    && self.reserves.is_empty()
                    && self.revoked.is_empty();
                return if is_pasted {
                    Ok(())
                } else {
                    Err(format!("with no live key it used {used:?}"))
                };
            }
            Ok((used, ..)) if !whole.is_empty() && used != whole => {
                return Err(format!("it used {used:?}"));
            }
            Ok((.., cautions)) if cautions < self.left_out => {
                return Err(format!("it gave {cautions} cautions"));
            }
            Ok(_) => {}
        }
        if chosen(Some("nobody"), Job::Public, Count::Several).is_ok() {
            return Err("it gave a key that was not the one named".into());
        }
        match (chosen(None, Job::Public, Count::One), chosen(None, Job::Private, Count::Several)) {
            (Ok((used, ..)), _) if used.len() != 1 => Err(format!("for one key it used {used:?}")),
            (_, Ok((_, false, _))) => Err("it gave a public key for a private one".into()),
            _ => Ok(()),
        }
    }
}

fn first_failure(rules: &[Rule], files: u64) -> Option<String> {
    (0..files).find_map(|seed| {
        let mut random = Random::seeded(seed);
        let mix = Mix::new(&mut random);
        let bytes = mix.bytes(&mut random);
        let failure = mix.check(&bytes, rules).err()?;
        Some(format!(
            "seed {seed}: {failure}\n{}\nlive {:?}, damaged {:?}",
            mix.pieces.concat(),
            mix.live,
            mix.damaged
        ))
    })
}

#[test]
fn the_keys_used_are_exactly_the_live_ones() {
    let files = std::env::var("MIXES").map_or(5000, |it| it.parse().unwrap());
    if let Some(failure) = first_failure(&RULES, files) {
        panic!("{failure}");
    }
}

#[test]
fn the_test_fails_without_any_one_rule() {
    for removed in 0..RULES.len() {
        let rules = [&RULES[..removed], &RULES[removed + 1..]].concat();
        assert!(first_failure(&rules, 500).is_some(), "rule {removed} is not needed");
    }
}

#[test]
fn every_pair_of_forms_in_either_order() {
    for ((first_name, first), (second_name, second)) in
        TEXTS[0].iter().flat_map(|a| TEXTS[1].iter().map(move |b| (a, b)))
    {
        let hidden: String = second.lines().map(|line| format!("# {line}\n")).collect();
        let cases = [
            ([first, second], &SIZES[..2]),
            ([first, &hidden], &SIZES[..1]),
            ([&hidden, first], &SIZES[..1]),
        ];
        for ([a, b], live) in cases {
            let mix = Mix { live: live.iter().copied().collect(), ..Mix::default() };
            let outcome = mix.check(format!("{a}{b}").as_bytes(), &RULES);
            assert_eq!(outcome, Ok(()), "{first_name}, {second_name}:\n{a}{b}");
        }
    }
}
