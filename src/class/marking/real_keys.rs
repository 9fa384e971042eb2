//! Judging the files of one student in the lab with real keys. A file's role comes from its content.
//!
//! No comment repeats anything that was decrypted, or a student could use the marks to decrypt other files.

use super::findings::{File, Finding, Findings};
use super::slips::Mark;
use crate::class::set::course::Task;
use crate::cms::{self, Trust};
use crate::file_type::{FileType, Kind};
use crate::formats::item::{Content, Item};
use crate::jose::{jwe, jws};
use crate::key_encoding::Format;
use crate::keyring::{Keyring, Source};
use crate::signature::claim::{self, Claim};
use crate::signature::{self, VerifyOptions};
use crate::stream::blocks;
use crate::{Hash, PrivateKey, PublicKey, Result, message, stream, text};
use std::collections::HashMap;
use std::io::Cursor;
use std::slice::from_ref;

const PRIVATE_KEY: &str = "this is a private key, which must never leave your computer; make a new pair, and \
             hand in only its public key";

/// What is the same for the whole class.
pub struct Lab<'a> {
    /// The modulus of the key on the sheets.
    pub instructor_modulus: Option<num_bigint::BigUint>,
    pub instructor: Option<&'a PrivateKey>,
    /// Each challenge, and whose it is.
    pub challenges: HashMap<&'a str, &'a str>,
    pub tasks: Vec<Task>,
}

impl Lab<'_> {
    pub fn judge(&self, challenge: &str, files: &[File]) -> Findings {
        let mut findings = Findings::default();
        let (key_files, others): (Vec<_>, Vec<_>) =
            files.iter().partition(|file| FileType::of(&file.bytes, &[]).kind.holds_keys());
        self.judge_keys(&key_files, &others, &mut findings);
        let key = findings.key.clone();
        let sizes: Vec<_> = key
            .iter()
            .chain(self.instructor.map(PrivateKey::public_key))
            .map(PublicKey::size)
            .collect();
        let mut unexplained = Vec::new();
        for file in others {
            let file_type = FileType::of(&file.bytes, &sizes);
            if text::blocks(&text::repair(&file.bytes)).len() > 1 {
                findings
                    .problems
                    .push(format!("{} has several things in it, and only one was read", file.name));
            }
            let is_signed = || signature::peek(key.as_slice(), &file.bytes).is_some();
            match file_type.kind {
                Kind::Age | Kind::CmsEnvelope | Kind::Jwe => findings
                    .add(Task::EncryptFile, self.judge_envelope(challenge, file, file_type.kind)),
                Kind::SshSignature | Kind::CmsSignature | Kind::Jws => findings
                    .add(Task::SignFile, self.judge_signature(challenge, key.as_ref(), file)),
                Kind::Block | Kind::Unknown => match self.decrypt_block(&file.bytes) {
                    Some(plaintext) => findings.add(
                        Task::EncryptFile,
                        self.judge_text(challenge, file, &plaintext, "encrypted"),
                    ),
                    None if is_signed() => findings
                        .add(Task::SignFile, self.judge_signature(challenge, key.as_ref(), file)),
                    None if file_type.kind == Kind::Block
                        || looks_like_damaged_block(&file.bytes, &sizes) =>
                    {
                        unexplained.push(file)
                    }
                    None if looks_damaged(&file.bytes) => {
                        findings.problems.push(format!("{} is damaged", file.name))
                    }
                    None if text::decode(&file.bytes).contains(challenge) => {}
                    None => findings
                        .unrecognised
                        .push(format!("{} is not a key, a ciphertext or a signature", file.name)),
                },
                _ => findings.problems.push(format!(
                    "{} is {}, which rsakit does not open",
                    file.name, file_type.what
                )),
            }
        }
        self.judge_unexplained(challenge, &unexplained, &mut findings);
        // If nothing else was handed in, the work may have been pasted into such a file.
        if findings.by_task.is_empty() {
            findings.problems.append(&mut findings.unrecognised);
        }
        if let Some(file) = files.iter().find(|file| shows_private_key(&file.bytes)) {
            findings.by_task.insert(Task::Keygen, file.finding(Mark::Wrong, PRIVATE_KEY));
        }
        findings
    }

    fn judge_keys(&self, key_files: &[&File], others: &[&File], findings: &mut Findings) {
        let mut keys = Vec::<(PublicKey, &File)>::new();
        let mut private = None;
        for file in key_files {
            let mut keyring = Keyring::new();
            keyring.add(Source::named(&file.name, &file.bytes));
            for item in keyring.items() {
                if item.is_private() || item.is_locked() {
                    private = Some(private_key_finding(file, item));
                }
                match (item.numbers().map(|numbers| numbers.public_half()), &item.content) {
                    _ if !item.status.is_in_force() => {}
                    (Some(Ok(key)), _) if Some(key.n()) == self.instructor_modulus => {
                        findings.add(
                            Task::Keygen,
                            file.finding(
                                Mark::Missing,
                                "this is the instructor's key; hand in your own",
                            ),
                        );
                    }
                    (Some(Ok(key)), _) if keys.iter().all(|(known, _)| *known != key) => {
                        keys.push((key, file))
                    }
                    (Some(Err(error)), _) => {
                        findings.add(Task::Keygen, file.finding(Mark::Wrong, error.to_string()))
                    }
                    (_, Content::Other(error)) => {
                        findings.add(Task::Keygen, file.finding(Mark::Wrong, error.to_string()))
                    }
                    (_, Content::Damaged(error)) => {
                        findings.add(Task::Keygen, file.finding(Mark::Review, error.to_string()))
                    }
                    _ => {}
                }
            }
        }
        // Of several keys, the one that made the signature is meant.
        let has_signed = |key: &PublicKey| {
            others.iter().any(|file| {
                signature::peek(from_ref(key), &file.bytes).is_some_and(|held| held.key.is_some())
            })
        };
        if keys.len() > 1 && keys.len() <= 8 && keys.iter().any(|(key, _)| has_signed(key)) {
            keys.retain(|(key, _)| has_signed(key));
        }
        match &keys[..] {
            [] => {}
            [(key, file)] => {
                findings.key = Some(key.clone());
                findings.add(Task::Keygen, file.finding(Mark::Right, ""));
            }
            [(_, file), ..] => findings.add(
                Task::Keygen,
                file.finding(Mark::Review, format!("{} different keys were handed in", keys.len())),
            ),
        }
        findings.by_task.extend(private.map(|finding| (Task::Keygen, finding)));
    }

    fn judge_envelope(&self, challenge: &str, file: &File, kind: Kind) -> Finding {
        let keys = self.instructor.map_or(&[][..], from_ref);
        let mut plaintext = Vec::new();
        let opened = match kind {
            Kind::CmsEnvelope => cms::decrypt_with(
                keys,
                &[],
                &file.bytes[..],
                &cms::DecryptOptions { insecure: true },
            )
            .map(|opened| opened.content),
            Kind::Jwe => jwe::decrypt(keys, &file.bytes),
            _ => stream::decrypt(keys, &file.bytes[..], &mut plaintext).map(|()| plaintext),
        };
        match opened {
            Ok(plaintext) => self.judge_text(challenge, file, &plaintext, "encrypted"),
            Err(error) if error.kind() == crate::ErrorKind::Unsupported => {
                file.finding(Mark::Review, error.to_string())
            }
            Err(error) => {
                file.finding(Mark::Wrong, format!("the instructor's key does not open it: {error}"))
            }
        }
    }

    /// The message in a plain block, if the instructor's key finds one.
    fn decrypt_block(&self, file: &[u8]) -> Option<Vec<u8>> {
        let key = self.instructor.filter(|_| file.len() <= 16 << 10)?;
        let decrypt = |scheme, (hash, mgf1_hash): (Hash, Option<Hash>)| {
            let try_usual_hashes = mgf1_hash.is_none();
            let mut plaintext = Vec::new();
            let options = blocks::Options {
                scheme,
                hash,
                mgf1_hash,
                try_usual_hashes,
                insecure: true,
                ..Default::default()
            };
            blocks::decrypt(key, file, &mut plaintext, &options)
                .ok()
                .filter(|summary| summary.blocks > 0)
                .map(|_| plaintext)
        };
        // A random block has good v1.5 padding about once in 65,536 tries, so only text is believed.
        let is_text = |plaintext: &Vec<u8>| {
            plaintext.len() >= 16
                && !text::plain_characters(&text::decode(plaintext))
                    .contains(|c: char| !c.is_ascii_graphic() && !c.is_ascii_whitespace())
        };
        let with_oaep = |hashes| decrypt(blocks::Scheme::Oaep, hashes);
        // The first also tries the defaults of other tools.
        let usual = (Hash::Sha256, None);
        let mut rare = [Hash::Sha512, Hash::Sha384, Hash::Sha224]
            .into_iter()
            .flat_map(|hash| [(hash, Some(hash)), (hash, Some(Hash::Sha1))]);
        with_oaep(usual)
            .or_else(|| decrypt(blocks::Scheme::Pkcs1, usual).filter(is_text))
            .or_else(|| rare.find_map(with_oaep))
    }

    /// `verb` says what the student did to the text.
    fn judge_text(&self, challenge: &str, file: &File, plaintext: &[u8], verb: &str) -> Finding {
        let text = text::plain_characters(&text::decode(plaintext));
        if is_exactly(challenge, plaintext) {
            file.finding(Mark::Right, "")
        } else if text.trim() == challenge {
            file.finding(
                Mark::Right,
                "the text is right, although its line ends or its encoding were changed",
            )
        } else if let Some(owner) = self.challenges.get(text.trim()) {
            file.finding(Mark::Wrong, "").copied("this is the challenge of another student", owner)
        } else if text.contains(challenge) {
            file.finding(
                Mark::Review,
                format!("the {verb} text has the challenge in it, but other text too"),
            )
        } else {
            file.finding(Mark::Wrong, format!("the {verb} text is not your challenge"))
        }
    }

    fn judge_signature(&self, challenge: &str, key: Option<&PublicKey>, file: &File) -> Finding {
        let Some(key) = key else {
            return file.finding(
                Mark::Review,
                "there is no single public key to check this signature with",
            );
        };
        if let Some(carried) = carried_message(key, &file.bytes) {
            return match carried {
                Ok(message) => self.judge_text(challenge, file, &message, "signed"),
                Err(error) => file.finding(Mark::Wrong, error.to_string()),
            };
        }
        // The sheet cannot show the last line end, so the challenge counts with and without it.
        // OpenSSL changes it to CRLF by itself for CMS.
        let is_cms = FileType::of_start(&file.bytes).kind == Kind::CmsSignature;
        let verifies_with = |end: &str| verify(key, &format!("{challenge}{end}"), &file.bytes);
        let error = match verifies_with("\n") {
            Err(error)
                if verifies_with("").is_err() && (!is_cms || verifies_with("\r\n").is_err()) =>
            {
                error
            }
            _ => return file.finding(Mark::Right, ""),
        };
        match self.whose_challenge(key, &file.bytes).filter(|&(text, _)| text != challenge) {
            Some((_, owner)) => file
                .finding(Mark::Wrong, "")
                .copied("this signs the challenge of another student", owner),
            None => file.finding(
                Mark::Wrong,
                format!("checked with your public key against your challenge: {error}"),
            ),
        }
    }

    /// The challenge that `key` signed in `file`, and its owner.
    fn whose_challenge(&self, key: &PublicKey, file: &[u8]) -> Option<(&str, &str)> {
        // A plain signature is opened only once, since there may be thousands of challenges.
        let plain = signature::decode::decode(file, key.size()).ok();
        let claims = plain
            .as_ref()
            .and_then(|(signature, _)| claim::open(key, signature))
            .map(|block| Claim::all(key, &block));
        let signs = |text: &str| match (&plain, &claims) {
            (None, _) => verify(key, text, file).is_ok(),
            (_, claims) => claims
                .iter()
                .flatten()
                .filter(|claim| claim.is_usual())
                .any(|claim| claim.signs(&claim.hash().of(&[text.as_bytes()]))),
        };
        self.challenges
            .iter()
            .map(|(&text, &owner)| (text, owner))
            .find(|(text, _)| signs(&format!("{text}\n")) || signs(text))
    }

    /// These blocks are neither encrypted to the instructor nor signed by the student.
    /// They stand for the tasks that have no file.
    fn judge_unexplained(&self, challenge: &str, files: &[&File], findings: &mut Findings) {
        let is_open =
            |task: &Task| self.tasks.contains(task) && !findings.by_task.contains_key(task);
        let open: Vec<_> =
            [Task::EncryptFile, Task::SignFile].into_iter().filter(is_open).collect();
        let Some(file) = files.first() else { return };
        for &task in &open {
            let finding = match task {
                _ if files.len() < open.len() => file.finding(
                    Mark::Review,
                    "this is neither encrypted to the instructor's key nor signed with \
                             yours, and it is not clear which was meant",
                ),
                Task::SignFile if files.len() > 1 && findings.key.is_some() => file.finding(
                    Mark::Wrong,
                    "none of your files is a signature by the key that you \
 handed in; it may be the wrong key",
                ),
                Task::SignFile => self.judge_signature(challenge, findings.key.as_ref(), file),
                _ => file.finding(
                    Mark::Wrong,
                    "the instructor's key does not open it: it is encrypted to the \
                             wrong key, or is damaged",
                ),
            };
            // It is not known which of the files was meant for which task.
            let file_name =
                files.iter().map(|file| file.name.as_str()).collect::<Vec<_>>().join(" or ");
            findings.add(task, Finding { file_name, ..finding });
        }
    }
}

fn private_key_finding(file: &File, item: &Item) -> Finding {
    if item.is_locked() && item.format == Some(Format::Pkcs12) {
        return file
            .finding(Mark::Review, "this file has a passphrase, and probably holds a private key");
    }
    file.finding(Mark::Wrong, PRIVATE_KEY)
}

fn is_exactly(challenge: &str, message: &[u8]) -> bool {
    message.strip_suffix(b"\n").unwrap_or(message) == challenge.as_bytes()
}

/// Whether the text has a private key that cannot be read as one, because it is cut off or printed as numbers.
fn shows_private_key(file: &[u8]) -> bool {
    let text = text::decode(file);
    text.contains("PRIVATE KEY-----") || text.contains("privateExponent:")
}

/// Binary data of about a block's size is most likely one that was cut off, or saved as text.
fn looks_like_damaged_block(file: &[u8], sizes: &[usize]) -> bool {
    sizes.iter().any(|size| (size / 4..=2 * size + 8).contains(&file.len()))
        && !text::looks_like_text(file)
}

/// Whether a file of an unknown kind is empty, or has what is left of a key, a signature or a ciphertext.
fn looks_damaged(file: &[u8]) -> bool {
    let text = text::decode(file);
    let is_base64 = |word: &str| {
        word.len() >= 60 && word.chars().all(|c| c.is_ascii_alphanumeric() || "+/=".contains(c))
    };
    file.is_empty()
        || text.contains("age-encryption")
        || text.contains("-----BEGIN")
        || text.split_whitespace().any(is_base64)
}

/// The verified message, if the signature is of a kind that carries one.
fn carried_message(key: &PublicKey, file: &[u8]) -> Option<Result<Vec<u8>>> {
    // The size of the key is marked in a task of its own.
    let any_size = VerifyOptions { insecure: true, ..Default::default() };
    let signature_only = jws::Options { claims: None, any_key: false, insecure: true };
    match FileType::of(file, &[key.size()]).kind {
        Kind::Jws => Some(
            jws::verify(&[key.clone().into()], file, &signature_only).map(|token| token.payload),
        ),
        Kind::CmsSignature if cms::is_detached(file) != Some(true) => Some(
            cms::verify_attached(Trust::Keys(from_ref(key)), file, &any_size)
                .map(|verified| verified.content),
        ),
        _ => signature::recover_with(key, file, &any_size)
            .ok()
            .filter(|data| text::looks_like_text(data) && str::from_utf8(data).is_ok())
            .map(Ok),
    }
}

/// The sheet names no SSH namespace, so any will do.
fn verify(key: &PublicKey, message: &str, file: &[u8]) -> Result<()> {
    let namespace = signature::peek(&[], file).and_then(|held| held.namespace);
    let options = VerifyOptions { namespace, insecure: true, ..Default::default() };
    message::verify(Trust::Keys(from_ref(key)), Cursor::new(message), file, &options).map(drop)
}
