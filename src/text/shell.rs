//! Writing a command so that it can be pasted.

/// Whose rules for quoting apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shell {
    /// `sh`, Bash and Zsh.
    Posix,
    /// `cmd` and PowerShell. They disagree about `$`, `` ` `` and `"`, so a word with one of those is
    /// quoted for PowerShell.
    Windows,
}

impl Shell {
    /// The name of a file as one argument, which cannot pass for a flag.
    pub fn quote_file(self, name: &str) -> String {
        let looks_like_flag = name.len() > 1 && name.starts_with('-');
        if looks_like_flag { self.quote(&format!("./{name}")) } else { self.quote(name) }
    }

    /// `word` as one argument.
    pub fn quote(self, word: &str) -> String {
        let harmless = if self == Self::Posix { "_-+./:,@%" } else { r"_-+./:\" };
        if !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || harmless.contains(c)) {
            return word.into();
        }
        match self {
            Self::Posix => format!("'{}'", word.replace('\'', r"'\''")),
            // PowerShell takes typographic quotation marks for plain ones.
            Self::Windows if word.contains(['$', '`', '"', '“', '”', '„']) => {
                let doubled = |c| std::iter::repeat_n(c, 1 + usize::from("'‘’‚‛".contains(c)));
                format!("'{}'", word.chars().flat_map(doubled).collect::<String>())
            }
            // Backslashes before the closing mark would escape it.
            Self::Windows => format!("\"{word}{}\"", &word[word.trim_end_matches('\\').len()..]),
        }
    }
}

#[test]
fn a_quoted_word_is_one_argument() {
    for word in ["a.pem", "", "my key", "it's", "2^7-1", "$HOME `x` \"y\"", "a\\b", "=x", "a\nb"] {
        assert_eq!(shlex::split(&Shell::Posix.quote(word)).unwrap(), [word]);
    }
    assert_eq!(["-", "-k"].map(|name| Shell::Posix.quote_file(name)), ["-", "./-k"]);
    let cases = [
        (r"keys\é.pem", r"keys\é.pem"),
        ("2^7-1", "\"2^7-1\""),
        ("1,2", "\"1,2\""),
        (r"my keys\", r#""my keys\\""#),
        ("name's $5", "'name''s $5'"),
    ];
    cases.into_iter().for_each(|(word, quoted)| assert_eq!(Shell::Windows.quote(word), quoted));
}
