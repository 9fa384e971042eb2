//! What a new certificate may be used for.

use der::asn1::ObjectIdentifier as Oid;
use der::oid::db::rfc5280;
use x509_cert::ext::pkix::ExtendedKeyUsage;

/// One extended key usage (RFC 5280, 4.2.1.12).
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Usage {
    /// A TLS server.
    Server,
    /// A TLS client.
    Client,
    /// Signed and encrypted mail.
    Email,
    /// Signed programs.
    Code,
}

impl Usage {
    /// Every usage.
    pub const ALL: &[Self] = &[Self::Server, Self::Client, Self::Email, Self::Code];

    /// The lower-case name, as in flags.
    pub fn name(self) -> &'static str {
        self.into()
    }

    pub(super) fn oid(self) -> Oid {
        match self {
            Self::Server => rfc5280::ID_KP_SERVER_AUTH,
            Self::Client => rfc5280::ID_KP_CLIENT_AUTH,
            Self::Email => rfc5280::ID_KP_EMAIL_PROTECTION,
            Self::Code => rfc5280::ID_KP_CODE_SIGNING,
        }
    }

    /// Whether others encrypt keys to a certificate with this usage.
    pub(super) fn needs_encryption(self) -> bool {
        matches!(self, Self::Server | Self::Email)
    }

    /// The extension that lists each of `usages` once. None if there are none.
    pub(super) fn extension(usages: &[Self]) -> Option<ExtendedKeyUsage> {
        let wanted = Self::ALL.iter().filter(|usage| usages.contains(usage));
        (!usages.is_empty()).then(|| ExtendedKeyUsage(wanted.map(|usage| usage.oid()).collect()))
    }
}
