//! Reading an answer that has several numbers. As with one number, what is not certain is not read.

use super::typed::{MAX_LENGTH, without_markup};
use crate::math::BigInt;
use std::collections::VecDeque;

/// Words that do not change the meaning of a list.
const FILLERS: [&str; 7] = ["and", "or", "the", "solutions", "are", "is", "answer"];

/// An answer such as `3, -4`, `(x, y) = (3, -4)` or `x ≡ 5 or x ≡ 55 (mod 100)`.
#[derive(Default, PartialEq)]
pub struct List {
    /// Each number, with the first letter of its name if it has one.
    pub items: Vec<(Option<char>, BigInt)>,
    pub modulus: Option<BigInt>,
}

/// The text that the functions here take.
pub fn plain(written: &str) -> Option<String> {
    let text = (written.len() <= MAX_LENGTH).then(|| without_markup(written))?;
    let text = text.replace(['−', '–'], "-").replace(['≡', ':', '∈'], "=");
    Some(text.trim_matches(['"', '\'']).trim_end_matches(['.', ' ']).into())
}

impl List {
    pub fn read(text: &str) -> Option<Self> {
        let text = text.replace("modulo", "mod").replace("mod", " mod ").replace('=', " = ");
        let is_separator = |c: char| c.is_whitespace() || ",;()[]".contains(c);
        let mut words = text.split(is_separator).filter(|word| !word.is_empty());
        let (mut list, mut names) = (Self::default(), VecDeque::new());
        while let Some(word) = words.next() {
            match word {
                "mod" => {
                    let modulus: BigInt = words.next()?.parse().ok()?;
                    if *list.modulus.get_or_insert(modulus.clone()) != modulus {
                        return None;
                    }
                }
                "=" if !names.is_empty() || list.items.is_empty() => {}
                _ if FILLERS.contains(&word) => {}
                _ if is_name(word) => names.push_back(word.chars().next()?),
                _ => list.items.push((names.pop_front(), word.parse().ok()?)),
            }
        }
        (names.is_empty() && !list.items.is_empty()).then_some(list)
    }

    pub fn numbers(&self) -> Vec<&BigInt> {
        self.items.iter().map(|(_, number)| number).collect()
    }
}

/// `gcd`, or a letter that may have an index, as in `x_1`.
fn is_name(word: &str) -> bool {
    let stem = word.trim_end_matches(|c: char| c.is_numeric() || c == '_');
    stem == "gcd" || (stem.len() == 1 && stem.starts_with(|c: char| c.is_ascii_alphabetic()))
}

/// The text without the commas that may separate thousands, as in `1,234, -567`.
pub fn without_thousands(text: &str) -> String {
    let mut parts = text.split(',');
    let mut joined = String::from(parts.next().unwrap_or_default());
    for part in parts {
        let is_group = part.chars().take_while(char::is_ascii_digit).count() == 3;
        if !is_group || !joined.ends_with(|c: char| c.is_ascii_digit()) {
            joined.push(',');
        }
        joined += part;
    }
    joined
}

/// The text with no spaces, and with `*` as its only sign for a product.
fn formula(text: &str) -> String {
    let text = text.replace("\\cdot", "*").replace("\\times", "*").replace(['·', '⋅', '×'], "*");
    text.split_whitespace().collect()
}

/// `x = 5 + 50k` or `50k + 5`, as the list `5 (mod 50)`.
pub fn read_progression(text: &str) -> Option<List> {
    const COUNTERS: [char; 3] = ['k', 't', 'n'];
    let text = formula(text);
    let (first, step) = text.strip_prefix("x=").unwrap_or(&text).split_once('+')?;
    let (first, step) = if first.ends_with(COUNTERS) { (step, first) } else { (first, step) };
    let step = step.strip_suffix(COUNTERS)?.trim_end_matches('*');
    Some(List { items: vec![(None, first.parse().ok()?)], modulus: Some(step.parse().ok()?) })
}

/// `7 = 21·1547 − 58·560`, as the list of g and the coefficients of a and b.
pub fn read_identity(text: &str, a: &BigInt, b: &BigInt) -> Option<List> {
    // A product may be written as `2 x 3`, `2(3)` or `(2)3`.
    let text = formula(text).replace('x', "*");
    let is_product = |left: char, right: char| {
        (left == ')' && right.is_ascii_digit())
            || (right == '(' && (left == ')' || left.is_ascii_digit()))
    };
    let mut marked = String::new();
    for next in text.chars() {
        if marked.ends_with(|last| is_product(last, next)) {
            marked.push('*');
        }
        marked.push(next);
    }
    let text = marked.replace(['(', ')'], "");
    let (left, right) = text.split_once('=')?;
    let (g, sum) = if left.contains('*') { (right, left) } else { (left, right) };
    let sum = sum.replace('-', "+-").replace("*+", "*");
    let terms: Vec<_> = sum.split('+').filter(|term| !term.is_empty()).collect();
    let coefficient = |given: &BigInt| {
        terms.iter().find_map(|term| {
            let (left, right) = term.split_once('*')?;
            let (left, right): (BigInt, BigInt) = (left.parse().ok()?, right.parse().ok()?);
            let has_given = [&left, &right].iter().any(|x| x.magnitude() == given.magnitude());
            has_given.then(|| left * right / given)
        })
    };
    let numbers = [g.parse().ok()?, coefficient(a)?, coefficient(b)?];
    let items = ['g', 'x', 'y'].map(Some).into_iter().zip(numbers).collect();
    (terms.len() == 2).then_some(List { items, modulus: None })
}
