// Key pairs that are made on the page, and what is done with them.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { buttonOf, Visit } from "./browser.js";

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
