//! Reading key files in any format, and writing the rarer ones.
