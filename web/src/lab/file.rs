//! `lab encrypt --file` and `lab decrypt --file`.

use super::{key, textbook};
use crate::advice;
use crate::files::input::{self, MAX_CIPHERTEXT, MAX_PLAINTEXT};
use crate::output::Kind;
use crate::problem::{At, Outcome, Problem};
use crate::reply::{Part, Reply};
use crate::request::Request;
use rsakit::internal::lab;
use rsakit::internal::lab::file::{self, Framing, Layout, Packing};
use rsakit::internal::math::Deadline;

/// What a ciphertext's name ends with.
const ENDING: &str = ".rsa";

fn packing(request: &Request) -> Outcome<Packing> {
    let mut packing = Packing::default();
    packing.block = request.count("block")?.map(|length| length as usize);
    packing.framing = match (request.text("prefix"), request.text("fill")) {
        (None, None) => None,
        (Some(prefix), None) => Some(Framing::parse_prefix(prefix).at("prefix")?),
        (None, Some(fill)) => Some(Framing::parse_fill(fill).at("fill")?),
        (Some(_), Some(_)) => {
            let message = "a prefix and a filler cannot be used together";
            return Err(Problem::new(message, "leave one of the two empty").at("fill"));
        }
    };
    Ok(packing)
}

pub fn run(request: &Request, reply: &mut Reply) -> Outcome {
    let is_decrypting = request.text("direction") == Some("decrypt");
    let (given, _) =
        textbook::key_for(if is_decrypting { lab::decrypt } else { lab::encrypt }, request)?;
    let packing = packing(request)?;
    let layout = Layout::ALL.iter().find(|layout| request.text("layout") == Some(layout.name()));
    let layout = layout.copied().unwrap_or_default();
    let mut input =
        input::within(if is_decrypting { MAX_CIPHERTEXT } else { MAX_PLAINTEXT }, request)?;

    let (verb, kind, name) = if is_decrypting {
        let stem = input.name.strip_suffix(ENDING).filter(|stem| !stem.is_empty());
        ("decrypt", Kind::Message, stem.map_or(format!("{}.opened", input.name), String::from))
    } else {
        ("encrypt", Kind::TextbookCiphertext, format!("{}{ENDING}", input.name))
    };
    let mut output = reply.output(kind, &name);
    let operation = if is_decrypting { file::decrypt } else { file::encrypt };
    let outcome =
        operation(&given, &packing, layout, &mut input, &mut output, Deadline::never(), reply);

    let command = request.command("lab").word(verb).options(&key::FIELDS);
    let command = command.options(&["block", "prefix", "fill", "layout"]);
    let command = command.word("--file").file(&input.name).word("-o").file(&output.name);
    let command = command.word("--steps");
    match outcome {
        Ok(count) => {
            let blocks = if count == 1 { "block" } else { "blocks" };
            let part = Part::new(command, format!("{}: {count} {blocks} {verb}ed", input.name));
            let part = reply.with_working(part, "");
            reply.parts.push(part);
            Ok(())
        }
        Err(error) => {
            // The first blocks help to find out why a file does not decrypt.
            if is_decrypting && !reply.working.is_empty() {
                reply.working.end_without_answer(&error.to_string());
                let part = reply.with_working(Part::new(command, ""), "");
                reply.parts.push(part);
            }
            let advised =
                error.advice().and_then(|advice| advice::field_to_change(advice, request));
            Err(error).at(advised.unwrap_or("file"))
        }
    }
}
