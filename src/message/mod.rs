//! Opening and checking a message in whichever format it arrives. The front ends call this, so that
//! none of them has to tell the formats apart.

mod encrypted;
mod key_order;
mod names;
mod plaintext;
mod rewritten;
mod scheme;
mod sign;
mod signatures;
mod trust;
mod verdict;

pub use crate::jose::jws;
pub use encrypted::decrypt;
pub use signatures::verify;
pub(crate) use signatures::with_extra_checks;

/// What only the front ends need.
pub(crate) mod internal {
    pub use super::encrypted::{Decryptor, decrypt_blocks, decrypt_range, rewrap};
    pub use super::names::{OutputKind, output_name};
    pub use super::plaintext::{MAX_KEY_FILE_SIZE, require_data};
    pub use super::scheme::{Scheme, SchemeName, SchemeRequest};
    pub use super::sign::{CmsRequest, sign_cms, sign_token};
    pub use super::signatures::{recover, verify_digest};
    pub use super::trust::TrustRequest;
}
#[allow(unused_imports)]
pub(crate) use internal::*;
