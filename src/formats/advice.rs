//! The settings and jobs that advice about keys, certificates and messages can name.

use crate::diagnostic::{settings, tasks};

settings! {
    EXCHANGE:
    /// The certificates that are trusted.
    ROOT = "--root";
    /// The intermediate certificates.
    CHAIN = "--chain";
    /// The certificate revocation lists.
    CRL = "--crl";
    /// Trusting a root that is not self-signed.
    PARTIAL_CHAIN = "--partial-chain";
    /// Leaving out the keys that cannot be used.
    SKIP_UNUSABLE = "--skip-unusable";
    /// The date as of which a certificate or a token is checked.
    AT = "--at";
    /// The audience that a token must be for.
    AUDIENCE = "--audience";
    /// The issuer that a token must name, or the certificate of a CA that signs.
    ISSUER = "--issuer";
    /// Checking a signature, and nothing that it claims.
    SIGNATURE_ONLY = "--signature-only";
    /// Writing a private key with no passphrase.
    NO_PASSPHRASE = "--no-passphrase";
}

tasks! {
    EXCHANGE:
    DESCRIBE_KEY = "describe its key", "rsakit key show FILE";
    EXPLAIN_KEY_FILE = "see the reason", "rsakit key show FILE";
    SHOW_CERTIFICATE = "see all that it says", "rsakit cert show FILE";
    ORDER_CHAIN = "put them in order", "rsakit cert convert FILE -o NEW";
    WRITE_PROTECTED_COPY = "write a protected copy",
        "rsakit key convert FILE --format pkcs8 --new-passphrase -o NEW";
    WRITE_UNPROTECTED_COPY = "write an unprotected copy",
        "rsakit key convert FILE --format pkcs8 --no-passphrase -o NEW";
    DECRYPT_OAEP_BLOCKS = "open OAEP ciphertext", "rsakit decrypt -k KEY --scheme oaep FILE";
    DECRYPT_PKCS1_BLOCKS = "open PKCS#1 v1.5 ciphertext",
        "rsakit decrypt -k KEY --scheme pkcs1 --insecure FILE";
    VERIFY_IN_NAMESPACE = "check it in its namespace",
        "rsakit verify -k KEY -s FILE --namespace NAMESPACE MESSAGE";
    VERIFY_TOKEN = "check the token", "rsakit verify -k KEY --jws FILE";
    VERIFY_ATTACHED = "check it and print its message", "rsakit verify -k KEY --attached FILE";
    INSPECT_WITH_KEY = "look inside a signature", "rsakit inspect FILE -k KEY";
}
