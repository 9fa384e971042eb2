//! How a message names a signer or a recipient (RFC 5652, 5.3 and 6.2.1).
//!
//! The types of the `cms` crate refuse a serial number of over 20 bytes, which some real certificates
//! have. One such recipient would close the envelope to all the others.

use super::structure::{damaged, encode, members};
use crate::cert::{Certificate, Name};
use crate::key_encoding::asn1::Node;
use crate::x509::algorithm::unencodable;
use crate::x509::split_version;
use crate::x509::subject_key::key_identifier;
use crate::{PublicKey, Result};
use der::asn1::Any;
use der::{Tag, TagNumber};

const KEY_IDENTIFIER: Tag = Tag::ContextSpecific { constructed: false, number: TagNumber(0) };

pub enum Identifier {
    Certificate { issuer: Name, serial_number: Vec<u8> },
    Key(Vec<u8>),
}

impl Identifier {
    pub fn decode(value: &Any) -> Result<Self> {
        let (encoded, irregularities) = (encode(value)?, Default::default());
        let node = Node::root(&encoded, &irregularities).map_err(|_| damaged())?;
        if node.tag() == KEY_IDENTIFIER {
            return Ok(Self::Key(value.value().into()));
        }
        let [issuer, serial_number] = &members(&node)?[..] else { return Err(damaged()) };
        let serial_number = serial_number.content(Tag::Integer).map_err(|_| damaged())?.into();
        Ok(Self::Certificate { issuer: Name::read(issuer.encoded), serial_number })
    }

    /// Names the holder of `key`: by their certificate if they have one, and otherwise by the key.
    pub fn encoded(key: &PublicKey, certificate: Option<&Certificate>) -> Result<Any> {
        let Some(certificate) = certificate else {
            return Any::new(KEY_IDENTIFIER, key_identifier(key)).map_err(unencodable);
        };
        let irregularities = Default::default();
        let fields = Node::root(certificate.signed_bytes(), &irregularities)?.children()?;
        let (_, [serial_number, _algorithm, issuer, ..]) = split_version(&fields) else {
            return Err(unencodable("the certificate has no issuer"));
        };
        Any::new(Tag::Sequence, [issuer.encoded, serial_number.encoded].concat())
            .map_err(unencodable)
    }

    pub fn names_key(&self, key: &PublicKey) -> bool {
        matches!(self, Self::Key(named) if named[..] == key_identifier(key)[..])
    }

    pub fn names_certificate(&self, certificate: &Certificate) -> bool {
        match self {
            Self::Key(named) => {
                certificate.key_id() == Some(named)
                    || certificate.public_key().is_ok_and(|key| self.names_key(&key))
            }
            Self::Certificate { issuer, serial_number } => {
                certificate.serial_number().as_bytes() == serial_number
                    && certificate.issuer() == issuer
            }
        }
    }
}
