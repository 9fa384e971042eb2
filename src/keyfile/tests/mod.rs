mod forms;
mod mixes;
mod protected;
mod selection;
mod spellings;
