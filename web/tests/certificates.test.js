// The Certificates view, checked against OpenSSL and the command.

import assert from "node:assert/strict";
import { after, before, beforeEach, test } from "node:test";
import { answerOf, buttonOf, Visit } from "./browser.js";

const SHOW = "Show a certificate";
const MAKE = "Make a certificate or a request";
const ISSUE = "Issue a certificate";
const VERIFY = "Verify a certificate";
const REVOKE = "Revoke a certificate";
const EXPORT = "Export as PKCS#12";
const CONVERT = "Convert certificates";
const ROOT = { issuer: "root.crt", key: "root.pem" };

let visit;
before(async () => {
  visit = await Visit.open();
  visit.page.on("dialog", (dialog) => dialog.accept());
  visit.shell(`rsakit keygen root middle one two --bits 2048
    openssl genrsa -out weak.pem 1024
    rsakit cert create -k root.pem --subject Root --ca --days 900 -o root.crt
    rsakit cert create -k weak.pem --subject Weak --ca --days 900 --insecure -o weak.crt
    for name in middle one two weak; do rsakit cert request -k $name.pem --subject $name.test --insecure -o $name.csr; done
    rsakit cert issue middle.csr -k root.pem --issuer root.crt --ca --days 800 -o middle.crt
    for name in one two; do rsakit cert issue $name.csr -k root.pem --issuer root.crt -o $name.crt; done
    rsakit cert issue one.csr -k middle.pem --issuer middle.crt -o deep.crt
    rsakit cert issue one.csr -k weak.pem --issuer weak.crt --insecure -o under-weak.crt
    rsakit cert revoke deep.crt -k middle.pem --issuer middle.crt -o middle.crl
    openssl pkcs12 -export -inkey one.pem -in one.crt -certfile root.crt -passout pass:secret -out store.p12
    cat one.csr two.csr > both.csr; cat middle.crt deep.crt > reversed.crt; echo no > junk`);
});
beforeEach(() => visit.go("#certificates"));
after(() => visit.close());

/** Submits a form with its own button, which is the first word of its title. */
const job = (title, entries = {}) => visit.submit(title, entries, title.split(" ")[0]);
const verdictOf = (section) => section.locator(".good, .bad").textContent();

/** Puts files that were made on the page into fields, in place of what those hold. */
async function use(title, entries) {
  for (const [name, files] of Object.entries(entries)) {
    const field = visit.section(title).locator(`.files:has([name="${name}"])`);
    const remove = field.getByRole("button", { name: /^Remove / });
    while (await remove.count()) await remove.first().click();
    for (const file of [files].flat()) await buttonOf(field, `Use ${file}`).click();
  }
}

test("the manual's PKI lab needs only the page, and its files can all be saved at the end", async () => {
  await visit.view("Files");
  for (const name of ["ca", "www", "mallory"]) await visit.submit("Make a key pair", { name, bits: "2048" }, "Generate");
  await visit.view("Certificates");
  for (const key of ["ca.pem", "mallory.pem"]) {
    await use(MAKE, { key });
    await job(MAKE, { kind: "ca", subject: "CN=Lab CA,O=Example", days: "3650" });
  }
  await use(MAKE, { key: "www.pem" });
  await job(MAKE, { kind: "request", subject: "www.example.test" });
  for (const issuer of ["ca", "mallory"]) {
    await use(ISSUE, { file: "www.csr", issuer: `${issuer}.crt`, key: `${issuer}.pem` });
    await job(ISSUE);
  }

  const verdict = async (entries) => verdictOf(await job(VERIFY, entries));
  await use(VERIFY, { file: "www.crt", root: "ca.crt" });
  assert.match(await verdict({ name: "www.example.test" }), /^The certificate is valid.*Revocation was not checked/s);
  assert.match(await verdict({ name: "bank.example.test" }), /NOT valid.*is not for the name DNS:bank/);
  assert.match(await verdict({ name: "", at: "2999-01-01" }), /NOT valid.*expired on/);
  await use(VERIFY, { file: "www-2.crt" });
  assert.match(await verdict({ at: "" }), /NOT valid.*has a signature that "Lab CA" in ca.crt did not make/);

  await use(REVOKE, { file: "www.crt", issuer: "ca.crt", key: "ca.pem" });
  await job(REVOKE);
  await use(VERIFY, { file: "www.crt", crl: "ca.crl" });
  assert.match(await verdict(), /NOT valid.*was revoked/);

  await use(EXPORT, { key: "www.pem", cert: ["www.crt", "ca.crt"] });
  await job(EXPORT, { "new-passphrase": "correct horse", again: "correct horse" });
  await use(CONVERT, { file: "www.p12" });
  await job(CONVERT, { passphrase: "correct horse" });

  const made = visit.section("Made in this tab");
  const names = await made.locator("a.save").evaluateAll((links) => links.map((link) => link.download));
  const pairs = ["ca", "www", "mallory"].flatMap((name) => [`${name}.pem`, `${name}.pub.pem`]);
  const others = ["ca.crt", "mallory.crt", "www.csr", "www.crt", "www-2.crt", "ca.crl", "www.p12", "www-chain.pem"];
  assert.deepEqual(names.toSorted(), [...pairs, ...others].toSorted());
  for (const name of names) {
    await visit.save(made, name);
    // Chromium drops a download if it has had ten in the last second.
    await visit.page.waitForTimeout(120);
  }
  visit.shell(`for name in ca www mallory; do openssl pkey -in $name.pem -check -noout
      openssl x509 -in $name.crt -pubkey -noout | cmp - $name.pub.pem
      openssl pkey -in $name.pem -pubout | cmp - $name.pub.pem; done
    openssl req -in www.csr -verify -noout
    openssl verify -x509_strict -CAfile ca.crt -verify_hostname www.example.test www.crt
    openssl verify -CAfile mallory.crt www-2.crt
    openssl pkcs12 -in www.p12 -passin 'pass:correct horse' -noenc -out opened.pem
    openssl pkey -in opened.pem -pubout | cmp - www.pub.pem
    openssl crl2pkcs7 -nocrl -certfile opened.pem | openssl pkcs7 -print_certs | sed -n '/BEGIN/,/END/p' | cmp - www-chain.pem
    cat www.crt ca.crt | cmp - www-chain.pem`);
  assert.throws(() => visit.shell("openssl verify -CAfile ca.crt www-2.crt"), /verification failed/);
  assert.throws(() => visit.shell("openssl verify -CAfile ca.crt -crl_check -CRLfile ca.crl www.crt"), /certificate revoked/);
});

test("a certificate is shown as the command shows it, and a bad file does not stop the others", async () => {
  const shown = await visit.submit(SHOW, { file: "one.crt" });
  assert.equal(await answerOf(shown), await visit.printed(shown));
  await visit.submit(SHOW, { file: ["junk", "root.crt"] });
  assert.deepEqual([await shown.locator("article").count(), await shown.locator(".bad").count()], [2, 1]);
});

test("a revocation list is extended, renewed and shown", async () => {
  const first = await job(REVOKE, { file: "one.crt", ...ROOT });
  assert.match(await first.textContent(), /if the CA has an earlier list, give that under “The CA's last list”/);
  await visit.save(first, "root.crl");
  const checked = await job(VERIFY, { file: "two.crt", root: "root.crt", crl: "root.crl" });
  assert.match(await verdictOf(checked), /^The certificate is valid.*Revocation was checked\./s);
  assert.equal(await answerOf(checked), await visit.printed(checked));

  await visit.save(await job(REVOKE, { file: "two.crt", crl: "root.crl" }), "root-2.crl");
  const renewed = await job(REVOKE, { file: [], crl: "root-2.crl", days: "7" });
  await visit.save(renewed, "root-3.crl");
  assert.equal(visit.shell("openssl crl -in root-3.crl -CAfile root.crt -crlnumber -noout"), "crlNumber=0x03");
  for (const name of ["one", "two"]) {
    assert.throws(() => visit.shell(`openssl verify -CAfile root.crt -crl_check -CRLfile root-3.crl ${name}.crt`), /certificate revoked/);
  }
  assert.equal(await answerOf(await visit.submit(SHOW, { file: "root-3.crl" })), visit.shell("rsakit cert show root-3.crl"));
  visit.shell("rm root-3.crl");
  await visit.printed(renewed);
  assert.equal(visit.shell("openssl crl -in root-3.crl -text -noout | grep -c 'Serial Number'"), "2");
});

test("a .p12 file is unprotected only on request, and keeps the certificates of its key's file", async () => {
  const section = await job(EXPORT, { key: "store.p12", passphrase: "secret" });
  assert.match(await visit.errorAt(section, "new-passphrase"), /no new passphrase.*tick “Leave it unprotected”/);
  assert.equal(await section.locator("a.save").count(), 0);
  await job(EXPORT, { "no-passphrase": true, legacy: true, comment: "mine" });
  assert.match(await answerOf(section), /unprotected.*CN=one.test.*CN=Root/s);
  await visit.save(section, "store.p12", "bare.p12");
  const opened = visit.shell("openssl pkcs12 -in bare.p12 -passin pass: -noenc -info 2>&1");
  assert.match(opened, /TripleDES.*friendlyName: mine.*one.test.*Root.*BEGIN PRIVATE KEY/s);
});

test("certificates are converted from any file, as the command does it", async () => {
  visit.shell("echo hello > note; openssl cms -sign -in note -inkey two.pem -signer two.crt -nodetach -outform DER -out note.p7m");
  for (const [entries, name, expected] of [
    [{ file: ["root.crt", "reversed.crt"] }, "reversed-chain.pem", "cat deep.crt middle.crt root.crt"],
    [{ file: "note.p7m" }, "note-cert.pem", "cat two.crt"],
    [{ file: "reversed.crt", leaf: true, der: true }, "reversed-cert.der", "openssl x509 -in deep.crt -outform DER"],
  ]) {
    const section = await job(CONVERT, entries);
    await visit.save(section, name, "converted");
    await visit.printed(section);
    visit.shell(`${expected} | cmp - converted; cmp ${name} converted`);
  }
});

test("a certificate that was made today is valid now, and on today's date", async () => {
  for (const at of ["now", "today", new Date().toISOString().slice(0, 10)]) {
    const section = await job(VERIFY, { file: "one.crt", root: "root.crt", at });
    assert.match(await verdictOf(section), /^The certificate is valid/, at);
  }
  assert.match(await verdictOf(await job(VERIFY, { at: "2020-01-01" })), /NOT valid.*is not valid before/);
});

test("each mistake is shown at its own field, with a hint for this page", async () => {
  const passphrases = { "new-passphrase": "a", again: "a" };
  for (const [title, entries, field, expected] of [
    [MAKE, { key: "one.pem" }, "subject", /empty/],
    [MAKE, { key: "weak.pem", subject: "a" }, "key", /1024-bit/],
    [MAKE, { key: "one.pub.pem", subject: "a" }, "key", /public key/],
    [MAKE, { key: "one.crt", subject: "a" }, "key", /certificate/],
    [MAKE, { key: "one.csr", subject: "a" }, "key", /public key/],
    [MAKE, { key: "one.pem", subject: "a", days: "0" }, "days", /0 days/],
    [ISSUE, { ...ROOT, file: "weak.csr" }, "file", /request's 1024-bit key.*ask for a request/],
    [ISSUE, { ...ROOT, file: "both.csr" }, "file", /several requests/],
    [ISSUE, { ...ROOT, file: "one.crt" }, "file", /request is needed/],
    [ISSUE, { ...ROOT, file: "junk" }, "file", /junk/],
    [ISSUE, { ...ROOT, file: "one.csr", key: "two.pem" }, "key", /does not belong/],
    [ISSUE, { ...ROOT, file: "one.csr", issuer: "root.pem" }, "issuer", /certificate is needed/],
    [ISSUE, { file: "one.csr", issuer: "two.crt", key: "two.pem" }, "issuer", /not a CA/],
    [ISSUE, { file: "one.csr", issuer: "weak.crt", key: "weak.pem" }, "key", /1024-bit/],
    [VERIFY, { file: "under-weak.crt", root: "weak.crt" }, "root", /1024/],
    [VERIFY, { file: "one.crt", root: "root.crt", crl: "two.crt" }, "crl", /CRL is needed/],
    [VERIFY, { file: "one.crt", root: "root.crt", at: "soon" }, "at", /not a date/],
    [VERIFY, { file: "store.p12", root: "root.crt" }, "passphrase", /passphrase/],
    [REVOKE, ROOT, "file", /needed here/],
    [REVOKE, { ...ROOT, file: "deep.crt" }, "file", /was not issued by/],
    [REVOKE, { ...ROOT, file: "one.crt", crl: "middle.crl" }, "crl", /was not signed by/],
    [REVOKE, { ...ROOT, file: "one.crt", key: "one.pem" }, "key", /does not belong/],
    [EXPORT, { key: "one.pem", cert: "two.crt", ...passphrases }, "cert", /does not belong/],
    [EXPORT, { key: "one.pem", ...passphrases, again: "b" }, "again", /differ/],
    [CONVERT, { file: "store.p12", passphrase: "wrong" }, "passphrase", /passphrase/],
    [CONVERT, { file: "reversed.crt", der: true }, "file", /tick “Only the leaf”, or untick “Binary DER”/],
  ]) {
    await visit.go("#certificates");
    const error = await visit.errorAt(await job(title, entries), field);
    assert.match(error, expected, `${title}: ${JSON.stringify(entries)}`);
    assert.doesNotMatch(error, /rsakit command|openssl|--/);
  }
});

test("the hints after a verdict can be followed on the page", async () => {
  const section = await job(VERIFY, { file: "deep.crt", root: "middle.crt" });
  assert.match(await verdictOf(section), /NOT valid.*tick “Trust a root that is not self-signed”/);
  assert.match(await verdictOf(await job(VERIFY, { "partial-chain": true })), /^The certificate is valid/);
  await job(VERIFY, { file: "one.crt", root: "root.crt", crl: "middle.crl" });
  assert.match(await verdictOf(section), /NOT valid.*fill in “Revocation lists, if any”/);
  await job(VERIFY, { file: "reversed.crt", crl: [] });
  assert.match(await section.textContent(), /put them in order under “Convert certificates”/);
});
