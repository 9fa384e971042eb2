//! Finding a signature or a ciphertext in the text around it.
mod value;
pub(crate) use value::{NoValue, Value, decode_value, fitting_members, is_json};
mod long_value;
pub(crate) use long_value::LongValue;
mod surroundings;
pub(crate) use surroundings::{Surroundings, require_single_token, second_message};
