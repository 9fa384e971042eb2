//! Certificates and certificate requests: the key, and what tells a leaf from its issuers.
//!
//! Only the fields that are needed are decoded, so a flaw in another one does no harm.

use super::asn1::{Node, damaged};
use super::item::{Entry, Item, not_rsa};
use super::{Format, pkcs};
use crate::Result;
use crate::key::PssParameters;
use der::asn1::ObjectIdentifier;
use der::oid::AssociatedOid;
use der::{Decode, Tag};
use x509_cert::{ext::pkix::BasicConstraints, name::Name};

pub(crate) struct Certificate {
    /// A certificate for another kind of key still has its place in a chain.
    pub key: Result<Entry>,
    pub subject: String,
    pub issuer: String,
    pub is_authority: bool,
    /// The tbsCertificate, exactly as it stands in the file.
    pub signed_bytes: Vec<u8>,
    pub algorithm: ObjectIdentifier,
    pub pss: Option<PssParameters>,
    pub signature: Vec<u8>,
}

pub(super) fn read(fields: &[Node]) -> Result<Item> {
    use Tag::{Integer, Sequence};
    let [signed, algorithm, signature] = fields else { return Err(damaged()) };
    let parts = signed.children()?;
    let has_version = parts.first().is_some_and(|first| first.tag().is_context_specific());
    let parts = &parts[usize::from(has_version)..];
    let key_in = |spki: &Node, format, subject: &str| {
        Ok(Entry { format, ..pkcs::read_spki(&spki.children()?)? }.with_comment(subject))
    };
    match parts.iter().map(Node::tag).collect::<Vec<_>>()[..] {
        [Integer, Sequence, Sequence, Sequence, Sequence, Sequence, ..] => {
            let (subject, (oid, parameters)) = (name(&parts[4]), algorithm.algorithm()?);
            let pss = parameters.filter(|_| oid == pkcs::RSASSA_PSS);
            Ok(Item::Certificate(Box::new(Certificate {
                key: key_in(&parts[5], Format::Certificate, &subject),
                issuer: name(&parts[2]),
                subject,
                is_authority: parts[6..].last().and_then(is_authority).unwrap_or(false),
                signed_bytes: signed.encoded.to_vec(),
                algorithm: oid,
                pss: pss.and_then(|it| pkcs::read_pss_parameters(&it).ok()),
                signature: signature.bits()?.to_vec(),
            })))
        }
        [Integer, Sequence, Sequence]
        | [Integer, Sequence, Sequence, Tag::ContextSpecific { .. }] => {
            Ok(key_in(&parts[2], Format::Request, &name(&parts[1]))?.into())
        }
        _ => Err(not_rsa("a certificate revocation list or another signed structure")),
    }
}

fn name(node: &Node) -> String {
    Name::from_der(node.encoded)
        .map_or_else(|_| crate::text::to_hex(node.encoded), |name| name.to_string())
}

fn is_authority(extensions: &Node) -> Option<bool> {
    let extensions = extensions.children().ok()?.first()?.children().ok()?;
    let wanted = extensions
        .iter()
        .find(|it| it.algorithm().is_ok_and(|(oid, _)| oid == BasicConstraints::OID))?;
    Some(BasicConstraints::from_der(wanted.children().ok()?.last()?.any.value()).ok()?.ca)
}

/// The certificates that issued none of the others, and of those, the ones that may issue none.
pub(super) fn leaves<'a>(chain: &[&'a Certificate]) -> Vec<&'a Certificate> {
    let issued_to_another = chain.iter().filter(|it| it.issuer != it.subject);
    let issuers: std::collections::HashSet<_> =
        issued_to_another.map(|it| it.issuer.to_lowercase()).collect();
    let mut leaves = chain.to_vec();
    super::select::prefer(&mut leaves, |it| !issuers.contains(&it.subject.to_lowercase()));
    super::select::prefer(&mut leaves, |it| !it.is_authority);
    leaves
}
