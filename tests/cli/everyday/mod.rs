//! Ordinary tasks from start to finish, as students, instructors and administrators meet them.

mod certificates;
mod class;
mod ecm;
mod json;
mod key_files;
mod messages;
mod number_theory;
mod pki;
mod sheets;
mod signed_folders;
mod textbook_files;
mod textbook_rsa;
mod trees;
