//! Uses the keys in code that knows only the `signature` crate. It needs the feature `signature`.

use rsakit::signature::Signature;
use signature_traits::{Error, Keypair, SignatureEncoding, Signer, Verifier};

/// This would take an Ed25519 or ECDSA key just as well.
fn round_trip<S: SignatureEncoding, K>(key: &K, sent: &[u8], received: &[u8]) -> Result<(), Error>
where
    K: Signer<S> + Keypair<VerifyingKey: Verifier<S>>,
{
    let bytes = key.try_sign(sent)?.to_vec();
    key.verifying_key().verify(received, &S::try_from(&bytes).map_err(|_| Error::new())?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let key = rsakit::keygen::generate(3072)?;
    round_trip::<Signature, _>(&key, b"due on Friday", b"due on Friday")?;
    assert!(round_trip::<Signature, _>(&key, b"due on Friday", b"due on Monday").is_err());
    println!("the signature holds for its own message, and for no other");
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
