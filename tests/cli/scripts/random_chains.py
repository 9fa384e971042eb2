"""Writes seeded certificate chains with their CRLs, each with at most one fault, and prints the folder and fault of each."""

import datetime
import ipaddress
import pathlib
import random

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, padding, rsa

FAULTS = [
    "expired",
    "not yet valid",
    "not a CA",
    "no basic constraints",
    "no keyCertSign",
    "path too long",
    "unknown critical extension",
    "name not permitted",
    "name excluded",
    "wrong signer",
    "wrong issuer name",
    "wrong key identifier",
    "altered",
    "missing",
    "other root",
]
# These are faults of the CRL that the certificate's key signs.
CRL_FAULTS = ["revoked", "old CRL", "future CRL", "forged CRL", "no cRLSign", "other point", "critical in CRL"]
FAULTS += CRL_FAULTS
ISSUER_FAULTS = ["not a CA", "no basic constraints", "no keyCertSign", "name not permitted", "name excluded"]
ISSUER_FAULTS += CRL_FAULTS
# For each name of the leaf: the name, a subtree that holds it, and a near miss.
NAMES = [
    (x509.DNSName("www.leaf.test"), x509.DNSName("LEAF.test"), x509.DNSName("eaf.test")),
    (x509.RFC822Name("a@mail.leaf.test"), x509.RFC822Name(".leaf.test"), x509.RFC822Name("leaf.test")),
    (x509.RFC822Name("a@mail.leaf.test"), x509.RFC822Name("a@mail.leaf.test"), x509.RFC822Name("b@mail.leaf.test")),
    tuple(map(x509.UniformResourceIdentifier, ["https://leaf.test:8/a", "leaf.test", ".leaf.test"])),
    (
        x509.IPAddress(ipaddress.ip_address("192.0.2.130")),
        x509.IPAddress(ipaddress.ip_network("192.0.2.128/25")),
        x509.IPAddress(ipaddress.ip_network("192.0.2.0/25")),
    ),
    (None, *(x509.DirectoryName(x509.Name.from_rfc4514_string(text)) for text in ["O=lab", "O=La"])),
]
POINT = [x509.UniformResourceIdentifier("http://crl.test/1")]
UNKNOWN = x509.UnrecognizedExtension(x509.ObjectIdentifier("1.3.6.1.4.1.32473.1"), b"\x05\x00")
NOW = datetime.datetime.now(datetime.timezone.utc)
DAY = datetime.timedelta(days=1)
KEYS = [rsa.generate_private_key(65537, 2048) for _ in range(5)]
KEYS += [ec.generate_private_key(ec.SECP256R1()), ec.generate_private_key(ec.SECP384R1())]
KEYS += [ed25519.Ed25519PrivateKey.generate()]
draw = random.Random(5280)


def name(text):
    return x509.Name.from_rfc4514_string(f"CN={text},O=Lab")


def key_usage(signs_certificates, signs_crls):
    return x509.KeyUsage(True, False, False, False, False, signs_certificates, signs_crls, False, False)


def sign(builder, key):
    if isinstance(key, ed25519.Ed25519PrivateKey):
        return builder.sign(key, None)
    if isinstance(key, ec.EllipticCurvePrivateKey):
        return builder.sign(key, draw.choice([hashes.SHA256(), hashes.SHA384()]))
    digest = draw.choice([hashes.SHA256(), hashes.SHA384(), hashes.SHA512()])
    scheme = draw.choice([padding.PKCS1v15(), padding.PSS(padding.MGF1(digest), digest.digest_size)])
    return builder.sign(key, digest, rsa_padding=scheme)


def crl(level, keys, fault):
    """The CRL of the CA at `level`. The certificate that it issued has the serial number `level` + 2."""
    builder = (
        x509.CertificateRevocationListBuilder()
        .issuer_name(name(f"level{level}.test"))
        .last_update(NOW + DAY if fault == "future CRL" else NOW - 2 * DAY)
        .next_update(NOW - DAY if fault == "old CRL" else NOW + 2 * DAY)
    )
    serials = [draw.randrange(99, 2**100) for _ in range(draw.randrange(4))] + [level + 2] * (fault == "revoked")
    for serial in draw.sample(serials, len(serials)):
        builder = builder.add_revoked_certificate(x509.RevokedCertificateBuilder(serial, NOW - 3 * DAY).build())
    if fault == "other point" or draw.random() < 0.3:
        point = [x509.UniformResourceIdentifier("http://crl.test/2")] if fault == "other point" else POINT
        scope = x509.IssuingDistributionPoint(point, None, False, False, None, False, False)
        builder = builder.add_extension(scope, True)
    if fault == "critical in CRL" or draw.random() < 0.2:
        builder = builder.add_extension(UNKNOWN, fault == "critical in CRL")
    return sign(builder, keys[-1 if fault == "forged CRL" else level]).public_bytes(serialization.Encoding.PEM)


def certificate(level, depth, keys, fault):
    """Level 0 is the root, and level `depth` is the leaf."""
    is_ca, above = level < depth, max(level - 1, 0)
    issuer = "Nobody" if fault == "wrong issuer name" else f"level{above}.test"
    builder = (
        x509.CertificateBuilder()
        .subject_name(name(f"level{level}.test"))
        .issuer_name(name(issuer))
        .public_key(keys[level].public_key())
        .serial_number(level + 1)
        .not_valid_before(NOW + DAY if fault == "not yet valid" else NOW - 9 * DAY)
        .not_valid_after(NOW - DAY if fault == "expired" else NOW + draw.randrange(2, 20000) * DAY)
    )
    cas_below = depth - level - 1
    path_length = cas_below - 1 if fault == "path too long" else draw.choice([None, cas_below, cas_below + 1])
    extensions = []
    if is_ca and fault not in ["not a CA", "no basic constraints"]:
        extensions.append((x509.BasicConstraints(True, path_length), draw.random() < 0.8))
    elif fault != "no basic constraints":
        extensions.append((x509.BasicConstraints(False, None), True))
    if fault in ["no keyCertSign", "no cRLSign"] or (fault != "no basic constraints" and draw.random() < 0.6):
        extensions.append((key_usage(is_ca and fault != "no keyCertSign", fault != "no cRLSign"), True))
    extensions.append((x509.SubjectKeyIdentifier.from_public_key(keys[level].public_key()), False))
    if fault == "wrong key identifier" or draw.random() < 0.6:
        authority = keys[-1 if fault == "wrong key identifier" else above].public_key()
        extensions.append((x509.AuthorityKeyIdentifier.from_issuer_public_key(authority), False))
    if not is_ca:
        extensions.append((x509.SubjectAlternativeName([own for own, _, _ in NAMES if own]), False))
    extensions.append((x509.CRLDistributionPoints([x509.DistributionPoint(POINT, None, None, None)]), False))
    if fault in ["name not permitted", "name excluded"] or (is_ca and draw.random() < 0.4):
        _, fitting, other = draw.choice(NAMES)
        permitted = [other] if fault == "name not permitted" else draw.choice([None, [fitting], [other, fitting]])
        excluded = [fitting if fault == "name excluded" else other] if fault != "name not permitted" else None
        extensions.append((x509.NameConstraints(permitted, excluded), draw.random() < 0.5))
    if fault == "unknown critical extension" or draw.random() < 0.2:
        extensions.append((UNKNOWN, fault == "unknown critical extension"))
    for extension, is_critical in extensions:
        builder = builder.add_extension(extension, is_critical)

    signed = sign(builder, keys[-1 if fault == "wrong signer" else above])
    if fault == "altered":
        der = signed.public_bytes(serialization.Encoding.DER)
        signed = x509.load_der_x509_certificate(der[:-1] + bytes([der[-1] ^ 1]))
    return b"" if fault == "missing" else signed.public_bytes(serialization.Encoding.PEM)


def levels_for(fault, depth):
    # Only the leaf must have a CRL.
    if fault == "other point":
        return [depth - 1]
    if fault in ISSUER_FAULTS:
        return range(depth)
    if fault == "path too long":
        return range(depth - 1)
    if fault == "missing":
        return range(1, depth)
    if fault in ["wrong signer", "wrong issuer name", "wrong key identifier", "altered"]:
        return range(1, depth + 1)
    return range(depth + 1)


for number in range(300):
    fault = "none" if number % 3 == 0 else draw.choice(FAULTS)
    depth = draw.randrange(2 if fault in ["path too long", "missing"] else 1, 6)
    keys = draw.sample(KEYS, len(KEYS))
    faulty_level = draw.choice(levels_for(fault, depth))
    chain = [certificate(level, depth, keys, fault if level == faulty_level else "none") for level in range(depth + 1)]
    # The root and the leaf may be among the intermediates too.
    intermediates = chain[draw.randrange(2) :]
    draw.shuffle(intermediates)
    folder = pathlib.Path(f"chain{number}")
    folder.mkdir()
    root = certificate(0, depth, keys[::-1], "none") if fault == "other root" else chain[0]
    (folder / "root.pem").write_bytes(root)
    (folder / "chain.pem").write_bytes(b"".join(intermediates))
    (folder / "leaf.pem").write_bytes(chain[-1])
    crls = [crl(level, keys, fault if level == faulty_level else "none") for level in range(depth)]
    (folder / "crls.pem").write_bytes(b"".join(draw.sample(crls, depth)))
    print(folder, fault)
