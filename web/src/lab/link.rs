//! Whether the Lab's example may go in a link.

use super::key;
use crate::problem::Outcome;
use crate::reply::Reply;
use crate::request::Request;
use rsakit::internal::lab::KeyNumbers;

/// The request's values are those that the link would carry. It fails if a key cannot be read, since
/// that text could be anything.
pub fn check(request: &Request, reply: &mut Reply) -> Outcome {
    let mut is_classroom = key::given(request)?.is_classroom_size();
    for field in ["attack.moduli", "attack.exponents"] {
        for number in request.numbers(field)? {
            let mut other = KeyNumbers::default();
            other.n = Some(number);
            is_classroom &= other.is_classroom_size();
        }
    }
    reply.data.insert("isClassroom".into(), is_classroom.into());
    Ok(())
}
