//! Finding a signature or a ciphertext in the text around it. This knows no file format, and is part of
//! the base.

mod long_value;
mod prose;
mod surroundings;
pub(crate) mod token;
mod value;

pub(crate) use long_value::LongValue;
pub(crate) use prose::values_in_prose;
pub(crate) use surroundings::{Surroundings, require_single_token, second_message};
pub(crate) use value::{NoValue, Value, decode_value, fitting_members, is_json, is_utf16};
