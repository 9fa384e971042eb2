//! Keys as other tools write them, built from the specifications and the public API alone.

#![allow(dead_code, reason = "three test programs share this file, and each uses a part")]

use aes::cipher::{
    BlockModeEncrypt, KeyInit, KeyIvInit, block_padding::NoPadding, block_padding::Pkcs7,
};
use der::asn1::ObjectIdentifier;
use der::{Encode, Length};
use hmac::{Hmac, Mac};
use rsakit::keyfile::{self, Format, WriteOptions};
use rsakit::math::BigUint;
use rsakit::{Encoding, PrivateKey, PublicKey};
use sha2::Digest;

pub const ED25519: &str = "ssh-ed25519 \
                           AAAAC3NzaC1lZDI1NTE5AAAAIHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4 \
                           ed@example.test\n";
pub const X25519: &str = "age1qyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqszqgpqyqs3290gq\n";
pub const EC_JWK: &str = "{\"kty\": \"EC\", \"crv\": \"P-256\", \"x\": \"AQ\", \"y\": \"Ag\"}\n";

fn line(encoding: Encoding, bytes: &[u8]) -> String {
    String::from_utf8(encoding.encode(bytes)).unwrap().trim_end().into()
}

pub fn base64(bytes: &[u8]) -> String {
    line(Encoding::Base64, bytes)
}

pub fn hex(bytes: &[u8]) -> String {
    line(Encoding::Hex, bytes)
}

pub fn base64url(bytes: &[u8]) -> String {
    base64(bytes).replace('+', "-").replace('/', "_").replace('=', "")
}

pub fn wrapped(text: &str, width: usize) -> String {
    text.as_bytes()
        .chunks(width)
        .map(|line| format!("{}\n", str::from_utf8(line).unwrap()))
        .collect()
}

pub fn pem(label: &str, der: &[u8]) -> String {
    format!("-----BEGIN {label}-----\n{}-----END {label}-----\n", wrapped(&base64(der), 64))
}

pub fn tlv(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [&[tag][..], &Length::try_from(content.len()).unwrap().to_der().unwrap(), &content].concat()
}

pub fn sequence(parts: &[&[u8]]) -> Vec<u8> {
    tlv(0x30, parts)
}

pub fn octets(bytes: &[u8]) -> Vec<u8> {
    tlv(4, &[bytes])
}

pub fn integer(x: u64) -> Vec<u8> {
    x.to_der().unwrap()
}

/// A sequence of an OID and what goes with it.
pub fn named(oid: &str, rest: &[u8]) -> Vec<u8> {
    sequence(&[&ObjectIdentifier::new_unwrap(oid).to_der().unwrap(), rest])
}

pub fn public_bytes(key: &PublicKey, format: Format, der: bool) -> Vec<u8> {
    let mut options = WriteOptions::new(format);
    options.der = der;
    keyfile::write_public(key, &options).unwrap()
}

pub fn public(key: &PublicKey, format: Format) -> String {
    String::from_utf8(public_bytes(key, format, false)).unwrap()
}

pub fn private_bytes(key: &PrivateKey, format: Format, der: bool) -> Vec<u8> {
    let mut options = WriteOptions::new(format);
    options.der = der;
    keyfile::write_private(key, &options).unwrap().to_vec()
}

pub fn private(key: &PrivateKey, format: Format) -> String {
    String::from_utf8(private_bytes(key, format, false)).unwrap()
}

fn private_line(key: &PrivateKey) -> String {
    let mut options = WriteOptions::new(Format::Pkcs8);
    options.one_line = true;
    String::from_utf8(keyfile::write_private(key, &options).unwrap().to_vec()).unwrap()
}

/// n, e, d, p, q, dp, dq and qinv.
pub fn numbers(key: &PrivateKey) -> [BigUint; 8] {
    let public = key.public_key();
    let secrets = key.secrets_vartime();
    [public.n(), public.e(), secrets.d, secrets.p, secrets.q, secrets.dp, secrets.dq, secrets.qinv]
}

pub fn ssh(key: &PublicKey, comment: &str) -> String {
    format!("{} {comment}\n", public(key, Format::OpenSsh).trim_end())
}

/// On one line, with further members such as `"use": "sig", `.
pub fn jwk(key: &PublicKey, members: &str) -> String {
    let [n, e] = [key.n(), key.e()].map(|x| base64url(&x.to_bytes_be()));
    format!("{{{members}\"kty\": \"RSA\", \"n\": \"{n}\", \"e\": \"{e}\"}}\n")
}

pub fn xml(key: &PrivateKey, is_private: bool) -> String {
    let names = ["Modulus", "Exponent", "D", "P", "Q", "DP", "DQ", "InverseQ"];
    let fields = names.iter().zip(numbers(key)).take(if is_private { 8 } else { 2 });
    let fields: String = fields
        .map(|(name, x)| format!("<{name}>{}</{name}>\n", base64(&x.to_bytes_be())))
        .collect();
    format!("<RSAKeyValue>\n{fields}</RSAKeyValue>\n")
}

pub fn string(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_be_bytes(), bytes].concat()
}

fn mpint(x: &BigUint) -> Vec<u8> {
    string(&[&vec![0; x.bits().is_multiple_of(8).into()][..], &x.to_bytes_be()].concat())
}

fn blob(key: &PublicKey) -> Vec<u8> {
    [string(b"ssh-rsa"), mpint(&key.e()), mpint(&key.n())].concat()
}

pub fn rfc4716(key: &PublicKey, comment: &str) -> String {
    let body = wrapped(&base64(&blob(key)), 70);
    format!(
        "---- BEGIN SSH2 PUBLIC KEY ----\nComment: \"{comment}\"\n{body}---- END SSH2 PUBLIC \
         KEY ----\n"
    )
}

fn aes_cbc(key: &[u8], iv: &[u8]) -> cbc::Encryptor<aes::Aes256> {
    cbc::Encryptor::new_from_slices(key, iv).unwrap()
}

/// Version 3, with the cheapest Argon2 if there is a passphrase.
pub fn putty(key: &PrivateKey, comment: &str, passphrase: Option<&str>) -> String {
    let [_, _, d, p, q, _, _, qinv] = numbers(key).map(|x| mpint(&x));
    let (public, mut private, mut keys) =
        (blob(key.public_key()), [d, p, q, qinv].concat(), [0; 80]);
    private.resize(private.len().next_multiple_of(16), 0);
    let (mut sealed, mut cipher, mut kdf) = (private.clone(), "none", String::new());
    if let Some(passphrase) = passphrase {
        let costs = argon2::Params::new(8, 1, 1, None).unwrap();
        argon2::Argon2::from(costs)
            .hash_password_into(passphrase.as_bytes(), &[7; 16], &mut keys)
            .unwrap();
        sealed = aes_cbc(&keys[..32], &keys[32..48]).encrypt_padded_vec::<NoPadding>(&private);
        cipher = "aes256-cbc";
        kdf = format!(
            "Key-Derivation: Argon2id\nArgon2-Memory: 8\nArgon2-Passes: 1\nArgon2-Parallelism: \
             1\nArgon2-Salt: {}\n",
            hex(&[7; 16])
        );
    }
    let covered =
        [b"ssh-rsa", cipher.as_bytes(), comment.as_bytes(), &public, &private].map(string).concat();
    let mac =
        Hmac::<sha2::Sha256>::new_from_slice(&keys[48..]).unwrap().chain_update(covered).finalize();
    let lines =
        |bytes: &[u8]| format!("{}\n{}", bytes.len().div_ceil(48), wrapped(&base64(bytes), 64));
    format!(
        "PuTTY-User-Key-File-3: ssh-rsa\nEncryption: {cipher}\nComment: \
         {comment}\nPublic-Lines: {}{kdf}Private-Lines: {}Private-MAC: {}\n",
        lines(&public),
        lines(&sealed),
        hex(mac.as_bytes())
    )
}

/// Under one round of bcrypt, and padded as PuTTYgen pads: always, and so at times by a whole block.
pub fn protected_openssh(key: &PrivateKey, comment: &str, passphrase: &str) -> String {
    let [n, e, d, p, q, _, _, qinv] = numbers(key).map(|x| mpint(&x));
    let mut section =
        [vec![9; 8], string(b"ssh-rsa"), n, e, d, qinv, p, q, string(comment.as_bytes())].concat();
    section.extend(1..=(16 - section.len() % 16) as u8);
    let mut secret = [0; 48];
    bcrypt_pbkdf::bcrypt_pbkdf_with_memory(passphrase, &[7; 16], 1, &mut secret, &mut [0; 64])
        .unwrap();
    ssh_cipher::Cipher::Aes256Ctr.encrypt(&secret[..32], &secret[32..], &mut section).unwrap();
    let options = [string(&[7; 16]), vec![0, 0, 0, 1]].concat();
    let header = [b"aes256-ctr", &b"bcrypt"[..], &options].map(string).concat();
    let file = [
        &b"openssh-key-v1\0"[..],
        &header,
        &[0, 0, 0, 1],
        &string(&blob(key.public_key())),
        &string(&section),
    ];
    pem("OPENSSH PRIVATE KEY", &file.concat())
}

pub fn legacy_pem(key: &PrivateKey, passphrase: &str) -> String {
    let first = md5::Md5::digest([passphrase.as_bytes(), &[7; 8]].concat());
    let second = md5::Md5::digest([&first[..], passphrase.as_bytes(), &[7; 8]].concat());
    let sealed = aes_cbc(&[first, second].concat(), &[7; 16])
        .encrypt_padded_vec::<Pkcs7>(&private_bytes(key, Format::Pkcs1, true));
    let headers =
        format!("-----\nProc-Type: 4,ENCRYPTED\nDEK-Info: AES-256-CBC,{}\n\n", hex(&[7; 16]));
    pem("RSA PRIVATE KEY", &sealed).replacen("-----\n", &headers, 1)
}

/// A PBES2 AlgorithmIdentifier for AES-256-CBC under this key derivation.
pub fn pbes2(kdf: &[u8]) -> Vec<u8> {
    named(
        "1.2.840.113549.1.5.13",
        &sequence(&[kdf, &named("2.16.840.1.101.3.4.1.42", &octets(&[7; 16]))]),
    )
}

pub fn scrypt([n, r, p]: [u64; 3]) -> Vec<u8> {
    named(
        "1.3.6.1.4.1.11591.4.11",
        &sequence(&[&octets(b"salt"), &integer(n), &integer(r), &integer(p)]),
    )
}

/// With HMAC-SHA-512/256.
pub fn pbkdf2(iterations: u64) -> Vec<u8> {
    let hmac = named("1.2.840.113549.2.13", &[5, 0]);
    named("1.2.840.113549.1.5.12", &sequence(&[&octets(b"salt"), &integer(iterations), &hmac]))
}

/// The AlgorithmIdentifier and the ciphertext, under two iterations of PBKDF2.
pub fn sealed(plain: &[u8], passphrase: &str) -> [Vec<u8>; 2] {
    let key = pbkdf2::pbkdf2_hmac_array::<sha2::Sha512_256, 32>(passphrase.as_bytes(), b"salt", 2);
    [pbes2(&pbkdf2(2)), aes_cbc(&key, &[7; 16]).encrypt_padded_vec::<Pkcs7>(plain)]
}

pub fn protected_pkcs8(key: &PrivateKey, passphrase: &str) -> Vec<u8> {
    let [algorithm, ciphertext] = sealed(&private_bytes(key, Format::Pkcs8, true), passphrase);
    sequence(&[&algorithm, &octets(&ciphertext)])
}

pub fn ec_spki() -> Vec<u8> {
    let curve = ObjectIdentifier::new_unwrap("1.2.840.10045.3.1.7").to_der().unwrap();
    sequence(&[&named("1.2.840.10045.2.1", &curve), &tlv(3, &[&[0, 4], &[0x5a; 64]])])
}

fn name(common_name: &str) -> Vec<u8> {
    sequence(&[&tlv(0x31, &[&named("2.5.4.3", &tlv(12, &[common_name.as_bytes()]))])])
}

/// With a dummy signature.
fn signed(body: &[u8]) -> Vec<u8> {
    sequence(&[body, &named("1.2.840.113549.1.1.11", &[5, 0]), &tlv(3, &[&[0], &[0xa5; 128]])])
}

pub fn basic_constraints_ca() -> Vec<u8> {
    named("2.5.29.19", &octets(&sequence(&[&[1, 1, 0xff]])))
}

/// 0x80 is digitalSignature, 0x20 keyEncipherment and 0x04 keyCertSign.
pub fn key_usage(bits: u8) -> Vec<u8> {
    named("2.5.29.15", &octets(&[3, 2, 0, bits]))
}

fn to_be_signed(spki: &[u8], subject: &str, issuer: &str, extensions: &[u8]) -> Vec<u8> {
    let (start, end) = (tlv(0x17, &[b"200101000000Z"]), tlv(0x18, &[b"99991231235959Z"]));
    let algorithm = named("1.2.840.113549.1.1.11", &[5, 0]);
    let extensions = tlv(0xa3, &[&sequence(&[extensions])]);
    let version = tlv(0xa0, &[&integer(2)]);
    sequence(&[
        &version,
        &integer(1),
        &algorithm,
        &name(issuer),
        &sequence(&[&start, &end]),
        &name(subject),
        spki,
        &extensions,
    ])
}

pub fn certificate_der(spki: &[u8], subject: &str, issuer: &str, extensions: &[u8]) -> Vec<u8> {
    signed(&to_be_signed(spki, subject, issuer, extensions))
}

/// A certificate authority that really signs.
pub struct Authority<'a> {
    pub key: PrivateKey,
    pub name: &'a str,
}

impl Authority<'_> {
    #[allow(
        clippy::field_reassign_with_default,
        reason = "this file is also built outside the crate"
    )]
    pub fn issue_der(&self, spki: &[u8], subject: &str, extensions: &[u8]) -> Vec<u8> {
        let body = to_be_signed(spki, subject, self.name, extensions);
        let mut options = rsakit::signature::SignOptions::default();
        options.scheme = rsakit::signature::Scheme::Pkcs1;
        options.insecure = true;
        let signature = rsakit::signature::sign_with(&self.key, &body[..], &options).unwrap();
        sequence(&[&body, &named("1.2.840.113549.1.1.11", &[5, 0]), &tlv(3, &[&[0], &signature])])
    }

    pub fn issue(&self, key: &PublicKey, subject: &str, extensions: &[u8]) -> String {
        pem(
            "CERTIFICATE",
            &self.issue_der(&public_bytes(key, Format::Spki, true), subject, extensions),
        )
    }

    /// Its own certificate, marked as `openssl req -x509` marks it.
    pub fn certificate(&self) -> String {
        self.issue(self.key.public_key(), self.name, &basic_constraints_ca())
    }
}

pub fn certificate(key: &PublicKey, subject: &str, issuer: &str, extensions: &[u8]) -> String {
    pem(
        "CERTIFICATE",
        &certificate_der(&public_bytes(key, Format::Spki, true), subject, issuer, extensions),
    )
}

pub fn request(key: &PublicKey, subject: &str) -> String {
    let body = sequence(&[
        &integer(0),
        &name(subject),
        &public_bytes(key, Format::Spki, true),
        &tlv(0xa0, &[]),
    ]);
    pem("CERTIFICATE REQUEST", &signed(&body))
}

const DATA: &str = "1.2.840.113549.1.7.1";

fn explicit(oid: &str, value: &[u8]) -> Vec<u8> {
    named(oid, &tlv(0xa0, &[value]))
}

pub fn pkcs7(certificates: &[&[u8]]) -> Vec<u8> {
    let signed = sequence(&[
        &integer(1),
        &[0x31, 0],
        &named(DATA, &[]),
        &tlv(0xa0, certificates),
        &[0x31, 0],
    ]);
    explicit("1.2.840.113549.1.7.2", &signed)
}

/// A shrouded key and a certificate. `mac_passphrase` is in UTF-16, and with `is_ber` the outer lengths
/// are indefinite and the content is in pieces, as NSS and Bouncy Castle write it.
pub fn pkcs12(key: &PrivateKey, passphrase: &str, mac_passphrase: &[u8], is_ber: bool) -> Vec<u8> {
    let leaf = certificate_der(
        &public_bytes(key.public_key(), Format::Spki, true),
        "owner",
        "absent",
        &[],
    );
    let bags = sequence(&[
        &explicit("1.2.840.113549.1.12.10.1.2", &protected_pkcs8(key, passphrase)),
        &explicit(
            "1.2.840.113549.1.12.10.1.3",
            &explicit("1.2.840.113549.1.9.22.1", &octets(&leaf)),
        ),
    ]);
    let safe = sequence(&[&explicit(DATA, &octets(&bags))]);
    let mac_key = pkcs12::kdf::derive_key::<sha2::Sha256>(
        mac_passphrase,
        b"salt",
        pkcs12::kdf::Pkcs12KeyType::Mac,
        2,
        32,
    )
    .unwrap();
    let tag =
        Hmac::<sha2::Sha256>::new_from_slice(&mac_key).unwrap().chain_update(&safe).finalize();
    let mac = sequence(&[
        &sequence(&[&named("2.16.840.1.101.3.4.2.1", &[5, 0]), &octets(tag.as_bytes())]),
        &octets(b"salt"),
        &integer(2),
    ]);
    if !is_ber {
        return sequence(&[&integer(3), &explicit(DATA, &octets(&safe)), &mac]);
    }
    let open = |tag: u8, content: &[&[u8]]| [&[tag, 0x80][..], &content.concat(), &[0, 0]].concat();
    let pieces: Vec<_> = safe.chunks(500).flat_map(octets).collect();
    open(
        0x30,
        &[
            &integer(3),
            &open(0x30, &[&named(DATA, &[])[2..], &open(0xa0, &[&open(0x24, &[&pieces])])]),
            &mac,
        ],
    )
}

pub fn utf16_passphrase(passphrase: &str) -> Vec<u8> {
    passphrase.encode_utf16().chain([0]).flat_map(u16::to_be_bytes).collect()
}

pub fn capi(key: &PrivateKey, is_private: bool) -> Vec<u8> {
    let ([n, e, d, p, q, dp, dq, qinv], bits) = (numbers(key), key.public_key().bits());
    let field = |x: &BigUint, length| {
        x.to_bytes_le().into_iter().chain([0].repeat(length)).take(length).collect::<Vec<_>>()
    };
    let header: &[u8] =
        if is_private { b"\x07\x02\0\0\0\xa4\0\0RSA2" } else { b"\x06\x02\0\0\0\xa4\0\0RSA1" };
    let public =
        [header.into(), field(&bits.into(), 4), field(&e, 4), field(&n, bits.div_ceil(8))].concat();
    let private = [
        [p, q, dp, dq, qinv].map(|x| field(&x, bits.div_ceil(16))).concat(),
        field(&d, bits.div_ceil(8)),
    ]
    .concat();
    [public, if is_private { private } else { Vec::new() }].concat()
}

/// `kind` is 1 for a public blob, 2 for one with the primes, and 3 for a full one.
pub fn cng(key: &PrivateKey, kind: u8) -> Vec<u8> {
    let [n, e, d, p, q, dp, dq, qinv] = numbers(key).map(|x| x.to_bytes_be());
    let like = |x: &[u8], model: &[u8]| [&vec![0; model.len() - x.len()], x].concat();
    let lengths = [key.public_key().bits(), e.len(), n.len(), p.len(), q.len()];
    let header = lengths.into_iter().enumerate().flat_map(|(index, length)| {
        (if kind == 1 && index > 2 { 0 } else { length as u32 }).to_le_bytes()
    });
    let fields = [
        e,
        n.clone(),
        p.clone(),
        q.clone(),
        like(&dp, &p),
        like(&dq, &q),
        like(&qinv, &p),
        like(&d, &n),
    ];
    [vec![b'R', b'S', b'A', b'0' + kind], header.collect(), fields[..1 << kind].concat()].concat()
}

pub fn dkim(key: &PublicKey) -> String {
    let digits = base64(&public_bytes(key, Format::Spki, true));
    format!(
        "mail._domainkey IN TXT ( \"v=DKIM1; k=rsa; \"\n\t\"p={}\"\n\t\"{}\" ) ; for \
         example.test\n",
        &digits[..100],
        &digits[100..]
    )
}

/// `attributes` are those of the KeyDescriptor.
pub fn saml(key: &PublicKey, attributes: &str) -> String {
    let leaf = certificate_der(&public_bytes(key, Format::Spki, true), "idp", "absent", &[]);
    let digits = wrapped(&base64(&leaf), 76).replace('\n', "&#13;\n").replace('+', "&#x2B;");
    format!(
        "<md:KeyDescriptor \
         {attributes}><ds:KeyInfo><ds:X509Data>\n<ds:X509Certificate>{digits}</ds:X509Certificate></ds:X509Data></ds:KeyInfo></md:KeyDescriptor>\n"
    )
}

/// Every unprotected text form of one key, by name. `id` tells its labels from another key's.
pub fn texts(key: &PrivateKey, id: &str) -> Vec<(&'static str, String)> {
    let half = key.public_key();
    let spki = public_bytes(half, Format::Spki, true);
    let leaf = certificate_der(&spki, id, "absent", &[]);
    let account =
        serde_json::json!({"type": "service_account", "private_key": private(key, Format::Pkcs8)});
    vec![
        ("SPKI", public(half, Format::Spki)),
        ("PKCS#1 public", public(half, Format::Pkcs1)),
        ("PKCS#1 private", private(key, Format::Pkcs1)),
        ("PKCS#8", private(key, Format::Pkcs8)),
        ("OpenSSH private", private(key, Format::OpenSsh)),
        ("SSH line", ssh(half, &format!("{id}@example.test"))),
        ("SSH line with no comment", public(half, Format::OpenSsh)),
        ("SSH line with options", format!("command=\"echo \\\"#1\\\"\",no-pty {}", ssh(half, id))),
        ("known host", format!("[host.example.test]:22 {}", public(half, Format::OpenSsh))),
        ("RFC 4716", rfc4716(half, id)),
        ("PuTTY", putty(key, id, None)),
        ("JWK", jwk(half, "")),
        ("private JWK", private(key, Format::Jwk)),
        ("JWK set", format!("{{\"keys\": [\n{}]}}\n", jwk(half, &format!("\"kid\": \"{id}\", ")))),
        ("x5c", format!("{{\"kty\": \"RSA\", \"x5c\": [\"{}\"]}}\n", base64(&leaf))),
        ("service account", format!("{account:#}\n")),
        ("XML", xml(key, false)),
        ("private XML", xml(key, true).replace('\n', "") + "\n"),
        ("certificate", pem("CERTIFICATE", &leaf)),
        ("request", request(half, id)),
        ("PKCS#7", pem("PKCS7", &pkcs7(&[&leaf]))),
        ("PKCS#12 with no passphrase", wrapped(&base64(&pkcs12(key, "", &[], false)), 76)),
        ("CAPI", format!("{}\n", base64(&capi(key, false)))),
        ("CNG", format!("{}\n", base64(&cng(key, 1)))),
        ("SAML", saml(half, "")),
        (
            "Kubernetes",
            format!(
                "kind: Secret\ndata:\n  tls.crt: {}\n",
                base64(pem("CERTIFICATE", &leaf).as_bytes())
            ),
        ),
        ("bare base64", format!("{}\n", base64(&spki))),
        ("wrapped base64", wrapped(&base64(&leaf), 76)),
        ("hex", format!("{}\n", hex(&spki))),
        ("variable", format!("KEY_{id}=\"{}\"\n", public(half, Format::Spki).replace('\n', "\\n"))),
        (
            "file in base64",
            format!("{id}.key: {}\n", base64(public(half, Format::Spki).as_bytes())),
        ),
    ]
}

/// Every form that holds the private key, protected or not.
pub fn private_files(key: &PrivateKey, passphrase: &str) -> Vec<(&'static str, Vec<u8>)> {
    let [n, e, d, ..] = numbers(key).map(|x| base64url(&x.to_bytes_be()));
    let is_private = |text: &String| keyfile::read_private(text.as_bytes()).is_ok();
    let more = [
        ("protected PuTTY", putty(key, "a", Some(passphrase))),
        ("protected OpenSSH", protected_openssh(key, "a", passphrase)),
        ("legacy PEM", legacy_pem(key, passphrase)),
        ("protected PKCS#8", pem("ENCRYPTED PRIVATE KEY", &protected_pkcs8(key, passphrase))),
        ("JWK with no primes", format!(r#"{{"kty": "RSA", "n": "{n}", "e": "{e}", "d": "{d}"}}"#)),
        ("PuTTY as rsakit writes it", private(key, Format::Putty)),
        (".NET XML with fixed lengths", private(key, Format::Xml)),
        ("PKCS#8 on one line", private_line(key)),
        ("private hex", hex(&private_bytes(key, Format::Pkcs8, true))),
        ("private base64", base64(&private_bytes(key, Format::Pkcs1, true))),
    ];
    let all = texts(key, "a").into_iter().filter(|(_, file)| is_private(file)).chain(more);
    let binary = [
        ("PKCS#8 DER", private_bytes(key, Format::Pkcs8, true)),
        ("PKCS#1 DER", private_bytes(key, Format::Pkcs1, true)),
        ("PKCS#12", pkcs12(key, passphrase, &utf16_passphrase(passphrase), false)),
        ("PKCS#12 in BER", pkcs12(key, passphrase, &utf16_passphrase(passphrase), true)),
        ("private CAPI", capi(key, true)),
        ("CNG with primes", cng(key, 2)),
        ("full CNG", cng(key, 3)),
    ];
    all.map(|(name, text)| (name, text.into_bytes())).chain(binary).collect()
}
