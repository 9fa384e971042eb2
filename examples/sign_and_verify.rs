//! Signs a message, and asks why a copy with other line ends fails.

use rsakit::{ErrorKind, keygen, signature};

fn main() -> rsakit::Result<()> {
    let key = keygen::generate(3072)?;
    let signed = signature::sign(&key, "Lab 4 is due on Friday.\n".as_bytes())?;

    let verified =
        signature::verify(key.public_key(), "Lab 4 is due on Friday.\n".as_bytes(), &signed)?;
    println!("good signature: {verified}");

    match signature::verify(key.public_key(), "Lab 4 is due on Friday.\r\n".as_bytes(), &signed) {
        Err(error) if error.kind() == ErrorKind::BadSignature => println!("bad signature: {error}"),
        other => panic!("a changed message must fail, but gave {other:?}"),
    }
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
