mod issuers;
mod mixes;
pub(crate) mod selection;
