// Key pairs that are made on the page, and what is done with them.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { answerOf, buttonOf, Visit } from "./browser.js";

const [KEYGEN, EXPORT] = ["Make a key pair", "Export a public key"];
const visit = await Visit.open();
const generate = (entries) => visit.submit(KEYGEN, { bits: "2048", ...entries }, "Generate");
after(() => visit.close());

async function use(title, name) {
  await buttonOf(visit.section(title), `Use ${name}`).click();
}

test("a new key is used at once, and its public half is exported in every form", async () => {
  await visit.go("#files");
  await visit.save(await generate(), "alice.pem");
  await use("Encrypt", "alice.pub.pem");
  const text = await (await visit.submit("Encrypt", { "file-text": "hello" }, "Encrypt")).locator("pre.text").textContent();
  await use("Decrypt", "alice.pem");
  assert.equal(await (await visit.submit("Decrypt", { "file-text": text }, "Decrypt")).locator("pre.text").textContent(), "hello");

  await use(EXPORT, "alice.pub.pem");
  const formats = visit.shell("rsakit key public --help").match(/possible values: (spki[^\]]*)/)[1].split(/,\s+/);
  for (const format of formats) {
    const section = await visit.submit(EXPORT, { format }, "Export");
    assert.equal((await section.locator("pre.text").textContent()).trimEnd(), visit.shell(`rsakit key public alice.pem --format ${format}`));
  }
  await visit.save(await visit.submit(EXPORT, { format: "openssh" }, "Export"), "alice.pub");
  visit.shell("ssh-keygen -lf alice.pub");
  assert.match(await visit.errorAt(await visit.submit(EXPORT, { encoding: "der" }, "Export"), "encoding"), /^error/);
  await visit.save(await visit.submit(EXPORT, { format: "spki" }, "Export"), "alice.pub.der");
  visit.shell("openssl pkey -in alice.pem -pubout -outform DER | cmp - alice.pub.der");
});

test("half a pair that is unsaved gets a warning, and two pairs never share a name", async () => {
  await visit.go("#files");
  const section = await generate();
  await visit.save(section, "alice.pem");
  await generate();
  const newest = section.locator(".pair").first();
  assert.match(await newest.locator(".warning").textContent(), /half a pair is unsaved: save alice.pub.pem/);
  assert.deepEqual(await newest.locator("a.save").allTextContents(), ["Save alice-2.pem", "Save alice-2.pub.pem"]);
  await visit.save(section, "alice.pub.pem");
  assert.equal(await section.locator(".warning").count(), 0);
  visit.shell("openssl pkey -in alice.pem -pubout | cmp - alice.pub.pem");
  await use("Encrypt", "alice-2.pub.pem");
  visit.page.once("dialog", (question) => question.accept());
  await buttonOf(section, "Discard alice-2").click();
  assert.deepEqual(await visit.listed(visit.section("Encrypt"), "key"), []);
  assert.equal(await visit.page.getByRole("button", { name: "Use alice-2" }).count(), 0);
});

test("a private key that is not saved goes only after a question", async () => {
  await visit.go("#files");
  const section = await generate();
  const asked = [];
  const decline = (question) => asked.push(question.type()) && question.dismiss();
  visit.page.on("dialog", decline);
  await buttonOf(section, "Discard alice").click();
  await Promise.all([visit.page.waitForEvent("dialog"), visit.page.evaluate(() => void setTimeout(() => location.reload()))]);
  await visit.save(section, "alice.pem");
  await buttonOf(section, "Discard alice").click();
  visit.page.off("dialog", decline);
  assert.deepEqual(asked, ["confirm", "beforeunload"]);
  assert.equal(await section.locator(".pair").count(), 0);
});

test("a double click removes one key, and typing says which file it replaces", async () => {
  await visit.go("#files");
  await generate();
  await generate();
  const section = visit.section("Encrypt");
  await use("Encrypt", "alice.pub.pem");
  await use("Encrypt", "alice-2.pub.pem");
  await buttonOf(section, "Remove alice.pub.pem").dblclick();
  assert.deepEqual(await visit.listed(section, "key"), ["alice-2.pub.pem"]);
  visit.shell("echo text > notes.txt");
  await visit.fill("Encrypt", { file: "notes.txt", "file-text": " " });
  assert.match(await section.locator(".warning").first().textContent(), /in place of notes.txt/);
});

test("no old key is on offer while a new one is made, and it outlives a Stop or an error", async () => {
  await visit.go("#files");
  const section = await generate();
  await visit.fill(KEYGEN, { passphrase: "secret", again: "secret" });
  const offeredMeanwhile = await section.evaluate((shown) => {
    const press = (name) => [...shown.querySelectorAll("button")].find((button) => button.textContent === name).click();
    // The progress shows at once, so that no key can be quicker.
    window.setInterval = (show) => show();
    press("Generate");
    const offered = [...shown.querySelectorAll("a.save")].filter((link) => link.checkVisibility({ visibilityProperty: true }));
    press("Stop");
    return offered.length;
  });
  assert.equal(offeredMeanwhile, 0);
  assert.equal(await section.locator(".status .note").textContent(), "note: stopped");
  await generate({ again: "differs" });
  assert.deepEqual([await section.locator(".error").count(), await section.locator("a.save:visible").count()], [1, 2]);
  assert.match(await section.locator(".warning").textContent(), /no new pair was made/);
});

test("the page says when age opens a key with a passphrase, and age then does", async () => {
  await visit.go("#files");
  const section = await generate({ passphrase: "secret", again: "secret" });
  assert.match(await section.locator(".note").textContent(), /age cannot read.*set “Format” to “OpenSSH”/);
  await visit.save(await generate({ name: "bob", format: "openssh" }), "bob");
  await use("Encrypt", "bob.pub");
  await visit.save(await visit.submit("Encrypt", { "file-text": "hello" }, "Encrypt"), "message.txt.age");
  // age asks for the passphrase only on a terminal.
  visit.shell("echo secret | script -qec 'age -d -i bob -o opened message.txt.age' /dev/null");
  assert.equal(visit.shell("cat opened"), "hello");
});

test("a CA and a leaf are made, shown and verified, and OpenSSL agrees", async () => {
  const [MAKE, ISSUE, VERIFY, SHOW] = ["Make a certificate or a request", "Issue a certificate", "Verify a certificate", "Show a certificate"];
  await visit.go("#files");
  for (const name of ["ca", "www"]) await generate({ name });
  await visit.view("Certificates");
  await use(MAKE, "ca.pem");
  assert.match(await visit.errorAt(await visit.submit(MAKE, {}, "Make"), "subject"), /empty/);
  assert.match(await visit.errorAt(await visit.submit(MAKE, { subject: "CN=Lab CA", days: "0" }, "Make"), "days"), /day/);
  await visit.submit(MAKE, { kind: "ca", days: "" }, "Make");
  const second = await visit.submit(MAKE, { subject: "CN=Second" }, "Make");
  assert.deepEqual(await second.locator("a.save").allTextContents(), ["Save ca-2.crt"]);
  await use(MAKE, "www.pem");
  await visit.submit(MAKE, { kind: "request", subject: "www.example.test" }, "Make");
  for (const name of ["www.csr", "ca.crt", "ca.pem"]) await use(ISSUE, name);
  await visit.save(await visit.submit(ISSUE, { days: "30" }, "Issue"), "www.crt");
  await visit.save(visit.section("Made in this tab"), "ca.crt");
  visit.shell("openssl verify -CAfile ca.crt -verify_hostname www.example.test www.crt; echo no > junk");

  const checked = await visit.submit(VERIFY, { file: "www.crt", root: "ca.crt", name: "www.example.test" }, "Verify");
  assert.equal(await checked.locator(".good .answer").textContent(), await visit.printed(checked));
  await visit.submit(VERIFY, { name: "other.test" }, "Verify");
  assert.match(await checked.locator(".bad").textContent(), /^The certificate is NOT valid.*other.test/);
  const shown = await visit.submit(SHOW, { file: "www.crt" });
  assert.equal(await answerOf(shown), await visit.printed(shown));
  await visit.submit(SHOW, { file: ["junk", "ca.crt"] });
  assert.deepEqual([await shown.locator("article").count(), await shown.locator(".bad").count()], [2, 1]);
});

test("a student who follows the sheet as printed gets every mark", async () => {
  visit.shell(`printf 'id,name\\n101,A One\\n' > class.csv; rsakit keygen instructor --bits 2048; mkdir -p download/101
    rsakit lab exercises class.csv --seed week5-p2Xv --tasks keygen,encrypt-file,sign-file -k instructor.pub.pem --output-dir week5
    cp week5/challenges/101.txt challenge.txt`);
  const sheet = visit.shell("cat week5/sheets/101.html").replaceAll("&quot;", '"');
  const steps = sheet.match(/(?<=^<p>)(In the view|Under) ".*(?=<\/p>$)/gm);
  assert.equal(steps.length, 3);
  await visit.go("#");
  for (const step of steps) {
    const [, view] = /In the view "(.*?)"/.exec(step) ?? [];
    if (view) await visit.view(view);
    const section = visit.section(/under "(.*?)"/i.exec(step)[1]);
    for (const [, what, label] of step.matchAll(/(?:choose|and) (\S+|your private key) for "(.*?)"/g)) {
      const choose = section.getByRole("button", { name: new RegExp(`^(Choose a file|Add files) for ${label}$`) });
      const [chooser] = await Promise.all([visit.page.waitForEvent("filechooser"), choose.click()]);
      await chooser.setFiles(visit.path(what === "your private key" ? "alice.pem" : what));
    }
    await buttonOf(section, /press "(.*?)"/i.exec(step)[1]).click();
    await visit.idle();
    for (const link of await section.locator("a.save").allTextContents()) await visit.save(section, link.replace("Save ", ""));
  }
  visit.shell("cp alice.pub.pem challenge.txt.age challenge.txt.sig download/101");
  const [, ...rows] = visit.shell("rsakit lab mark week5 download -k instructor.pem --quiet").split(/\r?\n/);
  assert.deepEqual(rows, ["101,keygen,alice.pub.pem,right,", "101,encrypt-file,challenge.txt.age,right,", "101,sign-file,challenge.txt.sig,right,"]);
});
