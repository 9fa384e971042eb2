//! Opening and checking a message in whichever format it arrives. The front ends call this, so that
//! none of them has to tell the formats apart.

mod encrypted;
mod names;
mod plaintext;
mod rewritten;
mod sign;
mod signatures;
mod trust;
mod verdict;

pub use crate::jose::jws;
pub use encrypted::{decrypt, decrypt_blocks, decrypt_range, rewrap};
pub use names::{OutputKind, output_name};
pub use plaintext::{MAX_KEY_FILE_SIZE, require_data};
pub use sign::{CmsRequest, sign_cms};
pub(crate) use signatures::with_extra_checks;
pub use signatures::{recover, verify, verify_digest};
pub use trust::TrustRequest;
