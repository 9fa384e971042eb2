//! How other programs handle the files that rsakit does not open. FILE stands for the file in question.

pub const IMPORT_PGP_KEY: &str = "`gpg --import FILE` imports it, and `gpg --export-ssh-key \
                                  ID!` then writes a public key that rsakit reads";
pub const DECRYPT_PGP: &str = "open it with `gpg --decrypt FILE`";
pub const VERIFY_PGP_DETACHED: &str = "check it with `gpg --verify FILE MESSAGE`";
pub const VERIFY_PGP_ATTACHED: &str = "check it with `gpg --verify FILE`";
pub const DECRYPT_OPENSSL_ENC: &str = "open it with `openssl enc -d -aes-256-cbc -pass file:SECRET -in FILE`, where \
             SECRET holds the passphrase (if that came encrypted with RSA, decrypt it \
             first); if it was made with PBKDF2, use `openssl enc -d -aes-256-cbc -pbkdf2 \
             -in FILE`, which asks for the passphrase; the cipher and other options must \
             be those that made it";
pub const DECRYPT_OPENSSL_ENC_BASE64: &str = "open it with `openssl enc -d -a -aes-256-cbc -pass file:SECRET -in FILE`, \
             where SECRET holds the passphrase (if that came encrypted with RSA, decrypt \
             it first); if it was made with PBKDF2, use `openssl enc -d -a -aes-256-cbc \
             -pbkdf2 -in FILE`, which asks for the passphrase; the cipher and other \
             options must be those that made it";
pub const ENCRYPT_WITH_AGE: &str = "encrypt with `age`, which also takes Ed25519 and X25519 keys";
pub const VERIFY_XML: &str = "check it with a program for XML signatures, such as xmlsec1";
pub const LIST_KRL: &str = "list what it revokes with `ssh-keygen -Q -l -f FILE`";
pub const LIST_CRL_PEM: &str = "list what it revokes with `openssl crl -text -noout -in FILE`";
pub const LIST_CRL_IN_PKCS7: &str = "list what it revokes with `openssl pkcs7 -print_certs -text \
    -in FILE`, adding `-inform DER` if the file is binary";
pub const LIST_CRL_DER: &str =
    "list what it revokes with `openssl crl -inform DER -text -noout -in FILE`";
pub const CONVERT_KEY_STORE: &str = "convert it to PKCS#12 with `keytool -importkeystore \
                                     -srckeystore FILE -destkeystore NEW -deststoretype \
                                     pkcs12`";
pub const CONVERT_PVK: &str = "convert it with `openssl rsa -provider legacy -provider \
                               default -inform PVK -in FILE -out NEW`";
pub const CONVERT_SSH_COM: &str = if cfg!(windows) {
    "load it in PuTTYgen, and choose Conversions, Export OpenSSH key"
} else {
    "convert it with `puttygen FILE -O private-openssh -o NEW`"
};
