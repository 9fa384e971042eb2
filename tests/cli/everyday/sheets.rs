//! Sheets on number theory, and autograders.
