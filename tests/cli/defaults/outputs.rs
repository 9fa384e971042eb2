//! An output is whole, and a private key is as protected as the user thinks.
