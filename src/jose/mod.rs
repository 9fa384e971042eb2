//! Tokens: JWS, JWT and JWE.
