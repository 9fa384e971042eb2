//! The WebAssembly side of the page. It takes the values of a form as JSON, runs a job of the
//! library, and returns what to show as JSON. `page/protocol.ts` defines both formats.

mod advice;
mod files;
mod keys;
mod lab;
mod problem;
mod reply;
mod request;
mod theory;
mod worker;

use problem::{Outcome, Problem};
use reply::Reply;
use request::Request;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
pub fn run(request: &str) -> String {
    let request = Request::new(request);
    let mut reply = Reply::new(request.shell());
    let outcome = perform(&request, &mut reply);
    reply.finish(outcome).to_string()
}

fn perform(request: &Request, reply: &mut Reply) -> Outcome {
    match request.job() {
        "operations" => theory::operations(reply),
        "math" => theory::solve(request, reply),
        "key" => lab::key(request, reply).map(drop),
        "message" => lab::round_trip(request, reply),
        "draw" => lab::draw(request, reply),
        "recover" => lab::recover(request, reply),
        "keygen" => keys::generate(request, reply),
        "speed" => keys::speed(request, reply),
        "inspect" => files::inspect(request, reply),
        "encrypt" => files::encrypt(request, reply),
        "decrypt" => files::decrypt(request, reply),
        "sign" => files::sign(request, reply),
        "verify" => files::verify(request, reply),
        other => Err(Problem::new(format!("there is no job {other:?}"), "reload the page")),
    }
}
