//! NIST's Public Key Interoperability Test Suite: path validation, with every authority and CRL at once.

use super::vectors::vector_files;
use crate::cert::{self, Certificate, Crl, VerifyOptions};

/// Valid paths that need something that rsakit refuses: a part of their names, and what the refusal says.
const REFUSED: [(&str, &str); 8] = [
    ("ValidDSA", "DSA"),
    ("PolicyMappingTest", "policy constraints"),
    ("inhibitAnyPolicyTest", "policy constraints"),
    ("requireExplicitPolicyTest", "policy constraints"),
    ("ValidIDPwithindirectCRLTest", "indirect CRL"),
    ("ValidcRLIssuerTest", "indirect CRL"),
    ("ValiddeltaCRLTest", "delta CRL"),
    ("ValidonlySomeReasonsTest", "only some reasons"),
];

#[test]
#[ignore = "needs the public vectors"]
fn no_invalid_path_passes_and_valid_ones_do() {
    let certificate = |(name, der): &(String, Vec<u8>)| Certificate::from_der(der).expect(name);
    let (roots, authorities): (Vec<_>, Vec<_>) = vector_files("pkits/authorities")
        .into_iter()
        .partition(|(name, _)| name == "TrustAnchorRootCertificate.crt");
    let roots: Vec<_> = roots.iter().map(certificate).collect();
    let authorities: Vec<_> = authorities.iter().map(certificate).collect();
    let crls = vector_files("pkits/crls");
    let options = VerifyOptions {
        at: Some("2025-01-01".parse().unwrap()),
        crls: crls.iter().map(|(name, der)| Crl::from_der(der).expect(name)).collect(),
        ..Default::default()
    };

    let mut tests = vector_files("pkits/tests");
    tests.retain(|(name, _)| name.starts_with("Valid") || name.starts_with("Invalid"));
    assert!(tests.len() >= 100, "only {} tests were found", tests.len());
    let mut wrong = Vec::new();
    for test @ (name, _) in &tests {
        let verdict = cert::verify(&certificate(test), &authorities, &roots, &options);
        let excuse = REFUSED.iter().find(|(part, _)| name.contains(part));
        let is_right = match (&verdict, excuse) {
            _ if name.starts_with("Invalid") => verdict.is_err(),
            (Ok(verified), None) => verified.not_checked_for_revocation.is_empty(),
            (Err(error), Some((_, reason))) => error.to_string().contains(reason),
            _ => false,
        };
        if !is_right {
            wrong.push(format!("{name}: {verdict:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
