//! How other programs open the files that rsakit does not. FILE stands for the file in question.

pub const DECODE_BASE64: &str = if cfg!(windows) {
    "decode it first with `certutil -decode FILE NEW`"
} else {
    "decode it first with `base64 -d FILE`"
};
pub const DECRYPT_AGE_IDENTITY: &str = "open it with `age --decrypt -i KEY FILE`";
pub const DECRYPT_AGE_PASSPHRASE: &str = "open it with `age --decrypt FILE`";
