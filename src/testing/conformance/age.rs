//! The age authors' vectors, from C2SP's CCTV. Their stanzas are not RSA, so each gives its file key.

use super::vectors::{hex, vector_bytes};
use crate::stream::{armor, header::Header, payload::Cipher};
use crate::{ErrorKind, Hash, Result};
use std::collections::HashMap;
use std::io::BufRead;

/// The cases that do not depend on a key type of age's own. Other files in the folder are not read.
const CASE_NAMES: &str = include_str!("age-cases.txt");

fn open(file: &[u8], is_armored: bool, file_key: &[u8], plain: &mut Vec<u8>) -> Result<()> {
    let mut input: Box<dyn BufRead + Send> =
        if is_armored { Box::new(armor::strict_reader(file)) } else { Box::new(file) };
    let header = Header::read(&mut input)?;
    header.authenticate(file_key)?;
    Cipher::new(file_key, &header.nonce).open(&mut input, plain)
}

#[test]
#[ignore = "needs the public vectors"]
fn header_mac_payload_and_armor() {
    let mut count = 0;
    for name in CASE_NAMES.lines() {
        let content = vector_bytes(&format!("age/{name}"));
        let (head, file) =
            content.split_at(content.windows(2).position(|pair| pair == b"\n\n").unwrap() + 2);
        let fields: HashMap<_, _> = str::from_utf8(head)
            .unwrap()
            .lines()
            .filter_map(|line| line.split_once(": "))
            .collect();
        let file = match fields.get("compressed") {
            Some(_) => miniz_oxide::inflate::decompress_to_vec_zlib(file).unwrap(),
            None => file.to_vec(),
        };
        let mut plain = Vec::new();
        let outcome =
            open(&file, fields.contains_key("armored"), &hex(fields["file key"]), &mut plain);
        let verdict = match outcome.as_ref().map_err(|error| error.kind()) {
            Ok(()) => "success",
            Err(ErrorKind::DamagedHeader) => "header failure",
            Err(ErrorKind::HeaderMac) => "HMAC failure",
            Err(ErrorKind::DamagedPayload) => "payload failure",
            Err(ErrorKind::DamagedArmor) => "armor failure",
            Err(_) => "another failure",
        };
        assert_eq!(verdict, fields["expect"], "{name}: {outcome:?}");
        if let Some(digest) = fields.get("payload").filter(|_| verdict != "armor failure") {
            assert_eq!(Hash::Sha256.of(&[&plain]), hex(digest), "{name}");
        }
        count += 1;
    }
    assert_eq!(count, 86);
}
