//! A certificate has the names that its maker chose, and a verdict is about the whole file.
