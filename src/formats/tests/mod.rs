mod charsets;
pub(crate) mod forms;
mod jobs;
mod protected;
mod spellings;
