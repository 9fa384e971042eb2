// Plain RSA blocks, tokens and signed messages, and signatures as people paste them.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { answerOf, buttonOf, Visit } from "./browser.js";

const OPEN = "Open a signed message";
const visit = await Visit.open();
const job = (title, entries) => visit.submit(title, entries, title === OPEN ? "Verify and open" : title);
const textOf = (section) => section.locator("pre.text").textContent();
const titleOf = (section) => section.locator("h3").textContent();
const OPENSSL_PADDING = { oaep: "-pkeyopt rsa_padding_mode:oaep", pkcs1: "" };
after(() => visit.close());

visit.shell("rsakit keygen alice bob --bits 2048 -q; printf 'Pay 100.' > note; rsakit sign -k alice.pem note");

test("Decrypt leads from a block of `openssl pkeyutl` to its message", async () => {
  for (const [scheme, padding] of Object.entries(OPENSSL_PADDING)) {
    visit.shell(`openssl pkeyutl -encrypt -inkey alice.pem ${padding} -in note -out block`);
    await visit.go("#files");
    const hint = await visit.errorAt(await job("Decrypt", { file: "block", key: "alice.pem" }), "scheme");
    assert.match(hint, /set “Scheme” to “OAEP blocks”.*“PKCS#1 v1.5 blocks”/);
    const section = await job("Decrypt", { scheme });
    if (scheme === "pkcs1") {
      assert.match(await visit.errorAt(section, "file"), /tick “Go on, although it is unsafe”/);
      await job("Decrypt", { insecure: true });
    }
    assert.equal(await textOf(section), "Pay 100.");
  }
});

test("Encrypt makes blocks and envelopes that OpenSSL opens, and refuses an option that it would ignore", async () => {
  await visit.go("#files");
  for (const [scheme, padding] of Object.entries(OPENSSL_PADDING)) {
    const options = scheme === "oaep" ? { hash: "sha1", label: "6c6162" } : { hash: "", label: "" };
    const section = await job("Encrypt", { file: "note", key: "alice.pub.pem", scheme, ...options });
    await visit.save(section, "note.rsa");
    const label = options.label && `-pkeyopt rsa_oaep_label:${options.label}`;
    assert.equal(visit.shell(`openssl pkeyutl -decrypt -inkey alice.pem ${padding} ${label} -in note.rsa`), "Pay 100.");
  }
  await visit.save(await job("Encrypt", { scheme: "cms" }), "note.p7m");
  assert.equal(visit.shell("openssl cms -decrypt -inform DER -inkey alice.pem -in note.p7m"), "Pay 100.");
  assert.match(await visit.errorAt(await job("Encrypt", { scheme: "", label: "00" }), "scheme"), /only with OAEP/);
  const section = await job("Encrypt", { scheme: "oaep", key: ["alice.pub.pem", "bob.pub.pem"] });
  assert.deepEqual([await section.locator(".error").count(), await section.locator("a.save").count()], [1, 0]);
});

test("Verify shows a token's verdict and its claims, from either field", async () => {
  const token = (claims) => visit.shell(`echo '${JSON.stringify(claims)}' > claims; rsakit sign -k alice.pem --jws claims -q`);
  for (const field of ["file-text", "signature-text"]) {
    await visit.go("#files");
    const section = await job("Verify", { [field]: `Bearer ${token({ sub: "<b>zoë</b>", exp: 4102444800 })}`, key: "alice.pub.pem" });
    assert.equal(await titleOf(section), "The token is valid");
    assert.match(await answerOf(section), /good signature by alice.*claim sub: "<b>zoë<\/b>".*claim exp: 4102444800 \(expires 2100-01-01/s);
  }
  const section = await job("Verify", { key: "bob.pub.pem" });
  assert.equal(await titleOf(section), "The token is NOT valid");
  assert.doesNotMatch(await answerOf(section), /zoë/);
  await job("Verify", { key: "alice.pub.pem", "signature-text": token({ exp: 1600000000 }) });
  assert.match(await section.locator(".bad").textContent(), /NOT valid.*expired.*“As of the date”/s);
  assert.equal(await titleOf(await job("Verify", { at: "2020-01-01" })), "The token is valid");
  await job("Verify", { "signature-text": token({ aud: "lab" }) });
  assert.match(await section.locator(".hint").textContent(), /“For a token: your name as its audience”/);
  assert.equal(await titleOf(await job("Verify", { audience: "lab" })), "The token is valid");
  assert.match(await visit.errorAt(await job("Verify", { hash: "sha512" }), "hash"), /does not apply to a token/);
});

test("a signed message is read with only the file, but never called valid", async () => {
  visit.shell("rsakit cert create -k alice.pem --subject alice -o alice.crt; rsakit sign -k alice.pem --cert alice.crt --attached note -o signed.p7m");
  await visit.go("#files");
  assert.match(await visit.errorAt(await job("Verify", { file: "signed.p7m" }), "file"), /“Open a signed message”/);
  const section = await job(OPEN, { file: "signed.p7m" });
  assert.match(await visit.errorAt(section, "key"), /tick “Read it without checking who signed”/);
  assert.equal(await textOf(await job(OPEN, { "signature-only": true })), "Pay 100.");
  assert.deepEqual([await titleOf(section), await section.locator(".good").count()], ["Who signed this message was not checked", 0]);
  visit.shell("rsakit sign -k alice.pem --attached note -o no-certificate.p7m");
  await job(OPEN, { file: "no-certificate.p7m" });
  assert.deepEqual([await section.locator(".verdict").count(), await section.locator(".error").count()], [0, 1]);
  visit.shell("LC_ALL=C sed 's/Pay 100/Pay 900/' signed.p7m > forged.p7m; openssl pkeyutl -sign -inkey alice.pem -in note -out recoverable");
  await job(OPEN, { file: "forged.p7m" });
  assert.deepEqual([await section.locator(".bad").count(), await section.locator("a.save").count()], [1, 0]);
  assert.equal(await textOf(await job(OPEN, { file: "recoverable", key: "alice.pub.pem", "signature-only": false, recover: true })), "Pay 100.");
});

test("a signature is found inside a greeting, and one that cannot be read gets no verdict", async () => {
  await visit.go("#files");
  const signature = visit.shell("base64 note.sig");
  const verify = (text) => job("Verify", { file: "note", key: "alice.pub.pem", "signature-text": text });
  assert.equal(await titleOf(await verify(`Hi Bob,\n\nhere is my signature:\n${signature}\n\nRegards, Alice`)), "The signature is valid");
  for (const unreadable of ["Hi Bob, it follows tomorrow!", signature.slice(0, 200), "-----BEGIN SSH SIGNATURE-----\nU1NIU0lH\n-----END SSH SIGNATURE-----"]) {
    const section = await verify(unreadable);
    assert.equal(await section.locator(".verdict").count(), 0, unreadable);
    assert.match(await visit.errorAt(section, "signature"), /^error: the pasted text: /);
  }
});

test("a pasted text that had CRLF line ends is blamed on the text box, and can still be verified", async () => {
  visit.shell("printf 'one\\r\\ntwo\\r\\n' > letter; rsakit sign -k alice.pem letter");
  await visit.go("#files");
  const section = await job("Verify", { "file-text": "one\r\ntwo\r\n", signature: "letter.sig", key: "alice.pub.pem" });
  assert.match(await section.locator(".hint").textContent(), /the text box turns every line end into LF.*“The pasted message had CRLF line ends”/);
  assert.equal(await titleOf(await job("Verify", { crlf: true })), "The signature is valid");
  assert.equal(await section.locator(".aside").textContent(), "To run this command, first save what you pasted as message.txt.");
  visit.shell("printf 'one\\ntwo\\n' > edited");
  assert.match(await (await job("Verify", { file: "edited" })).locator(".hint").textContent(), /an editor/);
});

test("a locked key does not stop the right one, and each key can have its own passphrase", async () => {
  visit.shell(`for name in alice bob; do
      openssl pkey -in $name.pem -aes256 -passout pass:for-$name -out $name-locked.pem; rsakit encrypt -k $name.pub.pem note -o $name.age
    done`);
  await visit.go("#files");
  for (const key of [["bob-locked.pem", "alice.pem"], ["alice.pem", "bob-locked.pem"]]) {
    assert.equal(await textOf(await job("Decrypt", { file: "alice.age", key })), "Pay 100.");
  }
  const section = await job("Decrypt", { file: "bob.age" });
  assert.match(await visit.errorAt(section, "passphrase"), /may be for bob-locked.pem, which is still locked/);
  await buttonOf(section, "Add another passphrase").click();
  await visit.fill("Decrypt", { key: ["alice-locked.pem", "bob-locked.pem"], passphrase: "for-alice", "passphrase-2": "for-bob" });
  for (const file of ["alice.age", "bob.age"]) {
    assert.equal(await textOf(await job("Decrypt", { file })), "Pay 100.");
    assert.equal(await section.locator(".warning").count(), 0);
  }
});
