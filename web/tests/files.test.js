// The Files view, against the command, age and OpenSSL.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { answerOf, buttonOf, Visit } from "./browser.js";

const [INSPECT, KEYGEN] = ["What is this file?", "Make a key pair"];
const visit = await Visit.open();
const job = (title, entries) => visit.submit(title, entries, title);
const offers = (section) => section.locator("a.save").count();
/** The last line of a description says what to do next, which differs between the page and the command. */
const withoutAdvice = (description) => description.replace(/\n.*$/, "");
after(() => visit.close());

visit.shell(`head -c 9000000 /dev/urandom > data; : > empty
  openssl genrsa -out theirs.pem 2048; openssl pkey -in theirs.pem -pubout -out theirs.pub.pem
  ssh-keygen -yf theirs.pem > theirs.ssh; rsakit keygen other --bits 2048`);

test("a key from the page serves the command and OpenSSL", async () => {
  await visit.go("#files");
  const made = await visit.submit(KEYGEN, { name: "zoë", bits: "2048", passphrase: "señal 42", again: "senal" }, "Generate");
  assert.match(await visit.errorAt(made, "again"), /differ/);
  await visit.submit(KEYGEN, { again: "señal 42" }, "Generate");
  for (const name of ["zoë.pem", "zoë.pub.pem"]) await visit.save(made, name);
  visit.shell(`export P='señal 42'; grep -q ENCRYPTED zoë.pem
    openssl pkey -in zoë.pem -passin env:P -pubout | cmp - zoë.pub.pem
    rsakit key check zoë.pem --passphrase-env P; rsakit encrypt -k zoë.pub.pem data -o zoë.age`);
  for (const passphrase of ["", "wrong"]) {
    const refused = await job("Decrypt", { file: "zoë.age", key: "zoë.pem", passphrase });
    assert.match(await visit.errorAt(refused, "passphrase"), /passphrase/);
  }
  await visit.save(await job("Decrypt", { passphrase: "señal 42" }), "zoë");
  visit.shell("cmp zoë data");
});

test("encrypted files cross both ways with the command and age", async () => {
  await visit.go("#files");
  for (const [file, armor] of [["data", false], ["data", true], ["empty", false]]) {
    const sealed = await job("Encrypt", { file, key: ["theirs.ssh", "other.pub.pem"], armor });
    await visit.save(sealed, `${file}.age`, "page.age");
    visit.shell(`${await sealed.locator(".command code").textContent()} --force
      age -d -i theirs.pem page.age | cmp - ${file}; rsakit decrypt -k other.pem page.age | cmp - ${file}
      age ${armor ? "-a" : ""} -R theirs.ssh < ${file} > peer.age`);
    for (const name of [file, "peer"]) {
      await visit.save(await job("Decrypt", { file: `${name}.age`, key: "theirs.pem" }), name, "back");
      visit.shell(`cmp back ${file}`);
    }
  }
});

test("signatures cross both ways with the command and OpenSSL", async () => {
  await visit.go("#files");
  for (const [scheme, padding] of [["", "pss"], ["pkcs1", "pkcs1"]]) {
    await visit.save(await job("Sign", { file: "data", key: "theirs.pem", scheme }), "data.sig");
    visit.shell(`dgst="openssl dgst -sha256 -sigopt rsa_padding_mode:${padding}"
      $dgst -verify theirs.pub.pem -signature data.sig data; rsakit verify -k theirs.pub.pem data
      $dgst -sign theirs.pem -out ${padding}.sig data; rsakit sign -k theirs.pem data -o ours-${padding}.sig`);
    for (const signature of [`${padding}.sig`, `ours-${padding}.sig`]) {
      const checked = await job("Verify", { file: "data", signature, key: "theirs.pub.pem" });
      assert.equal(await checked.locator(".answer").textContent(), visit.shell(await checked.locator(".command code").textContent()));
    }
  }
  const changed = await visit.fill("Verify", { file: "empty" });
  assert.equal(await changed.locator(".answer").count(), 0);
  const verdict = (await job("Verify", {})).locator(".verdict.bad");
  assert.match(await verdict.textContent(), /^The signature is NOT valid.*changed/);
  assert.equal(await changed.locator(".error").count(), 0);
});

test("a damaged file offers no download", async () => {
  await visit.go("#files");
  visit.shell("rsakit encrypt -k theirs.pem data -o whole.age");
  const whole = readFileSync(visit.path("whole.age"));
  const flipped = whole.map((byte, index) => (index === whole.length - 1 ? byte ^ 1 : byte));
  for (const [name, bytes] of Object.entries({ flipped, cut: whole.subarray(0, -70_000) })) {
    writeFileSync(visit.path(name), bytes);
    assert.equal(await offers(await job("Decrypt", { file: "whole.age", key: "theirs.pem" })), 1);
    const refused = await job("Decrypt", { file: name });
    assert.match(await visit.errorAt(refused, "file"), /altered|cut/);
    assert.equal(await offers(refused), 0);
  }
  assert.match(await visit.errorAt(await job("Decrypt", { file: "whole.age", key: "other.pem" }), "key"), /wrong key/);
});

test("nobody is left out unasked, and whose signature counts is never guessed", async () => {
  await visit.go("#files");
  visit.shell("ssh-keygen -q -t ed25519 -N '' -f ed; cat ed.pub theirs.ssh > mixed; cat theirs.ssh other.pub.pem > two");
  const skip = visit.section("Encrypt").locator("[name=skip-unusable]");
  assert.ok(await skip.isHidden());
  const refused = await job("Encrypt", { file: "empty", key: "mixed" });
  assert.match(await visit.errorAt(refused, "key"), /Ed25519.*tick “Leave out the unusable keys”/s);
  assert.equal(await offers(refused), 0);
  const sealed = await job("Encrypt", { "skip-unusable": true });
  const printed = visit.shell("rsakit encrypt --skip-unusable -k mixed empty 2>&1 > /dev/null");
  assert.equal(await sealed.locator(".warning").textContent(), printed);
  await job("Encrypt", { key: "theirs.ssh" });
  assert.ok((await skip.isHidden()) && !(await skip.isChecked()));
  visit.shell("rsakit sign -k other.pem empty");
  const unsure = await job("Verify", { file: "empty", signature: "empty.sig", key: "two" });
  assert.match(await visit.errorAt(unsure, "select"), /ambiguous/);
  assert.match(await (await job("Verify", { select: "2" })).locator(".answer").textContent(), /good signature/);
});

test("names, comments and messages stay text", async () => {
  await visit.go("#lab");
  const markup = "<img src=x onerror=alert(1)><b>'\"$(false)";
  await visit.submit("Encrypt a message", { alphabet: "ascii", message: markup });
  assert.equal(await answerOf(visit.section("Decrypt a ciphertext")), markup);
  writeFileSync(visit.path(markup), `${visit.shell("cat theirs.ssh")} ${markup}\u202e\n`);
  await visit.view("Files");
  const told = await visit.submit(INSPECT, { file: markup });
  assert.equal(withoutAdvice(await answerOf(told)), withoutAdvice(await visit.printed(told)));
  writeFileSync(visit.path(`${markup}.txt`), markup);
  const sealed = await job("Encrypt", { file: `${markup}.txt`, key: markup });
  assert.equal(await sealed.locator("a.save").textContent(), `Save ${markup}.txt.age`);
  assert.match(await visit.errorAt(await job("Decrypt", { file: markup, key: markup }), "key"), /<img/);
  assert.equal(await visit.page.locator("img, b").count(), 0);
});

test("four files that are dropped anywhere get four answers, although the second is damaged", async () => {
  await visit.go("#lab");
  visit.shell("rsakit encrypt -k theirs.pem empty -o sound.age; head -c 60 sound.age > damaged.age");
  const names = ["theirs.pem", "damaged.age", "sound.age", "theirs.ssh"];
  await visit.drop(visit.page.locator("h1"), names);
  const answers = await visit.section(INSPECT).locator(".answer").allInnerTexts();
  assert.deepEqual(answers.map((answer) => answer.split(":")[0]), names);
  assert.equal(withoutAdvice(answers[0]), withoutAdvice(visit.shell("rsakit inspect theirs.pem")));
  assert.match(answers[2], /under “Decrypt”/);
  assert.match(await visit.section(INSPECT).locator(".bad .answer").textContent(), /^damaged.age/);
});

test("a revocation in one key file reaches another", async () => {
  visit.shell(`rsakit keygen kept gone --bits 2048 -q; echo x > x
    echo "@revoked * $(rsakit key public gone.pem --format openssh)" > revocations`);
  const section = await job("Encrypt", { file: "x", key: ["kept.pub.pem", "gone.pub.pem", "revocations"], select: "" });
  assert.match(await section.textContent(), /revoked by revocations/);
  assert.doesNotMatch(await section.locator(".answer").textContent(), /gone/);
});

test("a sentence is encrypted to a key from a mail, and comes back from pasted text", async () => {
  await visit.go("#files");
  const mail = `Here is my key:\n\n${visit.shell("sed 's/^/> /' theirs.pub.pem")}\n\nRegards`;
  const sealed = await job("Encrypt", { "file-text": "Meet at noon, señor.", "key-text": mail });
  const text = await visit.copied(buttonOf(sealed, "Copy message.txt.age"));
  assert.equal(await sealed.locator("pre.text").textContent(), text);
  writeFileSync(visit.path("copied"), text);
  assert.equal(visit.shell("age -d -i theirs.pem copied"), "Meet at noon, señor.");
  const opened = await job("Decrypt", { "file-text": text, "key-text": visit.shell("cat theirs.pem") });
  assert.equal(await opened.locator("pre.text").textContent(), "Meet at noon, señor.");

  const signature = await (await job("Sign", { "file-text": "I agree.", key: "theirs.pem" })).locator("pre.text").textContent();
  const checked = await job("Verify", { "file-text": "I agree.", "signature-text": signature, "key-text": mail });
  assert.equal(await checked.locator(".good h3").textContent(), "The signature is valid");
  assert.equal(await (await job("Verify", { "file-text": "I disagree." })).locator(".bad h3").count(), 1);
});

test("keys form a list, to which a second recipient is added", async () => {
  await visit.go("#files");
  const section = await visit.fill("Encrypt", { "file-text": "x", key: "theirs.ssh" });
  await visit.drop(section.locator("[name=key-text]"), ["other.pub.pem"]);
  assert.deepEqual(await visit.listed(section, "key"), ["theirs.ssh", "other.pub.pem"]);
  assert.match(await answerOf(await job("Encrypt", {})), /theirs.ssh.*\n.*other.pub.pem/);
  await buttonOf(section, "Remove theirs.ssh").click();
  assert.equal(await offers(section), 0);
  assert.doesNotMatch(await answerOf(await job("Encrypt", {})), /theirs/);

  await section.locator("[name=key]").setInputFiles(visit.path("theirs.pub.pem"));
  await visit.fill("Encrypt", { "key-text": visit.shell("cat theirs.ssh") });
  await buttonOf(section, "Add the text to Public keys").click();
  assert.deepEqual(await visit.listed(section, "key"), ["other.pub.pem", "theirs.pub.pem", "pasted-key.pem"]);
});

test("a file that is changed on disk and chosen again clears the verdict and the links", async () => {
  await visit.go("#files");
  visit.shell("echo one > note; rsakit sign -k theirs.pem note");
  const checked = await job("Verify", { file: "note", signature: "note.sig", key: "theirs.pub.pem" });
  const sealed = await job("Encrypt", { file: "note", key: "theirs.pub.pem" });
  assert.deepEqual([await checked.locator(".good").count(), await offers(sealed)], [1, 1]);
  visit.shell("echo two > note");
  for (const section of [checked, sealed]) {
    // A picker that still held the path would make the browser report "cancel" in place of a change.
    assert.equal(await section.locator("[name=file]").inputValue(), "");
    const [chooser] = await Promise.all([visit.page.waitForEvent("filechooser"), buttonOf(section, "Choose a file for Message").click()]);
    await chooser.setFiles(visit.path("note"));
    await section.locator("article").waitFor({ state: "detached" });
  }
  assert.equal(await (await job("Verify", {})).locator(".bad").count(), 1);
});

test("a file of 3 MB is over the limit for a signature or a key", async () => {
  await visit.go("#files");
  visit.shell("head -c 3000000 data > photo");
  const section = await job("Verify", { file: "empty", signature: "photo", key: "theirs.pub.pem" });
  assert.match(await visit.errorAt(section, "signature"), /photo: the file is over the limit of 1 MiB/);
  assert.match(await visit.errorAt(await job("Sign", { file: "empty", key: "photo" }), "key"), /over the limit/);
});

test("what the command refuses, the page refuses, with a control for the way through", async () => {
  await visit.go("#files");
  const sealed = await job("Encrypt", { file: "other.pub.pem", key: "theirs.pub.pem" });
  assert.match(await visit.errorAt(sealed, "file"), /key/);
  assert.equal(await offers(sealed), 0);
  visit.shell(`echo x > weak; openssl genrsa -out short.pem 1024; openssl dgst -sha256 -sign short.pem -out weak.sig weak
    rsakit key public theirs.pem --format jwk | sed 's/{/{"alg":"RS256",/' > stated.jwk; rsakit sign -k theirs.pem weak -o other-alg.sig
    openssl req -x509 -key theirs.pem -subj /CN=theirs -days 30 -out theirs.crt
    openssl cms -encrypt -binary -aes256 -in weak -outform DER -out cbc.p7m theirs.crt`);
  for (const [key, signature] of [["short.pem", "weak.sig"], ["stated.jwk", "other-alg.sig"]]) {
    const refused = await job("Verify", { file: "weak", signature, key });
    assert.match(await refused.locator(".hint").textContent(), /tick “Go on, although it is unsafe”/);
    assert.equal(await refused.locator(".good").count(), 0);
    const accepted = await job("Verify", { insecure: true });
    assert.equal(await answerOf(accepted), await visit.printed(accepted));
    assert.equal(await accepted.locator(".warning").count(), 1);
  }
  assert.equal(await offers(await job("Decrypt", { file: "cbc.p7m", key: "theirs.pem" })), 0);
  assert.equal(await offers(await job("Decrypt", { insecure: true })), 1);
});

test("an attached signature crosses both ways with OpenSSL, and a bad one gives no message", async () => {
  await visit.go("#files");
  const OPEN = "Open a signed message";
  visit.shell("rsakit cert create -k theirs.pem --subject signer -o signer.crt");
  await visit.save(await job("Sign", { "file-text": "I agree.", key: "theirs.pem", cert: "signer.crt", attached: true }), "message.txt.p7m");
  assert.equal(visit.shell("openssl cms -verify -inform PEM -in message.txt.p7m -CAfile signer.crt -purpose any"), "I agree.");
  visit.shell(`printf 'Pay 100.' | openssl cms -sign -nodetach -binary -signer signer.crt -inkey theirs.pem -outform DER -out peer.p7m
    LC_ALL=C sed 's/Pay 100/Pay 900/' peer.p7m > forged.p7m`);
  for (const trust of [{ key: "theirs.pub.pem" }, { key: [], root: "signer.crt" }]) {
    const section = await visit.submit(OPEN, { file: "peer.p7m", ...trust }, "Verify and open");
    assert.equal(await section.locator("pre.text").textContent(), "Pay 100.");
    await visit.submit(OPEN, { file: "forged.p7m" }, "Verify and open");
    assert.deepEqual([await section.locator(".bad").count(), await section.locator("pre.text, a.save").count()], [1, 0]);
  }
});

test("a result or a listed file is explained, with pictures and without secrets", async () => {
  await visit.go("#files");
  const explained = visit.section("Explain a file");
  visit.shell("echo hello > told");
  const signed = await job("Sign", { file: "told", key: "theirs.pem" });
  await visit.save(signed, "told.sig");
  await buttonOf(signed, "Explain told.sig").click();
  await visit.idle();
  assert.ok(await explained.locator(".layout").first().isVisible());
  assert.equal((await visit.copied(buttonOf(explained, "Copy as text"))).trimEnd(), await visit.printed(explained));
  assert.equal(await (await visit.submit("Explain a file", { message: "empty" }, "Explain")).locator(".bad").count(), 1);

  await buttonOf(signed, "Explain theirs.pem").click();
  await visit.idle();
  assert.match(await explained.locator(".working").textContent(), /: secret/);
  await visit.submit("Explain a file", { secrets: true }, "Explain");
  assert.doesNotMatch(await explained.locator(".working").textContent(), /: secret/);
  await visit.submit("Explain a file", { file: "told.sig" }, "Explain");
  assert.match(await visit.errorAt(explained, "key"), /without a key/);
});
