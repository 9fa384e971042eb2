//! Textbook RSA on a file.
