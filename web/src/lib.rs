//! The WebAssembly side of the page. It takes the values of a form as JSON, runs a job of the
//! library, and returns what to show as JSON. `page/protocol.ts` defines both formats.

mod advice;
mod command;
mod files;
mod lab;
mod menus;
mod problem;
mod reply;
mod request;
mod theory;
mod worker;

use problem::{Outcome, Problem};
use reply::Reply;
use request::Request;
use wasm_bindgen::prelude::wasm_bindgen;

/// Runs the worker's job. It has no arguments and no result, so that the worker can call it
/// directly, and let it pause while a file is read.
#[wasm_bindgen]
pub fn run() {
    let request = Request::new(&worker::request());
    let mut reply = Reply::new(&request);
    let outcome = perform(&request, &mut reply);
    worker::reply(&reply.finish(outcome).to_string());
}

fn perform(request: &Request, reply: &mut Reply) -> Outcome {
    let job = match request.job() {
        "menus" => menus::list,
        "math" => theory::solve,
        "lab key" => lab::key::review,
        "lab draw" => lab::key::draw,
        "lab encrypt" => lab::textbook::encrypt,
        "lab decrypt" => lab::textbook::decrypt,
        "lab sign" => lab::textbook::sign,
        "lab verify" => lab::textbook::verify,
        "lab recover" => lab::recover::recover,
        "lab attack" => lab::attack::run,
        "keygen" => files::pair::generate,
        "key public" => files::pair::export,
        "speed" => files::pair::speed,
        "inspect" => files::describe::inspect,
        "explain" => files::describe::explain,
        "encrypt" => files::encryption::encrypt,
        "decrypt" => files::encryption::decrypt,
        "sign" => files::sign::sign,
        "verify" => files::verify::detached,
        "verify attached" => files::verify::attached,
        "cert show" => files::certificates::show,
        "cert make" => files::certificates::make,
        "cert issue" => files::certificates::issue,
        "cert verify" => files::certificates::verify,
        other => return Err(Problem::new(format!("there is no job {other:?}"), "reload the page")),
    };
    job(request, reply)
}
