//! The signatures that carry their message, which is printed: CMS, tokens and recoverable blocks.

use super::Verify;
use super::report::{Verdict, report, signer_json};
use super::signers::Signers;
use crate::commands::signed::SchemeName;
use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome, worst_of};
use crate::io::input::{is_dash, name_or_pasted};
use crate::io::output::Content;
use crate::io::report::print_json;
use crate::system::terminal;
use rsakit::keyring::Selected;
use rsakit::signature::{self, jws};
use rsakit::{PublicKey, cms};
use serde_json::json;
use std::path::Path;

impl Verify {
    /// Nothing is written before the signature has been verified.
    pub(super) fn verify_attached(
        &self,
        context: &Context,
        signers: &Signers,
        file: &Path,
    ) -> Outcome {
        let input = context.open_message(self.text.as_deref(), file)?;
        let destination = context.destination(&self.output, Content::Plaintext)?;
        let options = self.options()?;
        let outcome =
            context.with_progress(input.progress_label("verifying"), input.length, |bar| {
                cms::verify_attached(signers.trust(), bar.wrap_read(&input), &options)
            });
        context.warn_if_resized(&input)?;
        let outcome = outcome
            .map_err(|error| Failure::streaming(error, &input.name, ""))
            .and_then(|message| Ok((Verdict::of(context, signers, &message)?, message.content)));
        if !self.json {
            let (verdict, content) = outcome?;
            destination.write(&content)?;
            // With a root, anyone whom it certified may have signed, so even `--quiet` must say who did.
            let line = verdict.line(&input.name, true);
            if self.roots.is_empty() {
                context.note("good-signature", line)
            } else {
                terminal::say(terminal::NOTE, line)
            }
            return Ok(());
        }
        let exit_code = outcome.as_ref().err().map(|failure| context.print_failure(failure));
        // The report takes stdout, so the content is written only to a file.
        if let Ok((_, content)) = &outcome
            && !is_dash(&self.output)
        {
            destination.write(content)?;
        }
        print_json(&json!([report(
            context,
            &input.name,
            outcome.as_ref().map(|(verdict, _)| verdict.as_json())
        )]))?;
        worst_of(exit_code)
    }

    /// Prints the data inside the signature block at `path`.
    pub(super) fn recover(&self, context: &Context, key: &PublicKey, path: &Path) -> Outcome {
        let block = context.read_small_or_pasted(path, "signature")?;
        let name = name_or_pasted(path, "signature");
        let data = if self.scheme == Some(SchemeName::None) {
            context.caution(
                "no-padding",
                "with no padding nothing is checked: every block opens to some bytes, \
                         so anyone can make one",
            )?;
            signature::recover_unpadded(key, &block)
        } else {
            signature::recover(key, &block)
        };
        context.destination(&self.output, Content::Plaintext)?.write(&data.about(name)?)
    }

    pub(super) fn verify_token(
        &self,
        context: &Context,
        signers: &[Selected],
        path: &Path,
    ) -> Outcome {
        const SCOPE: &str = "no claim was checked, such as its expiry, audience or issuer";
        let keys: Vec<_> = signers.iter().map(jws::Key::from).collect();
        let name = name_or_pasted(path, "token");
        let outcome = jws::verify(&keys, &context.read_small_or_pasted(path, "token")?, self.any)
            .about(&name);
        if self.json {
            let exit_code = outcome.as_ref().err().map(|failure| context.print_failure(failure));
            let details = outcome.as_ref().map(|token| {
                let payload = String::from_utf8_lossy(&token.payload);
                json!({
                    "algorithm": token.algorithm,
                    "payload": payload,
                    "note": SCOPE,
                    "signer": signer_json(&signers[token.signer]),
                })
            });
            print_json(&json!([report(context, &name, details)]))?;
            return worst_of(exit_code);
        }
        let token = outcome?;
        let output = context.destination(&self.output, Content::Plaintext)?.open()?;
        let ending = if output.is_terminal() { "\n" } else { "" };
        output.filled(&[&token.payload[..], ending.as_bytes()].concat())?.commit()?;
        context.note(
            "good-signature",
            format!(
                "{name}: good signature by {}, {}; {SCOPE}",
                signers[token.signer].name(),
                token.algorithm
            ),
        );
        Ok(())
    }
}
