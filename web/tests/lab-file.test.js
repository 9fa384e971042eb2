// Textbook RSA on a file.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { answerOf, buttonOf, Visit } from "./browser.js";

const FILE = "Encrypt or decrypt a file";
const LAB = "#lab?p=1000003&q=1000033&e=65537";
const KEY = "--p 1000003 --q 1000033 --e 65537";
const visit = await Visit.open();
const section = visit.section(FILE);
const run = (entries) => visit.submit(FILE, entries, "Run");
after(() => visit.close());
// The page asks before it is left with files that are not saved.
visit.page.on("dialog", (dialog) => dialog.accept());
visit.shell("(printf '\\0\\0'; seq 900; printf '\\377\\0end') > data; printf 'A text of some length, for several blocks.' > text");

test("the command opens what the page encrypts, and the reverse, with every option", async () => {
  await visit.go(LAB);
  const defaults = { layout: "", block: "", prefix: "", fill: "" };
  for (const options of [{}, { layout: "hex", prefix: "ff", block: "2" }, { layout: "joined" }, { layout: "raw", fill: "20", block: "1" }]) {
    const flags = Object.entries(options).map(([name, value]) => `--${name} ${value}`).join(" ");
    await run({ file: "data", direction: "encrypt", ...defaults, ...options });
    await visit.save(section, "data.rsa", "from-page");
    visit.shell(`rsakit lab decrypt ${KEY} ${flags} --file from-page | cmp - data`);
    await visit.printed(section);
    visit.shell("cmp data.rsa from-page; mv data.rsa theirs.rsa");
    await run({ file: "theirs.rsa", direction: "decrypt" });
    await visit.save(section, "theirs");
    visit.shell("cmp theirs data");
  }
});

test("pasted text comes back, and a new key clears the result", async () => {
  await visit.go(LAB);
  assert.equal(await answerOf(await run({ "file-text": "Hello" })), "message.txt: 2 blocks encrypted");
  await section.locator(".files").getByRole("button", { name: "Use message.txt.rsa" }).click();
  assert.equal(await (await run({ direction: "decrypt" })).locator("pre.text").textContent(), "Hello");
  await visit.submit("The key", { q: "1000037" });
  assert.equal(await section.locator(".answer").count(), 0);
  assert.match(await visit.errorAt(await run({}), "file"), /key is probably wrong/);
  await buttonOf(visit.section("The key"), "Empty the key").click();
  await visit.submit("The key", { n: "3233", e: "17" });
  assert.match(await (await run({})).locator(".hint").textContent(), /“Break this key”/);
});

test("advice names the controls, and works when it is followed", async () => {
  visit.shell(`rsakit lab encrypt ${KEY} --file text --prefix ff --layout hex -o other`);
  await visit.go(LAB);
  assert.match(await visit.errorAt(await run({ file: "other", direction: "decrypt" }), "layout"), /set “Layout” to “hex”$/);
  assert.match(await visit.errorAt(await run({ layout: "hex" }), "prefix"), /set “Prefix, in hex” to ff$/);
  assert.equal(await section.locator(".save").count(), 0);
  assert.equal(await (await run({ prefix: "ff" })).locator("pre.text").textContent(), visit.shell("cat text"));
  assert.match(await visit.errorAt(await run({ block: "9" }), "block"), /set “Bytes in a block” to 3/);
  assert.match(await visit.errorAt(await run({ block: "", fill: "00" }), "fill"), /cannot be used together/);
  assert.match(await visit.errorAt(await run({ fill: "", prefix: "zz" }), "prefix"), /bytes in hex/);
});
