//! Textbook RSA with its working, and the attacks on it.
