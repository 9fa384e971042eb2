//! What only the `rsakit` command and the page need. Nothing here is promised to stay as it is.

mod hints;
