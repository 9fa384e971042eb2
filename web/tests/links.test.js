// Links to examples.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { after, test } from "node:test";
import { answerOf, buttonOf, Visit } from "./browser.js";
import { ADDRESS, PROJECT } from "./workspace.js";

const [KEY, ENCRYPT, DECRYPT, THEORY] = ["The key", "Encrypt a message", "Decrypt a ciphertext", "Number theory"];
const [BREAK, ATTACKS] = ["Break this key", "Classroom attacks"];
const visit = await Visit.open();
const { page } = visit;
const share = page.getByRole("button", { name: "Copy a link" });
const prime = () => visit.section(KEY).locator("[name=p]").inputValue();
after(() => visit.close());

const stored = (version) => readFileSync(join(PROJECT, "tests/stored", version, "page-links"), "utf8").trim().split(/\r?\n/);
/** The first three are in the form that version 0.2.0 made. */
const STORED = stored("0.3.0");
/** What stands before the # in a link from a page on disk. */
const NAME = "rsakit.html";

async function paste(title, link) {
  return visit.submit(title, { link }, "Open");
}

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
    assert.equal(await visit.copied(share), NAME + link);
  }
});

test("the links of version 0.4.0 carry Break and the attacks", async () => {
  const expected = [
    [BREAK, BREAK, /^message = HELP\n/],
    [ATTACKS, "Run the attack", /^VAN$/],
    [ATTACKS, "Run the attack", /^42$/],
  ];
  const links = stored("0.4.0");
  assert.equal(links.length, expected.length);
  for (const [index, [title, action, answer]] of expected.entries()) {
    await visit.go(links[index]);
    assert.match(await answerOf(await visit.submit(title, {}, action)), answer);
    assert.equal(await visit.copied(share), NAME + links[index]);
  }
});

test("a link from disk holds no path, and the receiver pastes it into the page", async () => {
  await visit.go("#lab");
  await visit.submit(BREAK, { intercepted: "2790", method: "fermat", seconds: "7" });
  await visit.submit(ATTACKS, { attack: "fault", m: "99" });
  const link = await visit.copied(share);
  assert.match(link, /^rsakit\.html#lab\?[^/]+$/);
  assert.match(await visit.section(KEY).textContent(), /pastes it under “Open a link”/);

  await visit.go("#theory");
  assert.match(await visit.errorAt(await paste(THEORY, "hello"), "link"), /not a link/);
  await paste(THEORY, `Try this: <${link}>.`);
  assert.equal(await visit.copied(share), link);
  await visit.submit(ATTACKS, {}, "Run the attack");
  await paste(KEY, `file:///home/someone/rsakit.html${STORED[0]}`);
  assert.equal(await visit.copied(share), NAME + STORED[0]);
  assert.equal(await visit.section(ATTACKS).locator(".answer").count(), 0);
  assert.ok(page.url().endsWith("#lab"));
});

test("a link from a web server holds the page's address", async (context) => {
  const server = createServer((_, response) => response.setHeader("content-type", "text/html").end(readFileSync(new URL(ADDRESS))));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  context.after(() => server.close().closeAllConnections());
  const address = `http://127.0.0.1:${server.address().port}/course/rsa.html`;
  await visit.go(address + STORED[0]);
  assert.equal(await visit.copied(share), address + STORED[0]);
  visit.faults = visit.faults.filter((fault) => !fault.startsWith(new URL(address).origin));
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
  await visit.go((await visit.copied(share)).slice(NAME.length));
  assert.deepEqual(await page.locator("[data-view=lab] .answer").allTextContents(), before);
  await visit.submit(KEY, { bits: "512" }, "Draw primes");
  assert.ok(await share.isDisabled());
  const real = await prime();
  await visit.submit(KEY, { n: "33" });
  assert.ok(await share.isDisabled());
  await buttonOf(visit.section(KEY), "Empty the key").click();
  for (const [entries, isDisabled] of [[{ d: `${real}0` }, true], [{ d: `x${real}` }, true], [{ d: "7" }, false]]) {
    await visit.submit(KEY, entries);
    assert.equal(await share.isDisabled(), isDisabled);
  }
  assert.doesNotMatch(await visit.copied(share), /\d{20}/);
  await visit.submit(ATTACKS, { attack: "broadcast", moduli: `55 ${real}0` });
  assert.ok(await share.isDisabled());
});
