// SHIM: delete this file, and its line in main.rs.
