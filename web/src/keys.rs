//! Making real keys, and taking them from files.

use crate::reply::{At, Outcome, Problem, Reply};
use crate::request::{Command, Request};
use crate::worker::{Input, Output};
use rsakit::keyfile::{self, Format, Job, KeyFile, Passphrase, Selected, WriteOptions};
use rsakit::{ErrorKind, keygen, speed};
use std::io::Read;
use std::time::Duration;
use zeroize::Zeroizing;

pub fn generate(request: &Request, reply: &mut Reply) -> Outcome {
    let name = request
        .text("name")
        .map(|it| it.trim_end_matches(".pem"))
        .filter(|it| !it.is_empty() && !it.contains(['/', '\\']));
    let name = name
        .ok_or_else(|| Problem::new("this is no name for a key pair", "give one such as alice"))
        .at("name")?;
    if request.raw("passphrase") != request.raw("again") {
        return Err(Problem::new("the two passphrases differ", "type them again")).at("again");
    }
    let mut form = WriteOptions::new(Format::Pkcs8);
    form.passphrase = request.raw("passphrase").map(Passphrase::new);
    form.check_for_private().at("passphrase")?;
    let key = keygen::generate(request.count("bits")?.unwrap_or_default() as usize).at("bits")?;
    let (private, public) = (format!("{name}.pem"), format!("{name}.pub.pem"));
    Output::starting_with(&private, &keyfile::write_private(&key, &form).at("passphrase")?);
    Output::starting_with(
        &public,
        &keyfile::write_public(key.public_key(), &WriteOptions::new(Format::Spki))?,
    );

    let (key, state) =
        (key.public_key(), if form.passphrase.is_some() { "protected" } else { "unprotected" });
    let command = request
        .command("keygen")
        .file(name)
        .options(&["bits"])
        .words(form.passphrase.map(|_| "--new-passphrase"));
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

/// For the benchmark: how often a second an operation of `rsakit speed` runs.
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

/// The keys in the field `key`, each with its name, and the part of the command that gives them.
pub struct Keys {
    pub found: Vec<(String, Selected)>,
    files: Vec<String>,
}

impl Keys {
    /// Signing and verifying take one key, and the other jobs all that are fit.
    pub fn take(
        inputs: Vec<Input>,
        job: Job,
        request: &Request,
        reply: &mut Reply,
    ) -> Outcome<Self> {
        let (mut found, mut files) = (Vec::new(), Vec::new());
        if inputs.len() > 1 && request.is_set("select") {
            return Err(Problem::new(
                "this picks one key of one file, and several files were given",
                "give only the file that you mean",
            ))
            .at("select");
        }
        for mut input in inputs {
            let (bytes, name) = (read_small(&mut input, "key")?, input.name);
            let mut file = KeyFile::parse(&bytes).about("key", &name)?;
            file.choose(request.text("select"));
            let unlocked = request
                .raw("passphrase")
                .filter(|_| file.is_locked())
                .map(|it| file.unlock(&Passphrase::new(it)));
            let selection = match job {
                Job::Sign | Job::Verify => file.key_for(job).map(|it| it.map(|key| vec![key])),
                _ => file.keys_for(job),
            };
            let selection = match (selection.as_ref().map_err(|it| it.kind()), unlocked) {
                (Err(ErrorKind::PassphraseNeeded), Some(Err(error))) => {
                    Err(error).about("passphrase", &name)
                }
                (Err(ErrorKind::PassphraseNeeded), _)
                    if matches!(job, Job::Sign | Job::Decrypt) =>
                {
                    Err(Problem::new("the key is protected", "type its passphrase"))
                        .about("passphrase", &name)
                }
                (Err(ErrorKind::PassphraseNeeded), _) => {
                    Err(Problem::new("the key is protected", "give its public half"))
                        .about("key", &name)
                }
                (Err(ErrorKind::AmbiguousKey | ErrorKind::NoSuchKey), _) => {
                    selection.about("select", &name)
                }
                _ => selection.about("key", &name),
            }?;
            let argument = request.command("").shell.quote_file(&name);
            selection.cautions.iter().for_each(|it| reply.say("caution", format!("{name}: {it}")));
            selection.warnings.iter().for_each(|it| {
                reply.say("warning", format!("{name}: {}", it.replace("FILE", &argument)))
            });
            selection.notes.iter().for_each(|it| reply.say("note", format!("{name}: {it}")));
            for key in selection.chosen {
                match key.public.require_safe_size(false) {
                    refusal if matches!(job, Job::Encrypt | Job::Sign) => {
                        refusal.about("key", &name)?
                    }
                    Err(why) => reply.say("warning", format!("{name}: {why}")),
                    Ok(()) => {}
                }
                found.push((key.name_in(&name), key));
            }
            files.push(name);
        }
        Ok(Self { found, files })
    }

    pub fn public(&self) -> Vec<rsakit::PublicKey> {
        self.found.iter().map(|(_, key)| key.public.clone()).collect()
    }

    pub fn private(&self) -> Vec<rsakit::PrivateKey> {
        self.found.iter().filter_map(|(_, key)| key.private.clone()).collect()
    }

    pub fn given_to<'a>(&self, command: Command<'a>) -> Command<'a> {
        self.files
            .iter()
            .fold(command, |command, name| command.word("-k").file(name))
            .options(&["select"])
    }
}
