//! Making real keys, and taking them from files.

use crate::problem::{At, Outcome, Problem};
use crate::reply::Reply;
use crate::request::{Command, Request};
use crate::worker::{Input, Output};
use rsakit::keyfile::{self, Format, Passphrase, WriteOptions};
use rsakit::keyring::{Job, Keyring, Selected, Source};
use rsakit::{ErrorKind, keygen, speed};
use std::io::Read;
use std::time::Duration;
use zeroize::Zeroizing;

pub fn generate(request: &Request, reply: &mut Reply) -> Outcome {
    let name = request
        .text("name")
        .map(|name| name.trim_end_matches(".pem"))
        .filter(|name| !name.is_empty() && !name.contains(['/', '\\']));
    let name = name
        .ok_or_else(|| {
            Problem::new(
                "this is not a valid name for a key pair",
                "type a name without slashes, such as alice",
            )
        })
        .at("name")?;
    if request.raw("passphrase") != request.raw("again") {
        return Err(Problem::new("the two passphrases differ", "type them again")).at("again");
    }
    let mut options = WriteOptions::new(Format::Pkcs8);
    options.passphrase = request.raw("passphrase").map(Passphrase::new);
    options.check_for_private().at("passphrase")?;
    let key = keygen::generate(request.count("bits")?.unwrap_or_default() as usize).at("bits")?;
    let private = format!("{name}.pem");
    let public = format!("{name}.pub.pem");
    Output::starting_with(&private, &keyfile::write_private(&key, &options).at("passphrase")?);
    Output::starting_with(
        &public,
        &keyfile::write_public(key.public_key(), &WriteOptions::new(Format::Spki))?,
    );

    let key = key.public_key();
    let state = if options.passphrase.is_some() { "protected" } else { "unprotected" };
    let command = request
        .command("keygen")
        .file(name)
        .options(&["bits"])
        .words(options.passphrase.map(|_| "--new-passphrase"));
    reply.part(
        command,
        format!(
            "{private}: {}-bit private key, {state}; keep it secret\n{public}: public key {}",
            key.bits(),
            key.fingerprint()
        ),
    );
    Ok(())
}

/// For the benchmark: operations per second, for one operation of `rsakit speed`.
pub fn speed(request: &Request, reply: &mut Reply) -> Outcome {
    let key = speed::key(request.count("bits")?.unwrap_or_default() as usize)?;
    let duration = Duration::from_secs(request.count("seconds")?.unwrap_or_default().into());
    let rate = speed::rate(request.text("operation").unwrap_or_default(), &key, duration)?;
    reply.data.insert("rate".into(), rate.into());
    Ok(())
}

/// The whole of a key or a signature, or enough of a longer file for the library to refuse it.
pub fn read_small(input: &mut Input, field: &str) -> Outcome<Zeroizing<Vec<u8>>> {
    let length = input.size.min(keyfile::MAX_SIZE as u64 + 1);
    let mut bytes = Zeroizing::new(vec![0; length as usize]);
    let unreadable =
        |cause| Problem::new(format!("cannot be read: {cause}"), "choose the file again");
    input.read_exact(&mut bytes).map_err(unreadable).about(field, &input.name)?;
    Ok(bytes)
}

/// The keys that the library's keyring took from the field `key`.
pub struct Keys {
    pub chosen: Vec<Selected>,
    files: Vec<String>,
}

impl Keys {
    /// Signing and verifying take one key, and the other jobs take all that are fit.
    pub fn take(
        inputs: Vec<Input>,
        job: Job,
        request: &Request,
        reply: &mut Reply,
    ) -> Outcome<Self> {
        let files: Vec<_> = inputs.iter().map(|input| input.name.clone()).collect();
        if inputs.is_empty() {
            return Ok(Self { chosen: Vec::new(), files });
        }
        let mut keyring = Keyring::new();
        for mut input in inputs {
            let bytes = read_small(&mut input, "key")?;
            keyring.add(Source::named(&input.name, &bytes));
        }
        keyring.choose(request.text("select"));
        keyring.unlock(job, |_| Outcome::Ok(request.raw("passphrase").map(Passphrase::new)))?;
        let selection = match job {
            Job::Sign | Job::Verify => {
                keyring.key_for(job).map(|selection| selection.map(|key| vec![key]))
            }
            _ => keyring.keys_for(job),
        };
        let chosen = reply.show_all(selection.map_err(|error| at_its_field(error, job))?);
        Ok(Self { chosen, files })
    }

    pub fn public(&self) -> Vec<rsakit::PublicKey> {
        self.chosen.iter().map(|key| key.public.clone()).collect()
    }

    pub fn private(&self) -> Vec<rsakit::PrivateKey> {
        self.chosen.iter().filter_map(|key| key.private.clone()).collect()
    }

    /// `command`, with the arguments that give it these keys.
    pub fn given_to<'a>(&self, command: Command<'a>) -> Command<'a> {
        self.files
            .iter()
            .fold(command, |command, name| command.word("-k").file(name))
            .options(&["select"])
    }
}

/// Chooses the field of the form beside which an error of the keyring is shown.
fn at_its_field(error: rsakit::Error, job: Job) -> Problem {
    let has_passphrase_field = matches!(job, Job::Sign | Job::Decrypt);
    let kind = error.kind();
    let mut problem = Problem::from(error);
    match kind {
        ErrorKind::PassphraseNeeded | ErrorKind::WrongPassphrase if has_passphrase_field => {
            problem.at("passphrase")
        }
        ErrorKind::PassphraseNeeded => {
            problem.diagnostic.advice = Some("choose the public key file instead".into());
            problem.at("key")
        }
        ErrorKind::AmbiguousKey | ErrorKind::NoSuchKey => problem.at("select"),
        _ => problem.at("key"),
    }
}
