mod forms;
mod jobs;
mod mixes;
mod protected;
mod selection;
mod spellings;
