//! The names and meanings of the fields in the DER structures that hold keys.

use der::Tag;

/// What a structure has at one position.
pub struct Field {
    /// A value with another tag is not this field. It then has no name, and counts as secret.
    pub tag: Tag,
    pub name: &'static str,
    pub meaning: &'static str,
    /// Whether it, and all that is inside it, may be shown without secrets.
    pub is_public: bool,
    /// Its members. For a string, this is the one value that is encoded inside it.
    pub members: &'static [Field],
}

const fn public(tag: Tag, name: &'static str, meaning: &'static str) -> Field {
    Field { tag, name, meaning, is_public: true, members: &[] }
}

const fn secret(tag: Tag, name: &'static str, meaning: &'static str) -> Field {
    Field { is_public: false, ..public(tag, name, meaning) }
}

const fn holding(field: Field, members: &'static [Field]) -> Field {
    Field { members, ..field }
}

const fn numbered(number: u32) -> Tag {
    Tag::ContextSpecific { constructed: true, number: der::TagNumber(number) }
}

const VERSION: Field = public(Tag::Integer, "version", "");
const MODULUS: Field = public(Tag::Integer, "modulus", "n, the product of the two primes");
const EXPONENT: Field = public(Tag::Integer, "publicExponent", "e, which encrypts and verifies");
const ALGORITHM: Field = public(
    Tag::Sequence,
    "algorithm",
    "an object identifier (OID) that says which kind of key follows",
);

pub const RSA_PUBLIC_KEY: Field = holding(
    public(Tag::Sequence, "RSAPublicKey", "the two numbers of a public key (RFC 8017, A.1.1)"),
    &[MODULUS, EXPONENT],
);

pub const RSA_PRIVATE_KEY: Field = holding(
    secret(Tag::Sequence, "RSAPrivateKey", "all the numbers of an RSA key (RFC 8017, A.1.2)"),
    &[
        VERSION,
        MODULUS,
        EXPONENT,
        secret(Tag::Integer, "privateExponent", "d, which decrypts and signs"),
        secret(Tag::Integer, "prime1", "p"),
        secret(Tag::Integer, "prime2", "q"),
        secret(Tag::Integer, "exponent1", "dp, the exponent for working modulo p"),
        secret(Tag::Integer, "exponent2", "dq, the exponent for working modulo q"),
        secret(Tag::Integer, "coefficient", "qinv, which joins those two results"),
    ],
);

pub const PRIVATE_KEY_INFO: Field = holding(
    secret(
        Tag::Sequence,
        "PrivateKeyInfo",
        "PKCS#8, a wrapper for a private key of any kind (RFC 5208, section 5)",
    ),
    &[
        VERSION,
        ALGORITHM,
        holding(
            secret(Tag::OctetString, "privateKey", "the key itself, which is DER again"),
            &[RSA_PRIVATE_KEY],
        ),
    ],
);

pub const ENCRYPTED_PRIVATE_KEY_INFO: Field = holding(
    secret(
        Tag::Sequence,
        "EncryptedPrivateKeyInfo",
        "a private key under a passphrase (RFC 5208, section 6)",
    ),
    &[
        public(
            Tag::Sequence,
            "encryptionAlgorithm",
            "how the passphrase becomes a key, with its salt and its number of rounds, \
                     and then the cipher",
        ),
        secret(Tag::OctetString, "encryptedData", "the encrypted private key"),
    ],
);

pub const PUBLIC_KEY_INFO: Field = holding(
    public(
        Tag::Sequence,
        "SubjectPublicKeyInfo",
        "a wrapper for a public key of any kind (RFC 5280, 4.1.2.7)",
    ),
    &[
        ALGORITHM,
        holding(
            public(Tag::BitString, "subjectPublicKey", "the key itself, which is DER again"),
            &[RSA_PUBLIC_KEY],
        ),
    ],
);

const SUBJECT: Field = public(Tag::Sequence, "subject", "whose key this is");
const SIGNATURE_ALGORITHM: Field =
    public(Tag::Sequence, "signatureAlgorithm", "the padding and the hash of the signature");
const SIGNATURE: Field =
    public(Tag::BitString, "signatureValue", "the signature on the first part");

/// A field with a numbered tag may be missing.
pub const CERTIFICATE: Field = holding(
    public(
        Tag::Sequence,
        "Certificate",
        "a signed statement that a key belongs to a name (RFC 5280, 4.1)",
    ),
    &[
        holding(
            public(Tag::Sequence, "tbsCertificate", "the part that is to be signed"),
            &[
                public(numbered(0), "version", ""),
                public(Tag::Integer, "serialNumber", "the issuer's number for this certificate"),
                public(Tag::Sequence, "signature", "a signed copy of the signature's algorithm"),
                public(Tag::Sequence, "issuer", "who signed it"),
                public(Tag::Sequence, "validity", "its first and its last moment"),
                SUBJECT,
                PUBLIC_KEY_INFO,
                public(numbered(3), "extensions", "other names, and what the key may be used for"),
            ],
        ),
        SIGNATURE_ALGORITHM,
        SIGNATURE,
    ],
);

pub const REQUEST: Field = holding(
    public(
        Tag::Sequence,
        "CertificationRequest",
        "a request for a certificate, signed with the key in it (RFC 2986, section 4)",
    ),
    &[
        holding(
            public(Tag::Sequence, "certificationRequestInfo", "the part that is signed"),
            &[VERSION, SUBJECT, PUBLIC_KEY_INFO],
        ),
        SIGNATURE_ALGORITHM,
        SIGNATURE,
    ],
);

pub const PFX: Field = holding(
    secret(Tag::Sequence, "PFX", "a PKCS#12 bundle of keys and certificates (RFC 7292, section 4)"),
    &[
        VERSION,
        secret(Tag::Sequence, "authSafe", "the keys and certificates, usually encrypted"),
        secret(Tag::Sequence, "macData", "a checksum that only the passphrase can make"),
    ],
);

pub const UNKNOWN: Field = secret(Tag::Sequence, "", "");

/// The structure whose first members have these tags. `inner` are the tags inside its first member.
pub fn by_tags(tags: &[Tag], inner: &[Tag]) -> &'static Field {
    use Tag::{BitString, Integer, OctetString, Sequence};
    match (tags, inner) {
        ([Integer, Sequence, OctetString, ..], _) => &PRIVATE_KEY_INFO,
        ([Integer, Sequence, Sequence], _) => &PFX,
        ([Integer, Integer, Integer, ..], _) => &RSA_PRIVATE_KEY,
        ([Integer, Integer], _) => &RSA_PUBLIC_KEY,
        ([Sequence, OctetString], _) => &ENCRYPTED_PRIVATE_KEY_INFO,
        ([Sequence, BitString], _) => &PUBLIC_KEY_INFO,
        (
            [Sequence, ..],
            [Integer, Sequence, Sequence]
            | [Integer, Sequence, Sequence, Tag::ContextSpecific { .. }],
        ) => &REQUEST,
        ([Sequence, ..], [Integer, Sequence, ..] | [Tag::ContextSpecific { .. }, Integer, ..]) => {
            &CERTIFICATE
        }
        _ => &UNKNOWN,
    }
}
