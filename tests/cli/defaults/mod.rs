//! With no flags, exit 0 means that the job was done as the user meant it.

mod certificates;
mod marks;
mod messages;
mod outputs;
mod readers;
mod signers;
