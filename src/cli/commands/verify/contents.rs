//! The signatures that carry their message, which is printed: CMS, tokens and recoverable blocks.

use super::Verify;
use super::report::{Verdict, report, signer_json};
use super::signers::Signers;
use crate::commands::signed::SchemeName;
use crate::commands::transfer::WRITE_TO_A_FILE;
use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome, worst_of};
use crate::io::input::{is_dash, name_or_pasted};
use crate::io::output::{Content, Destination, is_on_terminal};
use crate::io::report::print_json;
use rsakit::ErrorKind;
use rsakit::internal::cms::{self, Held};
use rsakit::internal::keyring::Selected;
use rsakit::internal::message::{self, jws};
use serde_json::json;
use std::io::{self, Read};
use std::path::Path;

impl Verify {
    /// Nothing is released before the signature has been verified.
    pub(super) fn verify_attached(
        &self,
        context: &Context,
        signers: &Signers,
        file: &Path,
    ) -> Outcome {
        let input = context.open_message(self.text.as_deref(), file)?;
        let destination = context.destination(&self.output, Content::Plaintext)?;
        let options = self.options(context)?;
        let mut output = destination.open()?;
        let (output_name, is_terminal) = (output.name.clone(), output.is_terminal());
        let failure = |error: rsakit::Error| {
            let is_refused_by_terminal = error.kind() == ErrorKind::Write && is_terminal;
            let failure = Failure::streaming(error, &input.name, &output_name);
            if is_refused_by_terminal { failure.with_hint(WRITE_TO_A_FILE) } else { failure }
        };
        let verify = |message: &mut dyn Read, held: &mut Held| {
            cms::verify_attached_into(signers.trust(), message, held, &options)
        };

        let mut nowhere = io::sink();
        // The report takes stdout, so the content is then written only to a file.
        let mut held = if self.json && is_dash(&self.output) {
            Held::in_draft(&mut nowhere)
        } else if output.is_private_draft() {
            Held::in_draft(&mut output)
        } else {
            Held::new(&mut &input, &mut output)
        };
        let label = input.progress_label("verifying");
        let outcome = context
            .with_progress(label, input.length, |bar| verify(&mut bar.wrap_read(&input), &mut held))
            .map_err(failure)
            .and_then(|message| Verdict::of(context, signers, &message));
        if outcome.is_ok() {
            held.release(&mut &input, |input, held| verify(input, held)).map_err(failure)?;
            output.commit()?;
        }
        if !self.json {
            context.note("good-signature", outcome?.line(&input.name, true));
            return Ok(());
        }
        let exit_code = outcome.as_ref().err().map(|failure| context.print_failure(failure));
        print_json(&json!([report(
            context,
            &input.name,
            outcome.as_ref().map(|verdict| verdict.as_json())
        )]))?;
        worst_of(exit_code)
    }

    /// Prints the data inside the signature block at `path`.
    pub(super) fn recover(&self, context: &Context, signer: &Selected, path: &Path) -> Outcome {
        signer.check_recoverable(context.insecure())?;
        let block = context.read_small_or_pasted(path, "signature")?;
        let name = name_or_pasted(path, "signature");
        let is_padded = self.scheme != Some(SchemeName::None);
        if !is_padded {
            context.warn(
                "no-padding",
                "with no padding nothing is checked: every block opens to some bytes, so anyone \
                 can make one",
            )?;
        }
        let data = message::recover(&signer.public, &block, is_padded, &self.options(context)?);
        self.write(context.destination(&self.output, Content::Plaintext)?, &data.about(name)?)
    }

    pub(super) fn verify_token(
        &self,
        context: &Context,
        signers: &[Selected],
        path: &Path,
    ) -> Outcome {
        let options = self.token_options(context);
        let keys: Vec<_> = signers.iter().map(jws::Key::of).collect();
        let name = name_or_pasted(path, "token");
        let token = context.read_small_or_pasted(path, "token")?;
        let destination = context.destination(&self.output, Content::Plaintext)?;
        let outcome = jws::verify(&keys, &token, &options).about(&name);
        if self.json {
            let exit_code = outcome.as_ref().err().map(|failure| context.print_failure(failure));
            if let Ok(token) = &outcome
                && !is_dash(&self.output)
            {
                destination.write(&token.payload)?;
            }
            let details = outcome.as_ref().map(|token| {
                let payload = String::from_utf8_lossy(&token.payload);
                json!({
                    "algorithm": token.algorithm,
                    "payload": payload,
                    "note": options.scope(),
                    "signer": signer_json(&signers[token.signer]),
                })
            });
            print_json(&json!([report(context, &name, details)]))?;
            return worst_of(exit_code);
        }
        let token = outcome?;
        let ending = if is_on_terminal(&self.output) { "\n" } else { "" };
        self.write(destination, &[&token.payload[..], ending.as_bytes()].concat())?;
        let verdict = token.verdict(&signers[token.signer], &options);
        context.note("good-signature", format!("{name}: {verdict}"));
        Ok(())
    }

    fn token_options(&self, context: &Context) -> jws::Options {
        let mut expected = jws::Expected::default();
        expected.at = self.at;
        expected.audience = self.audience.clone();
        expected.issuer = self.issuer.clone();
        let mut options = jws::Options::default();
        options.claims = (!self.signature_only).then_some(expected);
        options.any_key = self.any;
        options.insecure = context.insecure();
        options
    }

    /// Writes what a signature carried. A terminal refuses it if it is binary.
    fn write(&self, destination: Destination, content: &[u8]) -> Outcome {
        destination.write(content).map_err(|failure| match is_on_terminal(&self.output) {
            true => failure.with_hint(WRITE_TO_A_FILE),
            false => failure,
        })
    }
}
