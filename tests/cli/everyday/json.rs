//! Reports for scripts.
