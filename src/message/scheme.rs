//! The schemes of encryption by name, and which options go with each.

use super::names::OutputKind;
use crate::diagnostic::{Advice, Setting};
use crate::keyring::BlockRequest;
use crate::stream::blocks;
use crate::{Encoding, ErrorKind, Hash, Result, cms};

/// How data is encrypted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum SchemeName {
    /// An age file.
    #[default]
    Age,
    /// A CMS envelope.
    Cms,
    /// Plain RSA blocks with OAEP.
    Oaep,
    /// Plain RSA blocks with PKCS#1 v1.5.
    Pkcs1,
    /// One RSA block with no padding.
    None,
}

impl SchemeName {
    /// Each scheme as the user writes it.
    pub const NAMES: [&str; 5] = ["age", "cms", "oaep", "pkcs1", "none"];
}

/// What the user asked for when encrypting or decrypting.
#[derive(Clone, Debug, Default)]
pub struct SchemeRequest {
    /// The scheme.
    pub name: SchemeName,
    /// The hash of OAEP.
    pub hash: Option<Hash>,
    /// The hash in OAEP's mask function.
    pub mgf1_hash: Option<Hash>,
    /// The label of OAEP.
    pub label: Option<Box<[u8]>>,
    /// How blocks are written.
    pub encoding: Option<Encoding>,
    /// Allows what is otherwise refused as unsafe.
    pub insecure: bool,
}

/// A scheme with its options.
pub enum Scheme {
    /// An age file has no options here.
    Age,
    /// A CMS envelope.
    Cms(cms::EncryptOptions),
    /// Plain RSA blocks.
    Blocks(BlockRequest),
}

impl Scheme {
    /// What encrypting with this scheme writes.
    pub fn output_kind(&self) -> OutputKind {
        match self {
            Self::Age => OutputKind::Age,
            Self::Cms(_) => OutputKind::CmsMessage,
            Self::Blocks(_) => OutputKind::Blocks,
        }
    }
}

impl SchemeRequest {
    /// The scheme that was asked for.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the scheme would ignore one of the options.
    pub fn scheme(self) -> Result<Scheme> {
        self.refuse_ignored_options()?;
        let Self { name, hash, mgf1_hash, label, encoding, insecure } = self;
        let scheme = match name {
            SchemeName::Age => return Ok(Scheme::Age),
            SchemeName::Cms => {
                let hash = hash.unwrap_or_default();
                return Ok(Scheme::Cms(cms::EncryptOptions {
                    hash,
                    insecure,
                    ..Default::default()
                }));
            }
            SchemeName::Oaep => blocks::Scheme::Oaep,
            SchemeName::Pkcs1 => blocks::Scheme::Pkcs1,
            SchemeName::None => blocks::Scheme::None,
        };
        let label = label.unwrap_or_default().into();
        let options =
            blocks::Options { scheme, mgf1_hash, label, encoding, insecure, ..Default::default() };
        Ok(Scheme::Blocks(BlockRequest { hash, options }))
    }

    fn refuse_ignored_options(&self) -> Result<()> {
        let oaep_options = [
            (self.hash.is_some() && self.name != SchemeName::Cms, Setting::HASH),
            (self.mgf1_hash.is_some(), Setting::MASK_HASH),
            (self.label.is_some(), Setting::LABEL),
        ];
        let given = oaep_options.into_iter().find(|&(is_given, _)| is_given);
        if let Some((_, setting)) = given.filter(|_| self.name != SchemeName::Oaep) {
            return Err(ErrorKind::InvalidInput
                .because("a hash, a mask hash and a label work only with OAEP")
                .with_hint(Advice::set(Setting::SCHEME, "oaep").or(Advice::LeaveOut(setting))));
        }
        if self.encoding.is_some() && matches!(self.name, SchemeName::Age | SchemeName::Cms) {
            let as_text =
                Advice::text("an age file or a CMS envelope is written as text with armor")
                    .and(Advice::LeaveOut(Setting::ENCODING))
                    .and(Advice::give(&[Setting::ARMOR]));
            return Err(ErrorKind::InvalidInput
                .because("an encoding works only with the schemes oaep, pkcs1 and none")
                .with_hint(as_text));
        }
        Ok(())
    }
}
