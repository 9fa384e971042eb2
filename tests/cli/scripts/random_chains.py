"""Writes seeded certificate chains, each with at most one fault, and prints the folder and fault of each."""

import datetime
import pathlib
import random

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding, rsa

FAULTS = [
    "expired",
    "not yet valid",
    "not a CA",
    "no basic constraints",
    "no keyCertSign",
    "path too long",
    "unknown critical extension",
    "name constraints",
    "wrong signer",
    "wrong issuer name",
    "wrong key identifier",
    "altered",
    "missing",
    "other root",
]
ISSUER_FAULTS = ["not a CA", "no basic constraints", "no keyCertSign", "name constraints"]
NOW = datetime.datetime.now(datetime.timezone.utc)
DAY = datetime.timedelta(days=1)
KEYS = [rsa.generate_private_key(65537, 2048) for _ in range(7)]
draw = random.Random(5280)


def name(text):
    return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, text)])


def key_usage(signs_certificates):
    return x509.KeyUsage(True, False, False, False, False, signs_certificates, False, False, False)


def certificate(level, depth, keys, fault):
    """Level 0 is the root, and level `depth` is the leaf."""
    is_ca, above = level < depth, max(level - 1, 0)
    issuer = "Nobody" if fault == "wrong issuer name" else f"level{above}.test"
    builder = (
        x509.CertificateBuilder()
        .subject_name(name(f"level{level}.test"))
        .issuer_name(name(issuer))
        .public_key(keys[level].public_key())
        .serial_number(draw.randrange(1, 2**100))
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
    if fault == "no keyCertSign" or (fault != "no basic constraints" and draw.random() < 0.6):
        extensions.append((key_usage(is_ca and fault != "no keyCertSign"), True))
    extensions.append((x509.SubjectKeyIdentifier.from_public_key(keys[level].public_key()), False))
    if fault == "wrong key identifier" or draw.random() < 0.6:
        authority = keys[-1 if fault == "wrong key identifier" else above].public_key()
        extensions.append((x509.AuthorityKeyIdentifier.from_issuer_public_key(authority), False))
    if not is_ca:
        extensions.append((x509.SubjectAlternativeName([x509.DNSName("leaf.test")]), False))
    if fault == "name constraints":
        extensions.append((x509.NameConstraints([x509.DNSName("other.test")], None), draw.random() < 0.5))
    if fault == "unknown critical extension" or draw.random() < 0.2:
        unknown = x509.UnrecognizedExtension(x509.ObjectIdentifier("1.3.6.1.4.1.32473.1"), b"\x05\x00")
        extensions.append((unknown, fault == "unknown critical extension"))
    for extension, is_critical in extensions:
        builder = builder.add_extension(extension, is_critical)

    digest = draw.choice([hashes.SHA256(), hashes.SHA384(), hashes.SHA512()])
    scheme = draw.choice([padding.PKCS1v15(), padding.PSS(padding.MGF1(digest), digest.digest_size)])
    signed = builder.sign(keys[-1 if fault == "wrong signer" else above], digest, rsa_padding=scheme)
    if fault == "altered":
        der = signed.public_bytes(serialization.Encoding.DER)
        signed = x509.load_der_x509_certificate(der[:-1] + bytes([der[-1] ^ 1]))
    return b"" if fault == "missing" else signed.public_bytes(serialization.Encoding.PEM)


def levels_for(fault, depth):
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
    print(folder, fault)
