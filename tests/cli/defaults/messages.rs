//! What comes out is what went in, and a token is valid only if its claims are.
