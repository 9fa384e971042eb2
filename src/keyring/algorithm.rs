//! The `alg` of a JWK (RFC 7518). It gives the default scheme and hash. An option that contradicts it gets a warning.

use super::selection::{Selected, Selection};
use crate::Hash;
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::encryption::{self, OaepHashes};
use crate::signature::{self, Algorithm, SignOptions, Verified};

/// What the user asked for when signing. The key's `alg` fills in the rest.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SignRequest {
    /// None leaves the scheme to the key, and then to the default.
    pub scheme: Option<signature::Scheme>,
    /// The scheme if neither the user nor the key names one. It starts as PSS, but tokens and CMS
    /// messages usually have PKCS #1 v1.5.
    pub default_scheme: signature::Scheme,
    /// Everything else. Its `scheme` is not looked at.
    pub options: SignOptions,
}

impl SignRequest {
    /// A request with the default scheme of CMS messages and tokens.
    pub fn for_cms_or_token() -> Self {
        Self { default_scheme: signature::Scheme::Pkcs1, ..Self::default() }
    }
}

/// What the user asked for with plain RSA blocks. The key's `alg` fills in the rest.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BlockRequest {
    /// None leaves OAEP's hash to the key, and then to the default.
    pub hash: Option<Hash>,
    /// Everything else. Its `hash` is not looked at.
    pub options: encryption::Options,
}

/// A key's `alg` is only a default, so its spelling need not be exact.
fn signature_algorithm(alg: &str) -> Option<Algorithm> {
    Algorithm::from_jose_name(&alg.trim().to_ascii_uppercase())
}

#[derive(Clone, Copy, PartialEq)]
enum EncryptionAlgorithm {
    Oaep(OaepHashes),
    Pkcs1,
}

impl EncryptionAlgorithm {
    fn named(alg: &str) -> Option<Self> {
        let hash = match alg.trim().to_ascii_uppercase().as_str() {
            "RSA1_5" => return Some(Self::Pkcs1),
            "RSA-OAEP" => Hash::Sha1,
            "RSA-OAEP-256" => Hash::Sha256,
            "RSA-OAEP-384" => Hash::Sha384,
            "RSA-OAEP-512" => Hash::Sha512,
            _ => return None,
        };
        Some(Self::Oaep(OaepHashes::both(hash)))
    }
}

impl Selected {
    /// The options with which to sign. With a `digest` in place of the message, its length decides the hash.
    pub fn sign_options(
        &self,
        request: &SignRequest,
        digest: Option<&[u8]>,
    ) -> Selection<SignOptions> {
        let mut options = request.options.clone();
        let stated = self.algorithms().find_map(signature_algorithm);
        let implies_pss = options.salt_length.is_some() || options.mgf1_hash.is_some();
        let stated_scheme = stated.map(|algorithm| algorithm.scheme);
        let implied_scheme =
            (implies_pss || self.public.is_pss_only()).then_some(signature::Scheme::Pss);
        options.scheme =
            request.scheme.or(implied_scheme).or(stated_scheme).unwrap_or(request.default_scheme);
        let Some(stated) = stated else { return Selection::new(options, Vec::new()) };

        let of_digest = digest.and_then(|digest| Hash::of_length(digest.len()));
        let hash = options.hash.or(of_digest).unwrap_or(stated.hash);
        if options.scheme != signature::Scheme::Ssh {
            options.hash = Some(hash);
        }
        let mut used = Algorithm::new(options.scheme, hash);
        used.mgf1_hash = options.mgf1_hash.or(used.mgf1_hash);
        used.salt_length = options.salt_length.or(used.salt_length);
        let warning =
            self.mismatch(signature_algorithm, used, "the signature is made in another way");
        Selection::new(options, warning.into_iter().collect())
    }

    /// A warning if a good signature by this key is not of the kind that the key states.
    pub fn check_algorithm(&self, verified: &Verified) -> Option<Diagnostic> {
        let used = verified.algorithm();
        self.mismatch(signature_algorithm, used, &format!("the signature is {verified}"))
    }

    /// The options with which to encrypt or decrypt plain RSA blocks.
    ///
    /// If the request names no hash, decrypting also tries the other usual ones.
    pub fn block_options(&self, request: &BlockRequest) -> Selection<encryption::Options> {
        let mut options = request.options.clone();
        let stated_hash =
            self.algorithms().find_map(|alg| match EncryptionAlgorithm::named(alg)? {
                EncryptionAlgorithm::Oaep(hashes) => Some(hashes.hash),
                EncryptionAlgorithm::Pkcs1 => None,
            });
        options.hash = request.hash.or(stated_hash).unwrap_or_default();
        options.try_usual_hashes = request.hash.is_none();
        let used = match options.scheme {
            encryption::Scheme::Oaep => Some(EncryptionAlgorithm::Oaep(options.hashes())),
            encryption::Scheme::Pkcs1 => Some(EncryptionAlgorithm::Pkcs1),
            encryption::Scheme::None => None,
        };
        // `used` is None for unpadded RSA, which matches no `alg`.
        let named = |alg: &str| EncryptionAlgorithm::named(alg).map(Some);
        let warning = self.mismatch(named, used, "another scheme or hash was asked for");
        Selection::new(options, warning.into_iter().collect())
    }

    /// A warning if the key states algorithms of this family, and `used` is none of them.
    fn mismatch<A: PartialEq>(
        &self,
        named: impl Fn(&str) -> Option<A>,
        used: A,
        contradiction: &str,
    ) -> Option<Diagnostic> {
        let alg = self.algorithms().find(|alg| named(alg).is_some())?;
        if self.algorithms().filter_map(&named).any(|stated| stated == used) {
            return None;
        }
        let message = format!("the key says that it is for {}, but {contradiction}", alg.trim());
        let mut warning = Diagnostic::new(Level::Warning, Code::AlgorithmMismatch, message);
        warning.source = self.source.clone();
        warning.line = self.line;
        Some(warning)
    }
}
