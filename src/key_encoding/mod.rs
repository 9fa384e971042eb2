//! Keys as PEM, DER and OpenSSH files.
