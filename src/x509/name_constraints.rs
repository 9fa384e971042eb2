//! The names for which a CA may issue (RFC 5280, 4.2.1.10). A name that cannot be compared is refused.

use super::alt_name::{AltName, is_host_name};
use super::form::require;
use super::general_name::GeneralName;
use super::name::Name;
use der::asn1::Any;
use der::{Decode, Sequence};

/// The most pairs of a name and a constraint that are compared for one certificate.
const MAX_COMPARISONS: usize = 1 << 18;

/// SmtpUTF8Mailbox, to which the constraints on e-mail addresses apply too (RFC 9598, 6).
const INTERNATIONAL_EMAIL: &str = "1.3.6.1.5.5.7.8.9";

#[derive(Clone, Debug, Default)]
pub struct NameConstraints {
    permitted: Vec<GeneralName>,
    excluded: Vec<GeneralName>,
}

#[derive(Sequence)]
struct Encoded {
    #[asn1(context_specific = "0", tag_mode = "IMPLICIT", optional = "true")]
    permitted: Option<Vec<Subtree>>,
    #[asn1(context_specific = "1", tag_mode = "IMPLICIT", optional = "true")]
    excluded: Option<Vec<Subtree>>,
}

/// It has no maximum, which RFC 5280 forbids.
#[derive(Sequence)]
struct Subtree {
    base: Any,
    #[asn1(context_specific = "0", tag_mode = "IMPLICIT", default = "Default::default")]
    minimum: u8,
}

impl NameConstraints {
    pub fn from_der(value: &[u8]) -> der::Result<Self> {
        let base = |subtree: &Subtree| {
            require(subtree.minimum == 0)?;
            let base = GeneralName::read(&subtree.base)?;
            require(is_well_formed_base(&base)).map(|()| base)
        };
        let bases = |list: Option<Vec<Subtree>>| -> der::Result<Vec<_>> {
            require(list.as_ref().is_none_or(|list| !list.is_empty()))?;
            list.iter().flatten().map(base).collect()
        };
        let Encoded { permitted, excluded } = Encoded::from_der(value)?;
        require(permitted.is_some() || excluded.is_some())?;
        Ok(Self { permitted: bases(permitted)?, excluded: bases(excluded)? })
    }

    /// Why a certificate with these names breaks the constraints. It completes "the certificate has".
    pub fn objection(
        &self,
        subject: &Name,
        alt_names: &[GeneralName],
        is_leaf: bool,
    ) -> Option<String> {
        let mut names = alt_names.to_vec();
        names.extend((!subject.is_empty()).then(|| GeneralName::Directory(subject.clone())));
        names.extend(subject.email_addresses().into_iter().map(GeneralName::Email));
        // Some programs still take the common name for the host, if no alternative name is one.
        if is_leaf && !alt_names.iter().any(|name| matches!(name, GeneralName::Dns(_))) {
            let common_names = subject.common_names().into_iter();
            names.extend(common_names.filter(|name| looks_like_host(name)).map(GeneralName::Dns));
        }
        if names.len().saturating_mul(self.permitted.len() + self.excluded.len()) > MAX_COMPARISONS
        {
            return Some("too many names to compare with".into());
        }
        names.iter().find_map(|name| {
            let problem = self.problem_with(name)?;
            Some(match name {
                GeneralName::Directory(name) => format!("the name {}, {problem}", name.in_full()),
                _ => format!("the name {}, {problem}", AltName::decoded(name)),
            })
        })
    }

    fn problem_with(&self, name: &GeneralName) -> Option<&'static str> {
        let compare = |bases: &[GeneralName]| -> Option<Vec<bool>> {
            let of_its_kind = bases.iter().filter(|base| applies_to(base, name));
            of_its_kind.map(|base| is_within(name, base)).collect()
        };
        let (Some(permitted), Some(excluded)) = (compare(&self.permitted), compare(&self.excluded))
        else {
            return Some("which cannot be compared with");
        };
        // A wildcard also stands for each excluded host that it covers, and a subject for its other spellings.
        let covers = |base: &GeneralName| match (name, base) {
            (GeneralName::Dns(pattern), GeneralName::Dns(host)) => {
                let domains = pattern.split_once('.').zip(host.split_once('.'));
                domains.is_some_and(|((label, own), (_, other))| {
                    label == "*" && own.eq_ignore_ascii_case(other)
                })
            }
            (GeneralName::Directory(name), GeneralName::Directory(base)) => {
                name.may_start_with(base)
            }
            _ => false,
        };
        if excluded.contains(&true) || self.excluded.iter().any(covers) {
            Some("which is excluded by")
        } else if !permitted.is_empty() && !permitted.contains(&true) {
            Some("which is outside")
        } else {
            None
        }
    }
}

/// A misspelled exclusion would match nothing, and so let everything pass.
fn is_well_formed_base(base: &GeneralName) -> bool {
    let is_domain = |name: &str| is_host_name(name.strip_prefix('.').unwrap_or(name));
    match base {
        GeneralName::Dns(name) | GeneralName::Uri(name) => name.is_empty() || is_domain(name),
        GeneralName::Email(name) => {
            name.is_empty() || is_domain(name.split_once('@').map_or(name, |(_, host)| host))
        }
        GeneralName::Ip(range) => [8, 32].contains(&range.len()),
        _ => true,
    }
}

fn looks_like_host(name: &str) -> bool {
    let name = name.trim_end_matches('.');
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.*".contains(&byte);
    name.contains('.') && name.bytes().all(is_plain)
}

fn applies_to(base: &GeneralName, name: &GeneralName) -> bool {
    use GeneralName::{Email, Other};
    match (base, name) {
        (Other { kind: constrained, .. }, Other { kind, .. }) => constrained == kind,
        (Email(_), Other { kind, .. }) => kind == INTERNATIONAL_EMAIL,
        _ => std::mem::discriminant(base) == std::mem::discriminant(name),
    }
}

/// None if the name is malformed, or is of a kind that rsakit cannot compare.
fn is_within(name: &GeneralName, base: &GeneralName) -> Option<bool> {
    use GeneralName::{Directory, Dns, Email, Ip, Uri};
    match (name, base) {
        (Directory(name), Directory(base)) => name.is_well_formed().then(|| name.starts_with(base)),
        (Dns(host), Dns(base)) => is_host_name(host.strip_prefix("*.").unwrap_or(host))
            .then(|| host_fits(host, base) || host_fits(host, &format!(".{base}"))),
        (Email(address), Email(base)) => {
            let is_plain = |user: &str| !user.is_empty() && !user.contains(['"', '\\', '\0']);
            let (user, host) = address.split_once('@')?;
            (is_plain(user) && is_host_name(host)).then(|| match base.split_once('@') {
                Some((only_user, base)) => {
                    (only_user.is_empty() || user == only_user) && host_fits(host, base)
                }
                None => host_fits(host, base),
            })
        }
        (Uri(uri), Uri(base)) => Some(host_fits(host_of(uri)?, base)),
        (Ip(address), Ip(range)) => [4, 16].contains(&address.len()).then(|| {
            let (network, mask) = range.split_at(range.len() / 2);
            let mut bytes = address.iter().zip(network).zip(mask);
            address.len() == network.len()
                && bytes.all(|((own, network), mask)| own & mask == network & mask)
        }),
        _ => None,
    }
}

/// `example.test` stands for that host, `.example.test` for every host below it, and nothing for all.
fn host_fits(host: &str, base: &str) -> bool {
    let (host, base) = (host.to_ascii_lowercase(), base.to_ascii_lowercase());
    if base.is_empty() || base.starts_with('.') { host.ends_with(&base) } else { host == base }
}

/// None unless the URI has a plain host name, with no user before it.
fn host_of(uri: &str) -> Option<&str> {
    let authority = uri.split_once(':')?.1.strip_prefix("//")?.split(['/', '?', '#']).next()?;
    let (host, port) = authority.split_once(':').unwrap_or((authority, ""));
    (is_host_name(host) && port.bytes().all(|byte| byte.is_ascii_digit())).then_some(host)
}

#[cfg(test)]
mod tests {
    use super::GeneralName::{Dns, Email, Ip, Other, Uri};
    use super::*;

    #[test]
    fn no_spelling_gets_round_an_exclusion() {
        let excluded =
            vec![Dns("a.bank.test".into()), Email("bank.test".into()), Uri("bank.test".into())];
        let constraints = NameConstraints { permitted: vec![Ip(vec![0; 8])], excluded };
        let subject = "Somebody".parse().unwrap();
        let passes = |name| constraints.objection(&subject, &[name], true).is_none();
        for name in [
            Dns("A.Bank.test".into()),
            Dns("x.a.bank.test".into()),
            Dns("a.bank.test.".into()),
            Dns("*.bank.test".into()),
            Dns("a.bank.test\0.other.test".into()),
            Email("x@BANK.test".into()),
            Email("x@other.test@bank.test".into()),
            Other { kind: INTERNATIONAL_EMAIL.into(), value: Vec::new() },
            Uri("https://bank.test:1/".into()),
            Uri("https://other.test:1@bank.test/".into()),
            Uri("https://b%61nk.test/".into()),
            Uri("urn:bank.test".into()),
            Ip(vec![0; 16]),
        ] {
            assert!(!passes(name.clone()), "{name:?}");
        }
        for name in [Dns("aa.bank.test".into()), Email("x@a.bank.test".into()), Ip(vec![1; 4])] {
            assert!(passes(name.clone()), "{name:?}");
        }
        for subject in ["CN=a.bank.test", "CN=x,emailAddress=x@bank.test"] {
            assert!(constraints.objection(&subject.parse().unwrap(), &[], true).is_some());
        }
    }
}
