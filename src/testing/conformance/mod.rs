//! Public test vectors, read from the folder that `RSAKIT_VECTORS` names. They are not part of the
//! project, so these tests run only with `--ignored`, and then fail if a file is missing.
//! CONTRIBUTING.md says where to get them.

mod age;
mod nist;
mod pkcs1;
mod pkits;
mod vectors;
