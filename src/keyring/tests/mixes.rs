//! The two invariants, on random mixes of every form. Each mix is given as one file, as a folder and as
//! several named files. The keys used are exactly the live ones, whoever is left out gets a caution, and
//! a mix with no damage is never refused.

use crate::diagnostic::Code;
use crate::keyfile::Format;
use crate::keyfile::tests::forms::{self, *};
use crate::keyring::job::Count;
use crate::keyring::rules::{RULES, Rule};
use crate::keyring::{Job, Keyring, Source};
use crate::secret::Random;
use crate::testing::key;
use crate::{PrivateKey, PublicKey};
use std::collections::BTreeSet;
use std::sync::LazyLock;

/// Keys are told apart by their sizes.
const SIZES: [usize; 5] = [1024, 1032, 1040, 1048, 1056];
static TEXTS: LazyLock<[Vec<(&str, String)>; 5]> =
    LazyLock::new(|| SIZES.map(|bits| forms::texts(&key(bits), &format!("k{bits}"))));

const PROSE: [&str; 3] = ["\n", "Keys for Lab 4, as of Friday.\n", "# Nothing is here.\n"];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Packaging {
    OneFile,
    Folder,
    NamedFiles,
}

#[derive(Default, Debug)]
struct Mix {
    /// Each is a file of its own, unless the mix is given as one file.
    pieces: Vec<String>,
    live: BTreeSet<usize>,
    /// Issuers and keys for signatures only, which are used only if they are alone in a named file.
    reserves: BTreeSet<usize>,
    /// Keys with a comment sign on every line, which are used only if there is nothing else at all.
    commented: BTreeSet<usize>,
    /// Keys that a repair may bring back.
    damaged: BTreeSet<usize>,
    /// How many items must get a caution.
    cautions: usize,
    has_locked: bool,
    /// Whether the file of a live key is named, while another file revokes the key.
    has_revocation_elsewhere: bool,
}

struct Outcome {
    sizes: BTreeSet<usize>,
    are_private: bool,
    cautions: Vec<Code>,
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
        let half: &PublicKey = key.public_key();
        let (bits, line) = (half.bits(), ssh(half, "old"));
        let one_of =
            |random: &mut Random, choices: &[&str]| choices[random.pick(choices.len())].to_owned();
        let pieces = match random.pick(22) {
            0..6 => {
                self.live.insert(bits);
                [text, again].into_iter().take(1 + usize::from(random.pick(5) == 0)).collect()
            }
            6 | 7 => {
                self.commented.insert(bits);
                vec![commented(random, &text)]
            }
            8 => {
                self.live.insert(bits);
                vec![commented(random, &text), again]
            }
            9 => vec![format!("{}@revoked * {line}", one_of(random, &["", " ", "\t"]))],
            10 => {
                self.has_revocation_elsewhere = true;
                vec![format!("@revoked host {line}"), text]
            }
            11 => {
                self.reserves.insert(bits);
                vec![
                    one_of(
                        random,
                        &[
                            "cert-authority ",
                            "@cert-authority * ",
                            "no-pty,cert-authority,from=\"a\" ",
                        ],
                    ) + &line,
                ]
            }
            12 => {
                self.reserves.insert(bits);
                self.cautions += 1;
                vec![one_of(
                    random,
                    &[
                        &jwk(half, "\"use\": \"sig\", "),
                        &dkim(half),
                        &saml(half, "use=\"signing\""),
                    ],
                )]
            }
            13 => {
                self.cautions += 1;
                vec![one_of(random, &[ED25519, X25519, EC_JWK, &pem("PUBLIC KEY", &ec_spki())])]
            }
            14 => {
                self.cautions += 2;
                let inner = one_of(
                    random,
                    &[&line, &jwk(half, ""), &public(half, Format::Spki).replace('\n', " ")],
                );
                vec![format!("{} replaces {}\n", ED25519.trim_end(), inner.trim_end())]
            }
            15 => {
                self.live.insert(bits);
                self.reserves.insert(bits + 512);
                let authority =
                    Authority { key: crate::testing::key(bits + 512), name: &format!("ca{bits}") };
                vec![authority.issue(half, &format!("k{bits}"), &[]), authority.certificate()]
            }
            16 => {
                self.damaged.insert(bits);
                vec![damaged(random, &text)]
            }
            17 if !self.has_locked => {
                self.has_locked = true;
                self.cautions += 1;
                vec![pem("ENCRYPTED PRIVATE KEY", &protected_pkcs8(key, "secret"))]
            }
            18 => {
                self.cautions += 1;
                vec![format!("k{bits}@example.test valid-before=\"20200101\" {line}")]
            }
            _ => vec![one_of(random, &PROSE)],
        };
        self.pieces.extend(pieces);
    }

    /// Each piece has line ends of its own. The whole is in any character set, or each piece is in its own.
    fn keyring(&self, packaging: Packaging, random: &mut Random) -> Keyring {
        let encode = |text: &str, charset| match charset {
            0 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
            2 => format!("\u{feff}{text}").into_bytes(),
            _ => text.as_bytes().to_vec(),
        };
        // To name a file that holds no key is a mistake, and gets an error.
        let pieces = self
            .pieces
            .iter()
            .filter(|piece| packaging != Packaging::NamedFiles || !PROSE.contains(&piece.as_str()));
        let pieces: Vec<_> = pieces
            .map(|piece| piece.replace('\n', ["\n", "\n", "\r\n", "\r"][random.pick(4)]))
            .collect();
        let files: Vec<Vec<u8>> =
            pieces.iter().map(|piece| encode(piece, random.pick(6))).collect();
        let named = files.iter().enumerate().map(|(index, bytes)| (format!("file{index}"), bytes));
        keyring_of(match packaging {
            Packaging::OneFile if random.pick(4) == 0 => {
                vec![Source::named("all", &files.concat())]
            }
            Packaging::OneFile => {
                vec![Source::named("all", &encode(&pieces.concat(), random.pick(6)))]
            }
            Packaging::Folder => {
                named.map(|(name, bytes)| Source::in_folder("folder", &name, bytes)).collect()
            }
            Packaging::NamedFiles => {
                named.map(|(name, bytes)| Source::named(&name, bytes)).collect()
            }
        })
    }

    fn check_recipients(
        &self,
        outcome: Result<Outcome, String>,
        packaging: Packaging,
    ) -> Result<(), String> {
        let Outcome { sizes: used, cautions, .. } = match outcome {
            Ok(outcome) => outcome,
            Err(_) if self.live.is_empty() => return Ok(()),
            Err(_) if !self.damaged.is_empty() && packaging != Packaging::Folder => return Ok(()),
            Err(error) => return Err(format!("refused: {error}")),
        };
        let has = |code| cautions.contains(&code);
        let extra = &(&used - &self.live) - &self.damaged;
        let is_last_resort = used.len() == 1 && self.live.is_empty();
        let is_extra_allowed = match packaging {
            _ if extra.is_empty() => true,
            _ if is_last_resort && extra.is_subset(&self.commented) => has(Code::UncertainReading),
            Packaging::Folder => false,
            Packaging::OneFile if !is_last_resort => false,
            _ => {
                extra.is_subset(&self.reserves)
                    && (has(Code::IssuerUsed) || has(Code::UnfitKeyUsed))
            }
        };
        let lost_to_damage = (&self.damaged - &used).len();
        if !self.live.is_subset(&used)
            || !is_extra_allowed
            || (lost_to_damage > 0 && packaging != Packaging::Folder)
        {
            Err(format!("it used {used:?}"))
        } else if cautions.len() < self.cautions + lost_to_damage {
            Err(format!("its only cautions are {cautions:?}"))
        } else if packaging == Packaging::NamedFiles
            && self.has_revocation_elsewhere
            && !has(Code::Revoked)
        {
            Err("it did not say that a named key is revoked".into())
        } else {
            Ok(())
        }
    }

    fn check(
        &self,
        mut keyring: Keyring,
        packaging: Packaging,
        rules: &[Rule],
    ) -> Result<(), String> {
        self.check_recipients(select(&keyring, Job::Encrypt, Count::Several, rules), packaging)?;
        if select(&keyring, Job::Public, Count::One, rules)
            .is_ok_and(|outcome| outcome.sizes.len() != 1)
        {
            return Err("it gave several keys for one".into());
        }
        if select(&keyring, Job::Private, Count::Several, rules)
            .is_ok_and(|outcome| !outcome.are_private)
        {
            return Err("it gave a public key for a private one".into());
        }
        keyring.choose(Some("nobody"));
        if select(&keyring, Job::Public, Count::Several, rules).is_ok() {
            return Err("it gave a key that was not the one named".into());
        }
        keyring.choose(None);
        keyring.add(Source::named("notes.txt", PROSE[1].as_bytes()));
        if select(&keyring, Job::Encrypt, Count::Several, rules).is_ok() {
            return Err("it accepted a named file with no key".into());
        }
        Ok(())
    }
}

fn keyring_of(sources: Vec<Source>) -> Keyring {
    let mut keyring = Keyring::new();
    keyring.allow_short_keys(true);
    sources.into_iter().for_each(|source| keyring.add(source));
    keyring
}

fn select(keyring: &Keyring, job: Job, count: Count, rules: &[Rule]) -> Result<Outcome, String> {
    let selection = keyring.select(job, count, rules).map_err(|error| error.to_string())?;
    Ok(Outcome {
        sizes: selection.chosen.iter().map(|key| key.public.bits()).collect(),
        are_private: selection.chosen.iter().all(|key| key.private.is_some()),
        cautions: selection.cautions.iter().map(|caution| caution.code).collect(),
    })
}

fn first_failure(rules: &[Rule], mixes: u64) -> Option<String> {
    (0..mixes).find_map(|seed| {
        let mut random = Random::seeded(seed);
        let mix = Mix::new(&mut random);
        [Packaging::OneFile, Packaging::Folder, Packaging::NamedFiles].into_iter().find_map(
            |packaging| {
                let failure =
                    mix.check(mix.keyring(packaging, &mut random), packaging, rules).err()?;
                let Mix { pieces, live, damaged, .. } = &mix;
                Some(format!(
                    "seed {seed}, {packaging:?}: {failure}\n{}\nlive {live:?}, damaged {damaged:?}",
                    pieces.join("~~~\n")
                ))
            },
        )
    })
}

#[test]
fn the_keys_used_are_exactly_the_live_ones_however_they_are_packaged() {
    let mixes = std::env::var("MIXES").map_or(3000, |count| count.parse().unwrap());
    if let Some(failure) = first_failure(&RULES, mixes) {
        panic!("{failure}");
    }
}

#[test]
fn the_test_fails_without_any_one_rule() {
    // The last rule only cautions about SSH certificates, which the tests in `issuers` cover.
    for removed in 0..RULES.len() - 1 {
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
            let outcome = mix.check(
                keyring_of(vec![Source::named("both", format!("{a}{b}").as_bytes())]),
                Packaging::OneFile,
                &RULES,
            );
            assert_eq!(outcome, Ok(()), "{first_name}, {second_name}:\n{a}{b}");
        }
    }
}
