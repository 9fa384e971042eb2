//! Walking a folder, and signing and checking all the files in it.
