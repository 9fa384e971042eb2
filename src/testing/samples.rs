//! Seeded inputs for the unit tests.

use crate::PrivateKey;
use crate::key::Numbers;
use crate::secret::Random;
use num_bigint::BigUint;
use num_integer::Integer;
use std::collections::BTreeMap;
use std::sync::Mutex;

/// The same key for each size, made once without the code under test.
pub fn key(bits: usize) -> PrivateKey {
    static KEYS: Mutex<BTreeMap<usize, PrivateKey>> = Mutex::new(BTreeMap::new());
    let make = || {
        let mut random = Random::seeded(bits as u64);
        // How far the search for each prime would go, which takes minutes under Valgrind.
        let [to_p, to_q] = match bits {
            2048 => [153, 1475],
            3072 => [1855, 74],
            4096 => [2283, 466],
            _ => [0, 0],
        };
        let p = random.prime_skipping(bits.div_ceil(2), to_p);
        let q = random.prime_skipping(bits / 2, to_q);
        numbers_from_primes(&p, &q).private_key().unwrap()
    };
    KEYS.lock().unwrap().entry(bits).or_insert_with(make).clone()
}

/// With e = 65537 if that is valid, and else the least valid e.
pub fn numbers_from_primes(p: &BigUint, q: &BigUint) -> Numbers {
    let totient = (p - 1u8) * (q - 1u8);
    let valid = |e: &BigUint| *e < totient && e.gcd(&totient) == 1u8.into();
    let e = [65_537u32].into_iter().chain(3..).map(BigUint::from).find(valid).unwrap();
    let d = e.modinv(&totient).unwrap();
    let [n, e, d, p, q] = [&(p * q), &e, &d, p, q].map(BigUint::to_bytes_be);
    Numbers::private(&n, &e, &d, [&p, &q, &[], &[], &[]])
}

impl Random {
    /// A number below `bound`.
    pub fn pick(&mut self, bound: usize) -> usize {
        (u64::from_le_bytes(self.array()) % bound as u64) as usize
    }

    pub fn bytes(&mut self, length: usize) -> Vec<u8> {
        let mut bytes = vec![0; length];
        self.fill(&mut bytes);
        bytes
    }

    /// A number below 2^bits. Half of them are long runs of ones and zeros, which make carries
    /// travel far, as uniform numbers almost never do.
    pub fn awkward(&mut self, bits: usize) -> BigUint {
        if self.pick(2) == 0 {
            return self.bits(bits.max(1)).to_big_vartime() % (BigUint::from(1u8) << bits);
        }
        let (mut x, mut position, mut value) = (BigUint::ZERO, 0, self.pick(4) > 0);
        while position < bits {
            let run = 1 + [self.pick(3), self.pick(200), self.pick(bits)][self.pick(3)];
            (position..bits.min(position + run)).for_each(|bit| x.set_bit(bit as u64, value));
            position += run;
            value = !value;
        }
        x
    }

    /// An awkward odd number of exactly `bits` bits.
    pub fn awkward_modulus(&mut self, bits: usize) -> BigUint {
        self.awkward(bits) | BigUint::from(1u8) | (BigUint::from(1u8) << (bits - 1))
    }

    /// A prime with its top two bits set, as `num-prime` finds it.
    pub fn prime(&mut self, bits: usize) -> BigUint {
        self.prime_skipping(bits, 0)
    }

    fn prime_skipping(&mut self, bits: usize, skipped: u32) -> BigUint {
        loop {
            let start = self.bits(bits).to_big_vartime() | (BigUint::from(3u8) << (bits - 2));
            let prime = num_prime::nt_funcs::next_prime(&(start + skipped - 1u8), None).unwrap();
            if prime.bits() == bits as u64 {
                return prime;
            }
        }
    }
}

impl Random {
    /// `bytes` after a few changes of the kinds that break parsers.
    pub fn mutated(&mut self, bytes: &[u8]) -> Vec<u8> {
        const TOKENS: [&str; 12] =
            ["\n", "-----", "\\", "%", "=", "\"", "é", "\0", "{", "<", " ", "^"];
        let mut bytes = bytes.to_vec();
        for _ in 0..=self.pick(3) {
            let start = self.pick(bytes.len() + 1);
            let end = bytes.len().min(start + 1 + [0, self.pick(8), self.pick(400)][self.pick(3)]);
            let replacement = match self.pick(5) {
                0 => Vec::new(),
                1 => self.bytes(end - start),
                2 => bytes[start..end].repeat(2),
                3 => TOKENS[self.pick(TOKENS.len())].into(),
                _ => bytes[start..end].iter().map(|byte| byte ^ 1).collect(),
            };
            bytes.splice(start..end, replacement);
        }
        bytes
    }
}

/// `text`, as it looks after each of the journeys that text makes.
pub fn travelled(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let each_line = |before: &str, after: &str| -> String {
        text.lines().map(|line| format!("{before}{line}{after}")).collect()
    };
    let percent =
        text.replace('+', "%2B").replace('/', "%2F").replace('=', "%3D").replace('\n', "%0D%0A");
    let crlf = text.replace('\n', "\r\n");
    let texts = [
        ("CRLF", crlf.clone()),
        ("CR", text.replace('\n', "\r")),
        ("CR CR LF", text.replace('\n', "\r\r\n")),
        ("byte order mark", format!("\u{feff}{text}")),
        ("no last newline", text.trim_end().into()),
        ("blank lines and spaces", format!("\n\n{}", each_line("\t  ", " \n\n"))),
        ("one line", text.replace('\n', " ")),
        ("string literal", format!("\"{}\"", text.replace('"', "\\\"").replace('\n', "\\n"))),
        (
            "escaped twice",
            text.replace('\n', "\\\\r\\\\n").replace('/', "\\/").replace('+', "\\u002B"),
        ),
        ("mail quoting", each_line("> > ", "\n")),
        ("quoted-printable", text.replace('=', "=3D")),
        ("URL", percent.replace(' ', "%20")),
        ("HTML", text.replace('+', "&#43;").replace('\n', "<br>\n")),
        ("word processor", each_line("\u{a0}", "\u{200b}\n").replace("-----", "\u{2014}\u{2013}")),
    ];
    let mut all: Vec<_> = texts.into_iter().map(|(name, text)| (name, text.into_bytes())).collect();
    all.push(("UTF-16", utf16(&format!("\u{feff}{crlf}"), u16::to_le_bytes)));
    all.push(("UTF-16 big-endian", utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)));
    all.push(("legacy code page", text.bytes().chain(*b"\xa0\n").collect()));
    all
}

/// The journeys that only text between BEGIN and END lines survives.
pub fn travelled_in_frame(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let lines: Vec<_> = text.lines().collect();
    let form = text.replace('+', "%2B").replace(' ', "+").replace('\n', "%0A");
    let texts = [
        ("no line ends", lines.concat()),
        ("in a mail", format!("Grüße, here it is:\n\n{text}\n-- \nBob\n")),
        ("environment file", format!("export VALUE='{}'\n", text.replace('\n', "\\n"))),
        ("YAML", format!("value: |\n  {}\nnext: 1\n", lines.join("\n  "))),
        ("Java", format!("String s = \"{}\";\n", lines.join("\\n\" +\n    \""))),
        ("comment", format!("// {}\n", lines.join("\n// "))),
        ("web form", format!("value={form}&submit=1")),
    ];
    texts.into_iter().map(|(name, text)| (name, text.into_bytes())).chain(travelled(text)).collect()
}
