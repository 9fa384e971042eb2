//! What only the `rsakit` command and the page need. Nothing here is promised to stay as it is.
//!
//! Each module has all of the public module with its name, and more.

#[cfg(feature = "pki")]
mod certificate_source;
mod hints;
#[cfg(feature = "lab")]
pub mod probe;

pub use crate::runtime::threads::{Placement, set_placement};
pub use crate::text::{Shell, decode_hex_bytes};

pub mod signature {
    pub use crate::signature::{internal::*, *};
}

#[cfg(feature = "formats")]
pub mod keyfile {
    pub use crate::formats::{Fingerprint, Parts, build, fingerprints, read_wiped};
    pub use crate::key_encoding::{MAX_SIZE, write_one_line, write_pem};
    pub use crate::keyfile::*;
}

#[cfg(feature = "formats")]
pub mod keyring {
    pub use crate::keyring::{internal::*, *};
}

#[cfg(feature = "pki")]
pub mod cert {
    pub use super::certificate_source::read_source;
    pub use crate::cert::{internal::*, *};
}

#[cfg(feature = "pki")]
pub mod cms {
    pub use crate::cms::{internal::*, *};
}

#[cfg(feature = "pki")]
pub mod message {
    pub use crate::message::{internal::*, *};
}

#[cfg(feature = "lab")]
pub mod audit {
    pub use crate::audit::{repair::needed_repair, *};
}

#[cfg(feature = "lab")]
pub mod math {
    pub use crate::math::{internal::*, *};
}

#[cfg(feature = "lab")]
pub mod lab {
    pub use crate::explain::check_certificate;
    pub use crate::lab::*;
    pub use crate::textbook::{
        Message, attack, file, read_blocks, read_message, read_message_or_numbers, read_results,
        speed,
    };
    #[cfg(feature = "charts")]
    pub use crate::textbook::{Report, cost_charts};

    pub mod exercises {
        pub use crate::lab::exercises::*;

        pub use crate::class::{
            Attempt, Gradebook, GradebookOptions, HandedFile, Marking, Paper, Roster, Student,
            file_stem, for_printing, marks_csv, read_submitted_for, summary_page, warnings,
        };
    }
}
