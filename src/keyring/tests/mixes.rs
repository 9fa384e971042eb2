//! One oracle, on random mixes of every form: if a job is not refused, its keys are exactly those that
//! the generator meant. Each mix is given as one file, as a folder and as several named files. A mix
//! with nothing wrong in it is never refused.

use crate::diagnostic::{Code, Level};
use crate::formats::tests::forms::{self, *};
use crate::key_encoding::Format;
use crate::keyring::job::Count;
use crate::keyring::policy::rules::{RULES, Rule};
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
    /// The keys that are meant, and can be used.
    live: BTreeSet<usize>,
    /// Keys that are meant, but can be used only if a repair brings them back.
    damaged: BTreeSet<usize>,
    /// Keys that are meant, and are for signatures only.
    signing: BTreeSet<usize>,
    /// How many other entries are meant, and cannot be used.
    unusable: usize,
    /// Whether it is unclear what is meant, so that any job may be refused.
    is_doubtful: bool,
    has_revocation_list: bool,
    has_revoked_key: bool,
    has_shared_id: bool,
    /// Whether a piece is all comment. As a file of its own, it must stop `encrypt`.
    has_comment: bool,
    has_locked: bool,
}

struct Outcome {
    sizes: BTreeSet<usize>,
    are_private: bool,
    warnings: usize,
    tells_of_revocation: bool,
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
        let pieces = match random.pick(30) {
            0..6 => {
                self.live.insert(bits);
                [text, again].into_iter().take(1 + usize::from(random.pick(5) == 0)).collect()
            }
            6 | 7 => {
                self.has_comment = true;
                vec![commented(random, &text)]
            }
            8 => {
                self.live.insert(bits);
                self.has_comment = true;
                vec![commented(random, &text), again]
            }
            9 => vec![format!("{}@revoked * {line}", one_of(random, &["", " ", "\t"]))],
            10 => {
                self.has_revoked_key = true;
                vec![format!("@revoked host {line}"), text]
            }
            11 => {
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
                self.signing.insert(bits);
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
                self.unusable += 1;
                vec![one_of(random, &[ED25519, X25519, EC_JWK, &pem("PUBLIC KEY", &ec_spki())])]
            }
            14 => {
                self.unusable += 2;
                let inner = one_of(
                    random,
                    &[&line, &jwk(half, ""), &public(half, Format::Spki).replace('\n', " ")],
                );
                vec![format!("{} replaces {}\n", ED25519.trim_end(), inner.trim_end())]
            }
            15 => {
                self.live.insert(bits);
                let authority =
                    Authority { key: crate::testing::key(bits + 512), name: &format!("ca{bits}") };
                vec![authority.issue(half, &format!("k{bits}"), &[]), authority.certificate()]
            }
            16 => {
                self.damaged.insert(bits);
                self.is_doubtful = true;
                vec![damaged(random, &text)]
            }
            17 if !self.has_locked => {
                self.has_locked = true;
                self.unusable += 1;
                vec![pem("ENCRYPTED PRIVATE KEY", &protected_pkcs8(key, "secret"))]
            }
            18 => {
                self.unusable += 1;
                vec![format!("k{bits}@example.test valid-before=\"20200101\" {line}")]
            }
            // A chain whose middle certificate is missing. Its root is not meant.
            19 => {
                self.live.insert(bits);
                self.is_doubtful = true;
                let root = Authority { key: crate::testing::key(bits + 512), name: "root" };
                vec![certificate(half, &format!("k{bits}"), "middle", &[]), root.certificate()]
            }
            20 if random.pick(3) == 0 => {
                self.has_revocation_list = true;
                vec![pem("X509 CRL", &[0x30, 0])]
            }
            21 if random.pick(3) == 0 => {
                let other = crate::testing::key(bits + 512);
                self.live.extend([bits, bits + 512]);
                self.has_shared_id = true;
                [half, other.public_key()].map(|key| jwk(key, "\"kid\": \"same\", ")).into()
            }
            _ => vec![one_of(random, &PROSE)],
        };
        self.pieces.extend(pieces);
    }

    /// Each piece has line ends of its own. Each file is in any character set.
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

    /// The oracle. `skips` says whether the user has agreed to go on without unusable keys.
    fn judge(
        &self,
        outcome: Result<Outcome, String>,
        job: Job,
        skips: bool,
        packaging: Packaging,
    ) -> Result<(), String> {
        let is_encrypt = job == Job::Encrypt;
        let meant = if is_encrypt { self.live.clone() } else { &self.live | &self.signing };
        let unusable = self.unusable + if is_encrypt { self.signing.len() } else { 0 };
        let has_file_of_comment = self.has_comment && packaging != Packaging::OneFile;
        let must_refuse = self.has_revocation_list
            || (is_encrypt
                && (self.has_shared_id || has_file_of_comment || (unusable > 0 && !skips)));
        let Outcome { sizes: used, warnings, tells_of_revocation, .. } = match outcome {
            Err(_) if must_refuse || self.is_doubtful || has_file_of_comment => return Ok(()),
            Err(_) if meant.is_empty() => return Ok(()),
            Err(error) => return Err(format!("{job:?} was refused: {error}")),
            Ok(_) if must_refuse => return Err(format!("{job:?} was not refused")),
            Ok(outcome) => outcome,
        };
        let lost_to_damage = (&self.damaged - &used).len();
        // In one file, a cut entry may run on into the next. Whoever skips it, skips both.
        let may_skip_more = skips && lost_to_damage > 0 && packaging == Packaging::OneFile;
        let undamaged = &used - &self.damaged;
        let is_as_meant = undamaged == meant || (may_skip_more && undamaged.is_subset(&meant));
        if !is_as_meant || (is_encrypt && lost_to_damage > 0 && !skips) {
            Err(format!("{job:?} used {used:?}"))
        } else if packaging == Packaging::NamedFiles && self.has_revoked_key && !tells_of_revocation
        {
            Err("it did not say that a named key is revoked".into())
        } else if warnings < unusable + lost_to_damage && !may_skip_more {
            Err(format!("{job:?} gave only {warnings} warnings"))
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
        for (job, skips) in [(Job::Encrypt, true), (Job::Encrypt, false), (Job::Verify, false)] {
            keyring.skip_unusable(skips);
            self.judge(select(&keyring, job, Count::Several, rules), job, skips, packaging)?;
        }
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
        tells_of_revocation: selection.diagnostics.iter().any(|said| said.code == Code::Revoked),
        warnings: selection.diagnostics.iter().filter(|said| said.level == Level::Warning).count(),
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
            let outcome = mix.check(
                keyring_of(vec![Source::named("both", format!("{a}{b}").as_bytes())]),
                Packaging::OneFile,
                &RULES,
            );
            assert_eq!(outcome, Ok(()), "{first_name}, {second_name}:\n{a}{b}");
        }
    }
}
