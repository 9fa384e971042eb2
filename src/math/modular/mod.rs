//! Arithmetic modulo n: inverses, congruences, powers and the Jacobi symbol.

pub mod congruence;
pub mod crt;
pub mod jacobi;
pub mod quick;
pub mod squaring;
