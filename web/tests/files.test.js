// The Files view, against the command, age and OpenSSL.

import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { Visit } from "./browser.js";

const [INSPECT, KEYGEN] = ["What is this file?", "Make a key pair"];
const visit = await Visit.open();
const job = (title, entries) => visit.submit(title, entries, title);
const offers = (section) => section.locator("a").count();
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
  assert.match(await visit.errorAt(await job("Verify", {}), "signature"), /changed/);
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

test("cautions are shown, and whose signature counts is never guessed", async () => {
  await visit.go("#files");
  visit.shell("ssh-keygen -q -t ed25519 -N '' -f ed; cat ed.pub theirs.ssh > mixed; cat theirs.ssh other.pub.pem > two");
  const sealed = await job("Encrypt", { file: "empty", key: "mixed" });
  assert.equal(await sealed.locator(".caution").textContent(), visit.shell("rsakit encrypt -k mixed empty 2>&1 > /dev/null"));
  visit.shell("rsakit sign -k other.pem empty");
  const unsure = await job("Verify", { file: "empty", signature: "empty.sig", key: "two" });
  assert.match(await visit.errorAt(unsure, "select"), /ambiguous/);
  assert.match(await (await job("Verify", { select: "2" })).locator(".answer").textContent(), /good signature/);
});

test("names, comments and messages stay text", async () => {
  await visit.go("#lab");
  const markup = "<img src=x onerror=alert(1)><b>'\"$(false)";
  await visit.submit("A message", { alphabet: "ascii", message: markup });
  assert.equal(await visit.page.getByRole("article", { name: "Decrypt" }).locator(".answer").textContent(), markup);
  writeFileSync(visit.path(markup), `${visit.shell("cat theirs.ssh")} ${markup}\u202e\n`);
  await visit.page.getByRole("link", { name: "Files" }).click();
  const told = await visit.submit(INSPECT, { file: markup });
  assert.equal(await told.locator(".answer").textContent(), visit.shell(await told.locator(".command code").textContent()));
  assert.equal(await (await job("Encrypt", { file: markup, key: markup })).locator("a").textContent(), `Save ${markup}.age`);
  assert.match(await visit.errorAt(await job("Decrypt", { file: markup, key: markup }), "key"), /<img/);
  assert.equal(await visit.page.locator("img, b").count(), 0);
});

test("a file that is dropped anywhere is inspected", async () => {
  await visit.go("#lab");
  copyFileSync(visit.path("theirs.pem"), visit.path("dropped"));
  const dataTransfer = await visit.page.evaluateHandle((text) => {
    const dropped = new DataTransfer();
    dropped.items.add(new File([text], "dropped"));
    return dropped;
  }, readFileSync(visit.path("dropped"), "utf8"));
  await visit.page.dispatchEvent("h1", "drop", { dataTransfer });
  assert.equal(await visit.section(INSPECT).locator(".answer").innerText(), visit.shell("rsakit inspect dropped"));
});

test("500 MB go both ways, and more than the limit is refused", async () => {
  await visit.go("#files");
  visit.shell("truncate -s 500000000 large; truncate -s 1000000001 huge");
  await visit.save(await job("Encrypt", { file: "large", key: "theirs.pem" }), "large.age");
  await visit.save(await job("Decrypt", { file: "large.age", key: "theirs.pem" }), "large", "back");
  visit.shell("cmp back large");
  const refused = await job("Encrypt", { file: "huge" });
  assert.match(await visit.errorAt(refused, "file"), /limit of 1000 MB/);
  assert.equal(await offers(refused), 0);
});

test("advice names the page's own controls, and each of them exists", async () => {
  const source = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
  const page = ["files", "lab", "theory"].map((name) => source(`../page/${name}.ts`)).join("");
  const advice = source("../src/advice.rs");
  const labels = [...advice.matchAll(/(?:Setting|Task)::\w+ => "([^"]+)"|“([^”{]+)”/g)].map((match) => match[1] ?? match[2]);
  assert.ok(labels.length > 20);
  for (const label of labels) assert.ok(page.includes(`"${label}"`), label);

  visit.shell("rsakit keygen one two --bits 2048 -q; cat one.pub.pem two.pub.pem > both; echo x > x; rsakit sign -k one.pem x");
  const hint = await visit.errorAt(await job("Verify", { file: "x", signature: "x.sig", key: "both", select: "" }), "select");
  assert.match(hint, /“Which key”/);
  assert.doesNotMatch(hint, /--/);
});

test("a revocation in one key file reaches another", async () => {
  visit.shell(`rsakit keygen kept gone --bits 2048 -q; echo x > x
    echo "@revoked * $(rsakit key public gone.pem --format openssh)" > revocations`);
  const section = await job("Encrypt", { file: "x", key: ["kept.pub.pem", "gone.pub.pem", "revocations"], select: "" });
  assert.match(await section.textContent(), /revoked by revocations/);
  assert.doesNotMatch(await section.locator(".answer").textContent(), /gone/);
});
