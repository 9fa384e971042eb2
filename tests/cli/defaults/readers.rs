//! Everyone who was named can read the file and nobody else can, or there is no file.
