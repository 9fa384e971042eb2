// Advice speaks of the page.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { Visit } from "./browser.js";

const visit = await Visit.open();
after(() => visit.close());

// Advice leads to these sections by name.
const SECTIONS = {
  Files: ["Make a key pair", "Encrypt", "Decrypt", "Sign", "Verify", "Open a signed message", "What is this file?", "Explain a file"],
  Certificates: ["Show a certificate", "Convert certificates"],
  Lab: ["The key", "Encrypt a message", "Sign a message", "Break this key", "Classroom attacks"],
};

test("each section that advice can name is in the view that it names", async () => {
  await visit.go("#");
  for (const [view, titles] of Object.entries(SECTIONS)) {
    await visit.view(view);
    for (const title of titles) await visit.section(title).waitFor();
  }
});

test("advice names a control, and no flag", async () => {
  visit.shell(`rsakit keygen one two --bits 2048 -q; cat one.pub.pem two.pub.pem > both; echo x > x
    rsakit sign -k one.pem x; rsakit sign -k one.pem x --scheme ssh --namespace git -o git.sig; rsakit sign -k one.pem x --attached
    openssl dgst -sha1 -sign one.pem -out sha1.sig x; openssl pkey -in one.pem -aes256 -passout pass:secret -out locked.pem`);
  const modulus = visit.shell("openssl rsa -in one.pem -noout -modulus").replace("Modulus=", "0x");
  const cases = [
    ["files", "Verify", { file: "x", signature: "x.sig", key: "both" }, /“Which key”, or tick “Accept any of the keys”/],
    ["files", "Verify", { file: "x", signature: "sha1.sig", key: "one.pub.pem" }, /“Hash”/],
    ["files", "Verify", { file: "x", signature: "git.sig", key: "one.pub.pem" }, /“SSH namespace”/],
    ["files", "Verify", { file: "x", signature: "x.p7m", key: "one.pub.pem" }, /“Open a signed message”/],
    ["files", "Sign", { file: "x", key: "locked.pem" }, /“Passphrase”/],
    ["files", "Decrypt", { file: "x.p7m", key: "one.pem" }, /“Open a signed message”/],
    ["lab", "The key", { p: "", q: "" }, /fill in “Modulus n”, or fill in “Prime p” and fill in “Prime q”$/],
    [`lab?n=${modulus}&e=65537`, "Break this key", { seconds: "1" }, /“Seconds allowed”/],
    ["theory", "Number theory", { operation: "gcd", A: "ff" }, /0x|“Hexadecimal”/],
  ];
  for (const [view, title, entries, expected] of cases) {
    await visit.go(`#${view}`);
    const section = await visit.submit(title, entries, view === "files" || title.startsWith("Break") ? title : undefined);
    const hint = await section.locator(".hint").textContent();
    assert.match(hint, expected);
    assert.doesNotMatch(hint, /--\w|-k\b|rsakit/);
    for (const [, named, namedView] of hint.matchAll(/under “([^”]+)” in the (\w+) view/g)) {
      assert.ok(SECTIONS[namedView].includes(named), hint);
    }
  }
});

test("“What is this file?” does not send the user to itself, and a hint names no file that the user lacks", async () => {
  visit.shell("rsakit keygen first second --bits 2048 -q; echo x > y; rsakit sign -k first.pem y");
  await visit.go("#files");
  const section = await visit.submit("What is this file?", { file: "y.sig" });
  assert.match(await section.locator(".answer").textContent(), /signature here, with the signer's key in “Keys, to name recipients and signers”/);
  await visit.submit("What is this file?", { key: "second.pub.pem" });
  assert.doesNotMatch(await section.locator(".answer").textContent(), /here|What is this file/);
  const mail = "-----BEGIN PGP MESSAGE-----\n\nhQEMAw==\n-----END PGP MESSAGE-----";
  const refused = await visit.submit("Decrypt", { "file-text": mail, key: "first.pem" }, "Decrypt");
  assert.match(await visit.errorAt(refused, "file"), /^error: the pasted text: .*save the pasted text as message.txt.age; then open it with gpg/);
});

test("an error in signing stands at the option that caused it", async () => {
  visit.shell("rsakit keygen signer --bits 2048; echo x > message");
  await visit.go("#files");
  const sign = (entries) => visit.submit("Sign", entries, "Sign");
  assert.match(await visit.errorAt(await sign({ file: "message", key: "signer.pem", hash: "sha1" }), "hash"), /SHA-1 is broken/);
  assert.match(await visit.errorAt(await sign({ hash: "", scheme: "ssh", attached: true }), "scheme"), /untick “Attach the message”/);
});

test("a field for one file names the dropped files that it leaves out", async () => {
  visit.shell("touch first second");
  await visit.go("#files");
  const section = visit.section("Decrypt");
  await visit.drop(section.locator("[name=file-text]"), ["first", "second"]);
  assert.match(await visit.errorAt(section, "file"), /left out: second$/);
});
