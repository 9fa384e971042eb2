//! The working of real keys, signatures and messages.
