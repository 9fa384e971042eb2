//! Signing and checking a folder.
