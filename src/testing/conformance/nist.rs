//! NIST's CAVP vectors for FIPS 186-3.

use super::vectors::{hex, vector_text};
use crate::signature::{self, Plan, Scheme, SignOptions, VerifyOptions};
use crate::{ErrorKind, Hash, PrivateKey, PublicKey};
use std::collections::HashMap;

type Case = HashMap<String, String>;

/// The latest value of every name, each time that `last` is given.
fn cases(name: &str, last: &str) -> Vec<Case> {
    let (mut latest, mut cases) = (Case::new(), Vec::new());
    for (name, value) in vector_text(name).lines().filter_map(|line| line.split_once(" = ")) {
        latest.insert(name.into(), value.trim().into());
        cases.extend((name == last).then(|| latest.clone()));
    }
    cases
}

fn check_signing(cases: &[Case], scheme: Scheme) {
    for group in cases.chunk_by(|a, b| a["n"] == b["n"]) {
        let [n, e, d] = ["n", "e", "d"].map(|name| hex(&group[0][name]));
        let key = PrivateKey::from_numbers(&n, &e, &d).unwrap();
        for case in group {
            let (hash, message): (Hash, _) = (case["SHAAlg"].parse().unwrap(), hex(&case["Msg"]));
            let options = SignOptions { scheme, hash: Some(hash), ..Default::default() };
            let signed = match case.get("SaltVal") {
                None => signature::sign_with(&key, &message[..], &options).unwrap(),
                Some(salt) => {
                    let plan = Plan::new(key.public_key(), &options).unwrap();
                    let block = plan.encode(&hash.of(&[&message]), &hex(salt)).unwrap();
                    key.public_key().block(key.private_op(&block).unwrap())
                }
            };
            assert_eq!(signed, hex(&case["S"]));
            let verified = signature::verify(key.public_key(), &message[..], &signed).unwrap();
            assert_eq!((verified.scheme, verified.hash), (scheme, hash));
        }
    }
}

#[test]
#[ignore = "needs the public vectors"]
fn signing_and_verification() {
    let (pkcs1, pss) =
        (cases("nist/SigGen15_186-3.txt", "S"), cases("nist/SigGenPSS_186-3.txt", "SaltVal"));
    check_signing(&pkcs1, Scheme::Pkcs1);
    check_signing(&pss, Scheme::Pss);

    let verdicts = cases("nist/SigVer15_186-3.rsp", "Result");
    for case in &verdicts {
        let key = PublicKey::from_numbers(&hex(&case["n"]), &hex(&case["e"])).unwrap();
        let hash = case["SHAAlg"].parse().ok();
        let options = VerifyOptions {
            scheme: Some(Scheme::Pkcs1),
            hash,
            insecure: true,
            ..Default::default()
        };
        let outcome =
            signature::verify_with(&key, &hex(&case["Msg"])[..], &hex(&case["S"]), &options);
        let expected = case["Result"].starts_with('F').then_some(ErrorKind::BadSignature);
        assert_eq!(outcome.err().map(|error| error.kind()), expected, "{}", case["S"]);
    }
    assert_eq!(pkcs1.len() + pss.len() + verdicts.len(), 430);
}
