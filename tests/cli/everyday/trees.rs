//! Encrypting, decrypting and rewrapping a folder.
