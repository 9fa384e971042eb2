//! Handing the form's keys and certificates to the library's keyring, which decides what is used.

use super::input::read_small;
use crate::problem::{At, Outcome, Problem};
use crate::reply::Reply;
use crate::request::Request;
use crate::worker::Input;
use rsakit::internal::cert::{Certificate, Crl};
use rsakit::internal::keyfile::Passphrase;
use rsakit::internal::keyring::{Job, Keyring, Selected, Source};
use rsakit::{ErrorKind, PublicKey};

/// The files in the field `key`, unlocked for `job`.
pub fn keyring(job: Job, request: &Request) -> Outcome<Keyring> {
    let mut keyring = Keyring::new();
    for mut input in request.needed_files("key")? {
        let bytes = read_small(&mut input, "key", "key")?;
        keyring.add(Source::named(&input.name, &bytes));
    }
    keyring.choose(request.text("select"));
    keyring.set_namespace(request.text("namespace"));
    keyring.set_time(request.parsed("at")?);
    keyring.allow_insecure(request.is_set("insecure"));
    keyring.skip_unusable(request.is_set("skip-unusable"));
    unlock(&mut keyring, job, request)?;
    Ok(keyring)
}

/// Tries each of the form's passphrases on each key that is still locked.
pub fn unlock(keyring: &mut Keyring, job: Job, request: &Request) -> Outcome {
    let mut passphrases = request.repeated("passphrase");
    passphrases
        .try_for_each(|passphrase| keyring.unlock(job, |_| Ok(Some(Passphrase::new(passphrase)))))
}

pub fn one_in(
    keyring: &Keyring,
    job: Job,
    request: &Request,
    reply: &mut Reply,
) -> Outcome<Selected> {
    let selection = keyring.key_for(job).map_err(|error| at_its_field(error, "key", request))?;
    Ok(reply.show_all(selection))
}

/// The one key for a job.
pub fn one(job: Job, request: &Request, reply: &mut Reply) -> Outcome<Selected> {
    one_in(&keyring(job, request)?, job, request, reply)
}

/// Every key that is fit for a job.
pub fn all(job: Job, request: &Request, reply: &mut Reply) -> Outcome<Vec<Selected>> {
    let selection = keyring(job, request)?.keys_for(job);
    Ok(reply.show_all(selection.map_err(|error| at_its_field(error, "key", request))?))
}

/// As [`all`], for a job that also works without keys.
pub fn if_given(job: Job, request: &Request, reply: &mut Reply) -> Outcome<Vec<Selected>> {
    if request.has_files("key") { all(job, request, reply) } else { Ok(Vec::new()) }
}

pub fn public_halves(keys: &[Selected]) -> Vec<PublicKey> {
    keys.iter().map(|key| key.public.clone()).collect()
}

/// Reads a file of certificates or requests from `field`, and takes what `part` gives from it.
pub fn from_certificate_file<T>(
    mut input: Input,
    field: &str,
    request: &Request,
    part: impl FnOnce(&Keyring) -> rsakit::Result<T>,
) -> Outcome<T> {
    let bytes = read_small(&mut input, field, "certificate")?;
    let mut file = Keyring::of_certificate_file(&input.name, &bytes).at(field)?;
    unlock(&mut file, Job::All, request)?;
    part(&file).map_err(|error| at_its_field(error, field, request))
}

/// Every certificate in `field`. Each file must have one.
pub fn certificates(field: &str, request: &Request) -> Outcome<Vec<Certificate>> {
    from_each_file(field, request, Keyring::certificates)
}

/// Every revocation list in `field`. Each file must have one.
pub fn crls(field: &str, request: &Request) -> Outcome<Vec<Crl>> {
    from_each_file(field, request, Keyring::required_crls)
}

fn from_each_file<T>(
    field: &str,
    request: &Request,
    part: fn(&Keyring) -> rsakit::Result<Vec<T>>,
) -> Outcome<Vec<T>> {
    let mut all = Vec::new();
    for input in request.files(field) {
        all.extend(from_certificate_file(input, field, request, part)?);
    }
    Ok(all)
}

/// As [`certificates`], with a warning in place of each entry that cannot be read. Any revocation lists
/// among them are added to `crls`.
pub fn bundles(
    field: &str,
    crls: &mut Vec<Crl>,
    request: &Request,
    reply: &mut Reply,
) -> Outcome<Vec<Certificate>> {
    let mut all = Vec::new();
    for input in request.files(field) {
        let found = from_certificate_file(input, field, request, Keyring::certificates_and_crls)?;
        let (certificates, lists) = reply.show_all(found);
        all.extend(certificates);
        crls.extend(lists);
    }
    Ok(all)
}

/// An error of the keyring belongs to `field`, unless another field is the way out.
pub fn at_its_field(error: rsakit::Error, field: &str, request: &Request) -> Problem {
    let way_out = match error.kind() {
        ErrorKind::PassphraseNeeded | ErrorKind::WrongPassphrase => "passphrase",
        ErrorKind::AmbiguousKey | ErrorKind::NoSuchKey => "select",
        _ => field,
    };
    Problem::from(error).at(if request.control(way_out).is_some() { way_out } else { field })
}
