mod mixes;
pub(crate) mod selection;
