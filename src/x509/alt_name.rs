//! Subject alternative names: the hosts and addresses that a certificate is for.

use super::general_name;
use crate::{Error, ErrorKind, Result, text};
use der::asn1::Ia5String;
use std::fmt;
use std::net::IpAddr;
use std::str::FromStr;
use x509_cert::ext::pkix::name::GeneralName;

/// One alternative name. It parses from, and displays as, `DNS:www.example.test`. The prefix may be left out.
///
/// In a certificate that somebody else made, it is untrusted text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AltName {
    /// A host name, whose first label may be `*`.
    Dns(String),
    /// An IP address.
    Ip(IpAddr),
    /// An e-mail address.
    Email(String),
    /// A URI.
    Uri(String),
    /// A name of a kind that rsakit shows, but neither writes nor matches.
    Other(String),
}

impl AltName {
    pub(crate) fn decoded(name: &general_name::GeneralName) -> Self {
        use general_name::GeneralName::{Directory, Dns, Email, Ip, Other, Uri};
        match name {
            Dns(host) => Self::Dns(host.clone()),
            Email(address) => Self::Email(address.clone()),
            Uri(uri) => Self::Uri(uri.clone()),
            Ip(bytes) => {
                let as_v4 = <[u8; 4]>::try_from(&bytes[..]).map(IpAddr::from);
                let address = as_v4.or(<[u8; 16]>::try_from(&bytes[..]).map(IpAddr::from));
                address.map_or(Self::Other("an IP address of the wrong length".into()), Self::Ip)
            }
            Directory(name) => Self::Other(name.to_string()),
            Other { kind, .. } => Self::Other(kind.clone()),
        }
    }

    /// Fails unless it is well formed, so that no certificate of ours carries a misleading name.
    pub(crate) fn encoded(&self) -> Result<GeneralName> {
        let ascii = |text: &str| Ia5String::new(text).map_err(|_| self.malformed());
        match self {
            Self::Dns(host) if is_host_name(host.strip_prefix("*.").unwrap_or(host)) => {
                Ok(GeneralName::DnsName(ascii(host)?))
            }
            Self::Ip(address) => Ok((*address).into()),
            Self::Email(address) if is_email_address(address) => {
                Ok(GeneralName::Rfc822Name(ascii(address)?))
            }
            Self::Uri(uri) if is_uri(uri) => {
                Ok(GeneralName::UniformResourceIdentifier(ascii(uri)?))
            }
            _ => Err(self.malformed()),
        }
    }

    fn malformed(&self) -> Error {
        let shown = self.to_string();
        let hint = match shown.is_ascii() {
            true => {
                "give a host name, an IP address or an e-mail address, such as \
                 www.example.test, with no port or path"
            }
            false => {
                "a name in a certificate is ASCII; write an international host name in its xn-- \
                 form"
            }
        };
        ErrorKind::InvalidInput
            .because(format!("{} is not a well-formed alternative name", text::quoted(&shown)))
            .with_hint(hint)
    }

    /// Whether a certificate with this name is for `wanted` (RFC 9525, 6.3).
    pub(crate) fn covers(&self, wanted: &Self) -> bool {
        match (self, wanted) {
            (Self::Dns(pattern), Self::Dns(host)) => match pattern.strip_prefix("*.") {
                // A wildcard stands for one whole label, and never directly under a top-level domain.
                Some(domain) if domain.contains('.') => {
                    host.split_once('.').is_some_and(|(label, rest)| {
                        !label.contains('_')
                            && !rest.contains('_')
                            && rest.eq_ignore_ascii_case(domain)
                    })
                }
                _ => pattern.eq_ignore_ascii_case(host),
            },
            (Self::Email(own), Self::Email(wanted)) => {
                match (own.rsplit_once('@'), wanted.rsplit_once('@')) {
                    (Some((own_user, own_domain)), Some((user, domain))) => {
                        own_user == user && own_domain.eq_ignore_ascii_case(domain)
                    }
                    _ => false,
                }
            }
            (Self::Other(_), _) => false,
            _ => self == wanted,
        }
    }

    /// Whether it is a host name or an IP address.
    pub(crate) fn is_host(&self) -> bool {
        matches!(self, Self::Dns(_) | Self::Ip(_))
    }

    /// As `==`, but host names may differ in letter case.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Dns(own), Self::Dns(other)) => own.eq_ignore_ascii_case(other),
            _ => self == other,
        }
    }

    pub(crate) fn is_same_kind(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }
}

pub(super) fn is_host_name(name: &str) -> bool {
    let is_label = |label: &str| {
        let has_plain_characters =
            label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_');
        (1..=63).contains(&label.len())
            && has_plain_characters
            && !label.starts_with('-')
            && !label.ends_with('-')
    };
    // A last label of digits is a mistyped IP address.
    let ends_with_number = name
        .rsplit('.')
        .next()
        .is_some_and(|label| label.bytes().all(|byte| byte.is_ascii_digit()));
    name.len() <= 253 && name.split('.').all(is_label) && !ends_with_number
}

fn is_email_address(address: &str) -> bool {
    let is_user = |user: &str| {
        !user.is_empty()
            && user.bytes().all(|byte| byte.is_ascii_graphic() && !b"<>,:".contains(&byte))
    };
    address.split_once('@').is_some_and(|(user, domain)| is_user(user) && is_host_name(domain))
}

fn is_uri(uri: &str) -> bool {
    uri.contains(':') && uri.bytes().all(|byte| byte.is_ascii_graphic())
}

impl FromStr for AltName {
    type Err = Error;

    fn from_str(typed: &str) -> Result<Self> {
        let typed = typed.trim();
        let as_address = |text: &str| {
            text.trim_start_matches('[').trim_end_matches(']').parse().ok().map(Self::Ip)
        };
        let as_host = |text: &str| Self::Dns(text.trim_end_matches('.').to_ascii_lowercase());
        let (prefix, value) = typed.split_once(':').unwrap_or(("", typed));
        let value = value.trim();
        let name = match prefix.to_ascii_lowercase().as_str() {
            "dns" => as_host(value),
            "ip" | "ip address" => as_address(value).unwrap_or(Self::Other(typed.into())),
            "email" | "mailto" => Self::Email(value.into()),
            "uri" => Self::Uri(value.into()),
            _ if typed.contains('@') => Self::Email(typed.into()),
            _ => as_address(typed).unwrap_or_else(|| as_host(typed)),
        };
        name.encoded().map(|_| name)
    }
}

impl fmt::Display for AltName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Dns(host) => write!(f, "DNS:{}", host.escape_debug()),
            Self::Ip(address) => write!(f, "IP:{address}"),
            Self::Email(address) => write!(f, "email:{}", address.escape_debug()),
            Self::Uri(uri) => write!(f, "URI:{}", uri.escape_debug()),
            Self::Other(description) => write!(f, "other:{description}"),
        }
    }
}
