//! What stands before the key on an SSH line: whose key it is, and when and for what it counts.
//!
//! A line of `allowed_signers` is `PRINCIPALS [OPTIONS] TYPE BLOB`, and it means here what it means to
//! OpenSSH (see ALLOWED SIGNERS in the manual of `ssh-keygen`). A line of `authorized_keys` has options
//! only, and a line of `known_hosts` has hosts in place of principals.

use crate::key_encoding::ssh::is_type;
use crate::text;
use chrono::{DateTime, Local, NaiveDate, NaiveDateTime, TimeDelta, TimeZone, Utc};

/// Options that limit when or for what a key counts. `expiry-time` is from `authorized_keys`.
const LIMITS: [&str; 4] = ["namespaces", "valid-after", "valid-before", "expiry-time"];
/// The options of `authorized_keys` that have no value. Each may also start with `no-`.
const SWITCHES: [&str; 9] = [
    "agent-forwarding",
    "cert-authority",
    "port-forwarding",
    "pty",
    "restrict",
    "touch-required",
    "user-rc",
    "verify-required",
    "x11-forwarding",
];

/// The other options of `authorized_keys`, which have a value.
const SETTINGS: [&str; 7] =
    ["command", "environment", "from", "permitlisten", "permitopen", "principals", "tunnel"];

/// The conditions under which the key on one line counts.
#[derive(Clone, Default)]
pub(crate) struct SignerLine {
    /// A list of patterns, such as `*@example.com,!guest@example.com`.
    pub principals: Option<String>,
    /// A list of patterns too.
    pub namespaces: Option<String>,
    pub valid_after: Option<DateTime<Utc>>,
    pub valid_before: Option<DateTime<Utc>>,
    /// Why OpenSSH refuses the line, if it does.
    pub syntax_error: Option<String>,
    /// Whether it has the option `cert-authority`.
    pub is_authority: bool,
    /// Whether it was read by [`Self::read_strictly`].
    pub is_strict: bool,
}

impl SignerLine {
    /// Reads `lead`, the text between the start of the line and the key type. None if it is prose.
    pub fn read(lead: &str) -> Option<Self> {
        let fields = split_outside_quotes(lead, char::is_whitespace);
        let fields: Vec<_> = fields.into_iter().filter(|field| !field.is_empty()).collect();
        let has_limit = find_limit(lead).is_some();
        let mut line = Self::default();
        let is_only_principals =
            |field| lead.ends_with([' ', '\t']) && is_principals(field) && !is_options(field);
        let outcome = match fields[..] {
            [principals] if is_only_principals(principals) => {
                line.principals = Some(principals.replace('"', ""));
                Ok(())
            }
            [options] if has_limit => line.read_options(options, true),
            [principals, options]
                if is_principals(principals) && is_meant_as_options(principals, options) =>
            {
                line.principals = Some(principals.replace('"', ""));
                line.read_options(options, false)
            }
            _ if has_limit && lead.contains('=') => {
                Err("its options must be one word, with commas between them".into())
            }
            _ => return None,
        };
        line.syntax_error = outcome.err();
        Some(line)
    }

    /// Reads a whole line as OpenSSH does, for which the first field is the principals whatever it looks
    /// like. Returns the key's type and blob too. None if they are not where OpenSSH looks for them.
    pub fn read_strictly(line: &str) -> Option<(Self, &str, &str)> {
        let (start, rest) = line.split_at(line.find([' ', '\t', '"'])?);
        let (quoted, rest) =
            rest.strip_prefix('"').map_or(Some(("", rest)), |rest| rest.split_once('"'))?;
        let fields = split_outside_quotes(rest, char::is_whitespace);
        let fields: Vec<_> = fields.into_iter().filter(|field| !field.is_empty()).collect();
        let mut signer = Self {
            principals: Some(format!("{start}{quoted}")),
            is_strict: true,
            ..Self::default()
        };
        match fields[..] {
            [key_type, blob, ..] if is_type(key_type) => Some((signer, key_type, blob)),
            [options, key_type, blob, ..] if is_type(key_type) => {
                signer.syntax_error = signer.read_options(options, false).err();
                Some((signer, key_type, blob))
            }
            _ => None,
        }
    }

    /// `is_authorized_keys` allows the many options of that file, which have no bearing here.
    fn read_options(&mut self, options: &str, is_authorized_keys: bool) -> Result<(), String> {
        if options.ends_with(',') {
            return Err("its options end with a comma".into());
        }
        for option in split_outside_quotes(options, |c| c == ',') {
            let (name, value) = option.split_once('=').unwrap_or((option, ""));
            let name = name.to_ascii_lowercase();
            let value =
                || unquoted(value).ok_or(format!("the value of {name} is not in double quotes"));
            let time = || {
                parse_time(&value()?)
                    .ok_or(format!("the value of {name} is not a time such as \"20261231\""))
            };
            let is_repeated = match name.as_str() {
                "namespaces" => self.namespaces.replace(value()?).is_some(),
                "valid-after" => self.valid_after.replace(time()?).is_some(),
                "valid-before" => self.valid_before.replace(time()?).is_some(),
                "expiry-time" if is_authorized_keys => self.valid_before.replace(time()?).is_some(),
                "" | "cert-authority" if !option.contains('=') => {
                    self.is_authority |= !name.is_empty();
                    false
                }
                _ if is_authorized_keys => false,
                _ => return Err(format!("it has the unknown option {}", text::quoted(&name))),
            };
            if is_repeated {
                return Err(format!("it has the option {name} twice"));
            }
        }
        match (self.valid_after, self.valid_before) {
            (Some(start), Some(end)) if end <= start => {
                Err("its validity ends before it starts".into())
            }
            _ => Ok(()),
        }
    }

    /// Why the line does not count at this time, if it does not.
    pub fn outside_validity(&self, unix_seconds: i64) -> Option<String> {
        let in_words = |time: DateTime<Utc>| time.format("%Y-%m-%d %H:%M UTC");
        match (self.valid_after, self.valid_before) {
            (Some(start), _) if unix_seconds < start.timestamp() => {
                Some(format!("is not valid before {}", in_words(start)))
            }
            (_, Some(end)) if unix_seconds > end.timestamp() => {
                Some(format!("expired on {}", in_words(end)))
            }
            _ => None,
        }
    }

    pub fn allows_namespace(&self, namespace: &str) -> bool {
        self.namespaces.as_ref().is_none_or(|patterns| matches_list(patterns, namespace))
    }

    pub fn has_principal(&self, name: &str) -> bool {
        self.principals.as_ref().is_some_and(|patterns| matches_list(patterns, name))
    }
}

/// The offset of the first option in `text` that limits when or for what a key counts.
pub fn find_limit(text: &str) -> Option<usize> {
    let lower_case = text.to_ascii_lowercase();
    LIMITS.iter().filter_map(|name| lower_case.find(&format!("{name}="))).min()
}

/// Whether the first word of a line shows it to be from `authorized_keys` or `known_hosts`, or is a bullet.
pub fn is_start_of_other_list(word: &str) -> bool {
    is_options(word)
        || is_marker(word)
        || !word.contains(|c: char| c.is_alphanumeric() || "*?".contains(c))
}

fn is_marker(word: &str) -> bool {
    ["@revoked", "@cert-authority"].iter().any(|marker| word.eq_ignore_ascii_case(marker))
}

/// Whether a word could name people or hosts, as opposed to being a marker, a bullet or a caption.
fn is_principals(field: &str) -> bool {
    let is_marker_or_hashed_host = is_marker(field) || field.starts_with('|');
    let is_caption = field.ends_with([':', '=']);
    let is_list_number =
        field.strip_suffix(['.', ')']).is_some_and(|number| number.parse::<u32>().is_ok());
    let has_name = field.contains(|c: char| c.is_alphanumeric() || c == '*' || c == '?');
    let has_whole_quotes = field.matches('"').count().is_multiple_of(2);
    has_name && has_whole_quotes && !is_marker_or_hashed_host && !is_caption && !is_list_number
}

fn is_options(field: &str) -> bool {
    let is_option = |word: &str| {
        let word = word.to_ascii_lowercase();
        let name = word.split('=').next().unwrap_or_default();
        let has_quoted_value = word.starts_with(char::is_alphabetic) && word.contains("=\"");
        has_quoted_value
            || SWITCHES.contains(&word.trim_start_matches("no-"))
            || LIMITS.contains(&name)
            || (word.contains('=') && SETTINGS.contains(&name))
    };
    split_outside_quotes(field, |c| c == ',').into_iter().any(is_option)
}

/// Two words may be prose, such as a person's name. After an address, the second is taken as OpenSSH takes it.
fn is_meant_as_options(principals: &str, options: &str) -> bool {
    let has_name = options.starts_with(char::is_alphabetic) && !options.ends_with([':', '=']);
    is_options(options) || (principals.contains('@') && has_name)
}

fn split_outside_quotes(text: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let mut is_quoted = false;
    let mut previous = ' ';
    text.split(|c: char| {
        is_quoted ^= c == '"' && previous != '\\';
        previous = c;
        !is_quoted && is_separator(c)
    })
    .collect()
}

fn unquoted(value: &str) -> Option<String> {
    let inner = value.strip_prefix('"')?.strip_suffix('"')?;
    let has_bare_quote = inner.replace("\\\"", "").contains('"');
    (!has_bare_quote).then(|| inner.replace("\\\"", "\""))
}

/// YYYYMMDD, with HHMM or HHMMSS after it. It is in the local time zone unless it ends with Z or UTC.
fn parse_time(written: &str) -> Option<DateTime<Utc>> {
    let upper_case = written.to_ascii_uppercase();
    let in_utc = upper_case.strip_suffix('Z').or(upper_case.strip_suffix("UTC"));
    let digits = in_utc.unwrap_or(&upper_case);
    if ![8, 12, 14].contains(&digits.len()) || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let time = calendar_time(&format!("{digits:0<14}"))?;
    let offset = match in_utc {
        Some(_) => 0,
        None => Local.offset_from_utc_datetime(&time).local_minus_utc(),
    };
    Some(time.and_utc() - TimeDelta::seconds(offset.into())).filter(|time| time.timestamp() > 0)
}

/// Needs 14 digits. As in C's `mktime`, the 30th of February is a day in March.
fn calendar_time(digits: &str) -> Option<NaiveDateTime> {
    let field = |start: usize, largest: i64| {
        digits[start..start + 2].parse::<i64>().ok().filter(|&value| value <= largest)
    };
    let month = NaiveDate::from_ymd_opt(digits[..4].parse().ok()?, digits[4..6].parse().ok()?, 1)?;
    let day = field(6, 31).filter(|&day| day >= 1)?;
    let seconds = (((day - 1) * 24 + field(8, 23)?) * 60 + field(10, 59)?) * 60 + field(12, 61)?;
    Some(month.and_hms_opt(0, 0, 0)? + TimeDelta::seconds(seconds))
}

/// Whether `name` matches some pattern of the list, and none that starts with `!`.
fn matches_list(patterns: &str, name: &str) -> bool {
    let patterns = || patterns.split(',');
    let is_excluded = patterns()
        .filter_map(|pattern| pattern.strip_prefix('!'))
        .any(|pattern| matches(pattern, name));
    !is_excluded && patterns().any(|pattern| !pattern.starts_with('!') && matches(pattern, name))
}

/// `*` stands for any bytes, and `?` for one.
fn matches(pattern: &str, name: &str) -> bool {
    // reachable[i] says whether the pattern so far can match the first i bytes of the name.
    let mut reachable = vec![false; name.len() + 1];
    reachable[0] = true;
    for symbol in pattern.bytes() {
        if symbol == b'*' {
            (1..reachable.len()).for_each(|end| reachable[end] |= reachable[end - 1]);
            continue;
        }
        for (index, byte) in name.bytes().enumerate().rev() {
            reachable[index + 1] = reachable[index] && (symbol == b'?' || symbol == byte);
        }
        reachable[0] = false;
    }
    reachable[name.len()]
}
