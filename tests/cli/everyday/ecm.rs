//! Lenstra's elliptic-curve method.
