// Links to examples.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { answerOf, Visit } from "./browser.js";
import { ADDRESS, PROJECT } from "./workspace.js";

const [KEY, ENCRYPT, DECRYPT, THEORY] = ["The key", "Encrypt a message", "Decrypt a ciphertext", "Number theory"];
const visit = await Visit.open();
const { page } = visit;
const share = page.getByRole("button", { name: "Copy a link" });
const prime = () => visit.section(KEY).locator("[name=p]").inputValue();
after(() => visit.close());

/** The first three are in the form that version 0.2.0 made. */
const STORED = readFileSync(join(PROJECT, "tests/stored/0.3.0/page-links"), "utf8").trim().split(/\r?\n/);

test("stored links open with their examples, and the page makes the same links", async () => {
  const expected = [
    { [ENCRYPT]: "2081 2182", [DECRYPT]: "STOP" },
    { [KEY]: visit.shell("rsakit lab key --p 2^61-1 --q 1000003 --totient lambda"), [DECRYPT]: "A&B #1" },
    { [ENCRYPT]: "2041 1972", [DECRYPT]: "HI" },
    { [ENCRYPT]: "2081 2182", [DECRYPT]: "HELP" },
    { [THEORY]: "x = 10307\nmodulus = 62418" },
    { [THEORY]: "33" },
  ];
  assert.equal(STORED.length, expected.length);
  for (const [index, link] of STORED.entries()) {
    await visit.go(link);
    for (const [title, answer] of Object.entries(expected[index])) assert.equal(await answerOf(visit.section(title)), answer, link);
    assert.equal(await visit.copied(share), ADDRESS + link);
  }
});

test("a link gives its example when it is opened again after an edit, or reloaded after a jump", async () => {
  await visit.go(STORED[0]);
  await visit.submit(KEY, { p: "47" });
  await page.goto(ADDRESS + STORED[0]);
  await page.waitForFunction(() => document.querySelector("[name=p]").value === "43");
  await page.getByRole("link", { name: "Break this key" }).click();
  await visit.view("Files");
  // The page hears of the new address only after the click. A reload from outside it could come first.
  await page.locator("[data-view=files]").waitFor();
  await Promise.all([page.waitForEvent("load"), page.evaluate(() => void setTimeout(() => location.reload()))]);
  await page.locator("#loading").waitFor({ state: "detached" });
  await visit.view("Lab");
  assert.equal(await prime(), "43");
});

test("going back to a link does not undo what was typed", async () => {
  await visit.go(STORED[0]);
  await visit.submit(KEY, { p: "47" });
  await visit.view(THEORY);
  await page.goBack();
  await visit.section(KEY).waitFor();
  assert.equal(await prime(), "47");
});

test("a link carries only a classroom key, and the address never does", async () => {
  await visit.go("#lab");
  await visit.submit(KEY, { bits: "100" }, "Draw primes");
  const before = await page.locator("[data-view=lab] .answer").allTextContents();
  assert.ok(page.url().endsWith("#lab"));
  await visit.go(await visit.copied(share));
  assert.deepEqual(await page.locator("[data-view=lab] .answer").allTextContents(), before);
  await visit.submit(KEY, { bits: "512" }, "Draw primes");
  assert.ok(await share.isDisabled());
});
