"""Exchanges tokens with PyJWT and jwcrypto. Runs in a folder with the key pairs alice and bob."""

import itertools
import json
import subprocess
from pathlib import Path

import jwt
from jwcrypto import jwe, jwk, jws


def rsakit(*arguments, given=b"", code=0):
    ran = subprocess.run(["rsakit", *arguments], input=given, capture_output=True, check=False)
    assert ran.returncode == code, ran
    return ran.stdout if code == 0 else ran.stderr


PEM = Path("alice.pem").read_bytes()
ALICE, BOB = jwk.JWK.from_pem(PEM), jwk.JWK.from_pem(Path("bob.pem").read_bytes())
CLAIMS = {"iss": "lab", "name": "señal"}
PAYLOAD = json.dumps(CLAIMS).encode()
KEY_SET = rsakit("key", "public", "bob.pem", "alice.pem", "--format", "jwks").decode()

for (family, scheme), bits in itertools.product([("RS", "pkcs1"), ("PS", "pss")], [256, 384, 512]):
    algorithm = f"{family}{bits}"
    flags = ["--scheme", scheme, "--hash", f"sha{bits}"]
    ours = rsakit("sign", "-k", "alice.pem", "--jws", "-", *flags, given=PAYLOAD).decode().strip()
    key_id = jwt.get_unverified_header(ours)["kid"]
    assert key_id == ALICE.thumbprint()
    assert jwt.decode(ours, jwt.PyJWKSet.from_json(KEY_SET)[key_id].key, algorithms=[algorithm]) == CLAIMS
    jws.JWS().deserialize(ours, jwk.JWKSet.from_json(KEY_SET).get_key(key_id))

    signed = jws.JWS(PAYLOAD)
    signed.add_signature(ALICE, protected={"alg": algorithm})
    for theirs in [jwt.encode(CLAIMS, PEM, algorithm), signed.serialize(compact=True)]:
        assert json.loads(rsakit("verify", "-k", "alice.pub.pem", "--jws", theirs)) == CLAIMS

expired = jwt.encode({"exp": 1_000_000_000, "aud": ["shop"]}, PEM, "RS256")
check = ["verify", "-k", "alice.pub.pem", "--jws", expired, "--audience", "shop"]
assert b"expired" in rsakit(*check, code=1)
rsakit(*check, "--at", "2001-01-01")

unencoded = jws.JWS(b"plain")
unencoded.add_signature(ALICE, protected={"alg": "RS256", "b64": False, "crit": ["b64"]})
given = unencoded.serialize(compact=True).encode()
assert b"b64" in rsakit("verify", "-k", "alice.pub.pem", "--jws", "-", given=given, code=1)

count = 0
CIPHERS = ["A128GCM", "A192GCM", "A256GCM", "A128CBC-HS256", "A192CBC-HS384", "A256CBC-HS512"]
for algorithm, cipher, content in itertools.product(["RSA-OAEP", "RSA-OAEP-256"], CIPHERS, [PAYLOAD, bytes(100_000)]):
    compact = jwe.JWE(content, protected={"alg": algorithm, "enc": cipher}, recipient=ALICE)
    general = jwe.JWE(content, protected={"enc": cipher}, aad=b"more")
    for recipient in [BOB, ALICE]:
        general.add_recipient(recipient, header={"alg": algorithm})
    for token in [compact.serialize(compact=True), compact.serialize(), general.serialize()]:
        assert rsakit("decrypt", "-k", "alice.pem", given=token.encode()) == content
        count += 1
print(count, "encrypted tokens")
