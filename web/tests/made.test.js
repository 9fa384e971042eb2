// The list of everything that was made: nothing is lost without a question.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { buttonOf, Visit } from "./browser.js";

const KEYGEN = "Make a key pair";
const visit = await Visit.open();
const made = visit.section("Made in this tab");
const generate = (entries) => visit.submit(KEYGEN, { bits: "2048", ...entries }, "Generate");
const names = (selector = "li") => made.locator(`${selector} strong`).allTextContents();
const unsaved = () => names("li:has(.unsaved)");
after(() => visit.close());

/** Answers no to each question while `action` runs, and returns the kinds of the questions. */
async function declining(action) {
  const asked = [];
  const decline = (question) => asked.push(question.type()) && question.dismiss();
  visit.page.on("dialog", decline);
  await action();
  visit.page.off("dialog", decline);
  return asked;
}

function reload() {
  return Promise.all([visit.page.waitForEvent("dialog"), visit.page.evaluate(() => void setTimeout(() => location.reload()))]);
}

test("every file is listed in every view, and is marked until it is saved", async () => {
  await visit.go("#files");
  assert.ok(await made.isHidden());
  await visit.save(await generate(), "alice.pem");
  await generate();
  await buttonOf(visit.section("Encrypt"), "Use alice.pub.pem").click();
  await visit.submit("Encrypt", { "file-text": "first" }, "Encrypt");
  await visit.submit("Encrypt", { "file-text": "second" }, "Encrypt");
  await visit.view("Lab");
  assert.deepEqual(await names(), ["message.txt.age", "message.txt.age", "alice-2.pub.pem", "alice-2.pem", "alice.pub.pem", "alice.pem"]);
  assert.equal(await visit.page.locator("header button").textContent(), "Made in this tab: 6, not saved: 5");

  await visit.save(made.locator("li").nth(1), "message.txt.age");
  assert.equal(visit.shell("rsakit decrypt -k alice.pem message.txt.age"), "first");
  assert.match(await visit.copied(buttonOf(made, "Copy alice.pub.pem")), /PUBLIC KEY/);
  assert.match(await visit.copied(buttonOf(made, "Copy alice-2.pem")), /PRIVATE KEY/);
  assert.deepEqual(await unsaved(), ["message.txt.age", "alice-2.pub.pem", "alice-2.pem"]);
});

test("Use puts a file into the field that the user picks", async () => {
  await visit.go("#files");
  await generate();
  const use = async (name, place) => {
    await buttonOf(made, `Use ${name} in a field`).click();
    await buttonOf(made, place).click();
  };
  await visit.view("Lab");
  await use("alice.pub.pem", "Encrypt: Public keys");
  assert.equal(await made.locator("li .tools + .tools button").first().textContent(), "Encrypt: Public keys");
  await visit.submit("Encrypt", { "file-text": "hello" }, "Encrypt");
  await use("message.txt.age", "Decrypt: Encrypted message");
  await use("alice.pem", "Decrypt: Private key");
  assert.equal(await (await visit.submit("Decrypt", {}, "Decrypt")).locator("pre.text").textContent(), "hello");
});

test("what is not saved goes only after a question, and then from every field", async () => {
  await visit.go("#files");
  const section = await generate();
  await buttonOf(visit.section("Sign"), "Use alice.pem").click();
  assert.deepEqual(await declining(() => buttonOf(made, "Discard alice.pem").click()), ["confirm"]);
  await visit.save(section, "alice.pem");
  assert.deepEqual(await declining(reload), ["beforeunload"]);
  assert.deepEqual(await declining(() => buttonOf(made, "Discard alice.pem").click()), []);
  assert.deepEqual(await names(), ["alice.pub.pem"]);
  assert.deepEqual(await visit.listed(visit.section("Sign"), "key"), []);
  assert.equal(await visit.page.getByText(/^(Use|Save) alice.pem$/).count(), 0);
  // The name stays in use, because the saved file has it.
  await generate();
  assert.deepEqual(await names(), ["alice-2.pub.pem", "alice-2.pem", "alice.pub.pem"]);
});

test("a double click discards one file", async () => {
  await visit.go("#files");
  await generate();
  await generate();
  for (const name of await names()) await visit.save(made, name);
  await buttonOf(made, "Discard alice-2.pub.pem").dblclick();
  assert.deepEqual(await names(), ["alice-2.pem", "alice.pub.pem", "alice.pem"]);
});

test("no old key is shown as the result while a new one is made, and the list outlives a Stop or an error", async () => {
  await visit.go("#files");
  const section = await generate();
  const offeredMeanwhile = await section.evaluate((shown) => {
    const press = (name) => [...shown.querySelectorAll("button")].find((button) => button.textContent === name).click();
    // The progress shows at once, so that no key can be quicker.
    window.setInterval = (show) => show();
    press("Generate");
    const offered = shown.querySelectorAll("a.save").length;
    press("Stop");
    return offered;
  });
  assert.equal(offeredMeanwhile, 0);
  assert.equal(await section.locator(".status .note").textContent(), "note: stopped");
  await generate({ again: "differs" });
  assert.deepEqual([await section.locator(".error").count(), await section.locator("a.save").count()], [1, 0]);
  assert.deepEqual(await unsaved(), ["alice.pub.pem", "alice.pem"]);
});
