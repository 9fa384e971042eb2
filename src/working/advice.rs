//! The settings and jobs that advice in the labs can name.

use crate::diagnostic::{settings, tasks};

settings! {
    TEACHING:
    /// The modulus of a textbook key.
    MODULUS = "--n";
    /// The public exponent of a textbook key.
    PUBLIC_EXPONENT = "--e";
    /// The private exponent of a textbook key.
    PRIVATE_EXPONENT = "--d";
    /// The prime p of a textbook key.
    FIRST_PRIME = "--p";
    /// The prime q of a textbook key.
    SECOND_PRIME = "--q";
    /// A message given as text.
    TEXT = "--text";
    /// Showing a result as text.
    AS_TEXT = "--as-text";
    /// The alphabet that turns letters into numbers.
    ALPHABET = "--alphabet";
    /// The number of letters in a block, or of a file's bytes.
    BLOCK_LENGTH = "--block";
    /// The bytes that stand before each block of a file.
    PREFIX = "--prefix";
    /// How the numbers of a ciphertext stand in a file.
    LAYOUT = "--layout";
    /// The base in which letters are joined into a block.
    RADIX = "--radix";
    /// Reading bare digits as hexadecimal.
    HEX = "--hex";
    /// The algorithm to use.
    METHOD = "--method";
    /// Where a factoring method gives up.
    BOUND = "--bound";
    /// The base in which to write a number.
    TARGET_BASE = "--to";
    /// The number of digits to write.
    WIDTH = "--width";
    /// Carmichael's function in place of Euler's.
    LAMBDA = "--lambda";
    /// The bases of a primality test.
    BASES = "--base";
    /// The number of random bases in a primality test.
    ROUNDS = "--rounds";
    /// Showing a long working in full.
    ALL_STEPS = "--all-steps";
    /// The seed of an exercise set.
    SEED = "--seed";
    /// The tasks of an exercise set.
    TASKS = "--tasks";
    /// The weakness of a key that students are to break.
    WEAKNESS = "--weakness";
    /// The message that a signature is compared with.
    MESSAGE = "--message";
    /// The column that has the students' ids.
    ID_COLUMN = "--id-column";
    /// The column of a gradebook that gets the scores.
    COLUMN = "--column";
    /// The time limit.
    SECONDS = "--seconds";
}

tasks! {
    TEACHING:
    BREAK_KEY = "attack a small public key", "rsakit lab recover --n N --e E";
    TRY_EVERY_BLOCK = "try every possible block", "rsakit lab attack table --n N --e E C";
    FACTOR = "factor the number", "rsakit math factor N";
    FIND_GCD = "find the common factor", "rsakit math gcd A B";
    TEST_PRIME = "test a single number", "rsakit math isprime N";
    LIST_UNITS = "list the numbers that have an inverse", "rsakit math units N";
    COUNT_UNITS = "count the units", "rsakit math totient N";
    SOLVE_CONGRUENCE = "list every x for which B·x ≡ A", "rsakit math solve B A N";
    DIVIDE_WITH_REMAINDER = "find a quotient and a remainder", "rsakit math divmod A N";
    DIVIDE_MODULO = "divide modulo N", "rsakit math divide A B N";
    INVERT = "find a modular inverse", "rsakit math inverse A N";
    RAISE_TO_POWER = "compute any power modulo N", "rsakit math pow A E N";
}
