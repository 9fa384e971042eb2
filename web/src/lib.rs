//! The WebAssembly side of the page. It takes the values of a form as JSON, runs a job of the
//! library, and returns what to show as JSON. `page/protocol.ts` defines both formats.

mod advice;
mod certificates;
mod command;
mod files;
mod lab;
mod menus;
mod output;
mod places;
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

/// Reads a request, and adds what it finds to the reply.
type Handler = fn(&Request, &mut Reply) -> Outcome;

fn perform(request: &Request, reply: &mut Reply) -> Outcome {
    let others: &[(&str, Handler)] = &[("menus", menus::list), ("math", theory::solve)];
    let jobs = [others, lab::JOBS, files::JOBS, certificates::JOBS].concat();
    match jobs.iter().find(|(name, _)| *name == request.job()) {
        Some((_, handler)) => handler(request, reply),
        None => {
            Err(Problem::new(format!("there is no job {:?}", request.job()), "reload the page"))
        }
    }
}
