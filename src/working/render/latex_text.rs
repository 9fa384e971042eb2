//! Characters, text and numbers in LaTeX, written so that long ones can break across lines.

use unicode_normalization::UnicodeNormalization;

/// A longer word or number is given places at which it may break.
pub const LONGEST_UNBROKEN: usize = 24;

/// The command for a mathematical symbol, if `c` is one that needs a command.
fn symbol_command(c: char) -> Option<&'static str> {
    Some(match c {
        '−' => "-",
        '·' => r"\cdot ",
        '×' => r"\times ",
        '⊕' => r"\oplus ",
        '‖' => r"\mathbin{\|}",
        '≡' => r"\equiv ",
        '≢' => r"\not\equiv ",
        '≈' => r"\approx ",
        '≤' => r"\le ",
        '≥' => r"\ge ",
        '≠' => r"\ne ",
        '±' => r"\pm ",
        '→' => r"\mapsto ",
        '√' => r"\surd ",
        '§' => r"\mathsection ",
        '…' => r"\ldots ",
        'φ' => r"\varphi ",
        'λ' => r"\lambda ",
        '²' => "{}^2",
        '³' => "{}^3",
        _ => return None,
    })
}

/// A character in a formula.
pub fn symbol(c: char) -> String {
    match symbol_command(c) {
        Some(command) => command.into(),
        None if c.is_ascii() && !r"#%&$\{}~^_".contains(c) => c.into(),
        None => format!(r"\text{{{}}}", character(c)),
    }
}

/// A character in a sentence.
pub fn character(c: char) -> String {
    match c {
        '…' => r"\ldots{}".into(),
        '–' => "--".into(),
        '#' | '%' | '&' => format!(r"\{c}"),
        // The roman font lacks these, or has other signs in their places.
        '$' | '\\' | '{' | '}' | '~' | '^' | '_' | '<' | '>' | '|' | '"' => {
            format!(r"\texttt{{\char{}}}", c as u8)
        }
        ' '..='~' | '‘' | '’' | '“' | '”' | '—' | '¡' | '¿' => c.into(),
        // These letters are only in the fonts of the T1 encoding.
        'Ð' | 'ð' | 'Þ' | 'þ' | 'Đ' | 'đ' | 'Ŋ' | 'ŋ' | 'Ą' | 'ą' | 'Ę' | 'ę' | 'Į' | 'į' | 'Ų'
        | 'ų' | '«' | '»' => format!(r"{{\fontencoding{{T1}}\selectfont {c}}}"),
        _ if is_latin_letter(c) => c.into(),
        _ => match symbol_command(c) {
            Some(command) => format!("${}$", command.trim_end()),
            None => format!("[U+{:04X}]", c as u32),
        },
    }
}

/// Whether `c` is one of the accented and other Latin letters that LaTeX reads as they are.
fn is_latin_letter(c: char) -> bool {
    matches!(c, 'À'..='ž' | 'Ș'..='ț') && !"×÷ĦħĸĿŀŉŦŧ".contains(c)
}

/// A value that is text, in a sentence. Ordinary words are set like the sentence around them.
pub fn words(text: &str) -> String {
    let text: String = text.nfc().collect();
    let is_ordinary = |word: &str| {
        let is_plain = |c: char| c.is_alphanumeric() || !c.is_ascii() || ".,:;'()-=/+".contains(c);
        // LaTeX would join two hyphens into a dash.
        (1..=LONGEST_UNBROKEN).contains(&word.len())
            && word.chars().all(is_plain)
            && !word.contains("--")
    };
    if text.split(' ').all(is_ordinary) {
        text.chars().map(character).collect()
    } else {
        literal(&text)
    }
}

/// Typewriter text in which every character stands for itself. It may break after every eighth
/// character, also in a formula.
pub fn literal(text: &str) -> String {
    let characters: Vec<_> = text.nfc().collect();
    let mut written = String::new();
    for (index, run) in characters.chunks(8).enumerate() {
        written += if index == 0 { "\\texttt{" } else { "\\allowbreak\n\\texttt{" };
        for &c in run {
            match c {
                ' ' => written += r"\ ",
                _ if c.is_ascii_alphanumeric() => written.push(c),
                _ if c.is_ascii_graphic() => written += &format!(r"{{\char{}}}", c as u8),
                // The typewriter font lacks some accents.
                _ => written += &format!(r"\textrm{{{}}}", character(c)),
            }
        }
        written.push('}');
    }
    written
}

/// A number in a formula, with upright letters if it is hexadecimal.
pub fn number(digits: &str) -> String {
    let run_length = if digits.len() > LONGEST_UNBROKEN { 8 } else { LONGEST_UNBROKEN };
    let run = |bytes: &[u8]| match String::from_utf8_lossy(bytes) {
        digits if bytes.iter().any(u8::is_ascii_alphabetic) => format!(r"\mathrm{{{digits}}}"),
        digits => digits.into_owned(),
    };
    digits.as_bytes().chunks(run_length).map(run).collect::<Vec<_>>().join("\\allowbreak\n")
}
