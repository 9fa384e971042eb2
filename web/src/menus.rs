//! The library's tables, from which the page builds its forms.

use crate::problem::Outcome;
use crate::reply::Reply;
use crate::request::Request;
use crate::{lab, theory};
use rsakit::internal::keyfile::WriteOptions;
use rsakit::internal::lab::RecoverMethod;
use rsakit::internal::lab::attack::Attack;
use rsakit::internal::lab::file::Layout;
use rsakit::internal::math::{OPERATIONS, Operation};
use serde_json::{Value, json};

pub fn list(_: &Request, reply: &mut Reply) -> Outcome {
    let formats =
        WriteOptions::PUBLIC_FORMATS.map(|format| json!([format.name(), format.to_string()]));
    let menus = json!({
        "operations": OPERATIONS.iter().map(operation).collect::<Value>(),
        "attacks": Attack::ALL.iter().copied().map(lab::attack_menu).collect::<Value>(),
        "recoverMethods": RecoverMethod::ALL.iter().map(|method| method.name()).collect::<Value>(),
        "layouts": Layout::ALL.iter().map(|layout| layout.name()).collect::<Value>(),
        "publicFormats": formats,
    });
    reply.data.insert("menus".into(), menus);
    Ok(())
}

fn operation(operation: &Operation) -> Value {
    let numbers = theory::example_fields(operation).into_iter();
    json!({
        "name": operation.name,
        "result": operation.result,
        "numbers": numbers.map(|field| json!([field.name, field.example])).collect::<Value>(),
        "takesCongruences": theory::takes_congruences(operation),
        "methods": operation.methods,
        "options": operation.options,
    })
}
