//! Whose signature counts.
