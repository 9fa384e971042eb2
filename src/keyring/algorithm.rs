//! The `alg` of a JWK (RFC 7518). It gives the default scheme and hash. An option that contradicts it gets a warning.

use super::selection::{Selected, Selection};
use crate::Hash;
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::encryption::{self, OaepHashes};
use crate::signature::{self, SignOptions, Verified};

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

/// A signature algorithm with all its parameters. The last two are None for PKCS #1 v1.5.
#[derive(Clone, Copy, PartialEq)]
struct SignatureAlgorithm {
    scheme: signature::Scheme,
    hash: Hash,
    mgf1_hash: Option<Hash>,
    salt_length: Option<usize>,
}

impl SignatureAlgorithm {
    /// With the usual mask and salt, which are the ones that JOSE demands.
    fn new(scheme: signature::Scheme, hash: Hash) -> Self {
        let is_pss = scheme == signature::Scheme::Pss;
        Self {
            scheme,
            hash,
            mgf1_hash: is_pss.then_some(hash),
            salt_length: is_pss.then(|| hash.length()),
        }
    }

    fn named(alg: &str) -> Option<Self> {
        let (family, bits) = alg.trim().split_at_checked(2)?;
        let scheme = match family.to_ascii_uppercase().as_str() {
            "RS" => signature::Scheme::Pkcs1,
            "PS" => signature::Scheme::Pss,
            _ => return None,
        };
        Some(Self::new(scheme, sha2(bits)?))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum EncryptionAlgorithm {
    Oaep(OaepHashes),
    Pkcs1,
}

impl EncryptionAlgorithm {
    fn named(alg: &str) -> Option<Self> {
        match alg.trim().to_ascii_uppercase().as_str() {
            "RSA1_5" => Some(Self::Pkcs1),
            "RSA-OAEP" => Some(Self::Oaep(OaepHashes::both(Hash::Sha1))),
            other => Some(Self::Oaep(OaepHashes::both(sha2(other.strip_prefix("RSA-OAEP-")?)?))),
        }
    }
}

fn sha2(bits: &str) -> Option<Hash> {
    match bits {
        "256" => Some(Hash::Sha256),
        "384" => Some(Hash::Sha384),
        "512" => Some(Hash::Sha512),
        _ => None,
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
        let stated = self.algorithms().find_map(SignatureAlgorithm::named);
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
        let mut used = SignatureAlgorithm::new(options.scheme, hash);
        used.mgf1_hash = options.mgf1_hash.or(used.mgf1_hash);
        used.salt_length = options.salt_length.or(used.salt_length);
        let warning =
            self.mismatch(SignatureAlgorithm::named, used, "the signature is made in another way");
        Selection::new(options, warning.into_iter().collect())
    }

    /// A warning if a good signature by this key is not of the kind that the key states.
    pub fn check_algorithm(&self, verified: &Verified) -> Option<Diagnostic> {
        let &Verified { scheme, hash, mgf1_hash, salt_length, .. } = verified;
        let used = SignatureAlgorithm { scheme, hash, mgf1_hash, salt_length };
        self.mismatch(SignatureAlgorithm::named, used, &format!("the signature is {verified}"))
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
