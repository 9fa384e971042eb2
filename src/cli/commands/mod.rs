//! One file for each command, and a few for what several of them share.

pub mod cert;
pub mod decrypt;
pub mod demo;
pub mod encrypt;
pub mod inspect;
pub mod key;
pub mod keygen;
pub mod lab;
pub mod math;
pub mod rewrap;
pub mod sign;
pub mod speed;
pub mod verify;

mod numbers;
mod scheme;
mod signed;
mod transfer;
