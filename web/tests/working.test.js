// The Lab and Number theory views.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { after, test } from "node:test";
import { Visit } from "./browser.js";
import { PROJECT } from "./workspace.js";

const [KEY, MESSAGE, THEORY, BREAK] = ["The key", "A message", "Number theory", "Break this key"];
const visit = await Visit.open();
const { page } = visit;
after(() => visit.close());

/** The answers, once each has been compared with what its command prints. */
async function answers(section) {
  const shown = await section.locator(".answer").allTextContents();
  const commands = await section.locator(".command code").allTextContents();
  assert.deepEqual(commands.map((command) => visit.shell(command.replace(/ --steps$/, ""))), shown);
  return shown;
}

test("the Lab opens first, with an example worked through", async () => {
  await visit.go("#");
  const [key, ...rest] = await answers(page.locator("[data-view=lab]"));
  assert.match(key, /^n = 3233\ne = 17\nd = 2753\n/);
  assert.deepEqual([rest.length, rest[1], rest[3]], [4, "HI", "valid"]);
  assert.ok(await visit.section(KEY).locator("table").isVisible());
});

test("the working follows the typing, in every alphabet", async () => {
  await visit.go("#lab");
  await visit.fill(KEY, { p: "43", q: "59", e: "13" });
  const rosen = await visit.submit(MESSAGE, { message: "STOP" });
  assert.equal((await answers(rosen))[0], "2081\n2182");
  await visit.fill(KEY, { p: "2^61-1", q: "1000003", e: "", totient: "lambda" });
  const messages = { a1: "IT IS", base26: "DOG", base27: "A DOG", ascii: "-it's $x", bytes: "é \"✓\"", numbers: "65 66" };
  for (const [alphabet, message] of Object.entries(messages)) {
    const shown = await answers(await visit.submit(MESSAGE, { alphabet, message }));
    assert.equal(shown[1].replace("\n", " ").replace(/X+$/, "").trim(), message);
  }
});

test("an error stands beside the field that caused it", async () => {
  const cases = [
    ["p", "91", /7·13/],
    ["q", "61", /must differ/],
    ["q", "5x", /hint/],
    ["e", "13", /13/],
    ["message", "é1", /alphabet/],
    ["block", "0", /from 1/],
    ["block", "9", /hint: set “Letters in a block” to 2/],
  ];
  for (const [field, value, cause] of cases) {
    await visit.go("#lab");
    const lab = await visit.submit(field.length > 1 ? MESSAGE : KEY, { [field]: value });
    assert.match(await visit.errorAt(lab, field), cause);
    assert.equal(await lab.locator("[aria-invalid=true]").count(), 1);
  }
});

test("so does one about a number's value", async () => {
  const cases = [
    ["inverse", "N", "0"],
    ["pow", "N", "0"],
    ["jacobi", "N", "8"],
    ["root", "K", "0"],
    ["base", "width", "0"],
    ["base", "to", "1"],
    ["isprime", "rounds", "0"],
    ["crt", "R1 M1 R2 M2 ...", "1 2 3"],
  ];
  for (const [operation, field, value] of cases) {
    await visit.go("#theory");
    const section = await visit.submit(THEORY, { operation, [field]: value });
    assert.match(await visit.errorAt(section, field), /^error/, `${operation} ${field}`);
  }
  await visit.go("#lab");
  assert.match(await visit.errorAt(await visit.submit(BREAK, { n: "1" }, BREAK), "n"), /^error/);
});

test("nothing stale stays, and nothing typed is lost", async () => {
  await visit.go("#lab?p=47&q=59&e=17&message=HEY&alphabet=a0");
  assert.match(await visit.section(MESSAGE).locator(".note").textContent(), /pads the last block/);
  await visit.submit(BREAK, {}, BREAK);
  assert.equal(await (await visit.submit(BREAK, { n: "8051" })).locator(".answer").count(), 0);
  const key = await visit.submit(KEY, { p: "60" });
  await visit.submit(BREAK, {}, BREAK);
  assert.match(await visit.errorAt(key, "p"), /not prime/);
  assert.match(await (await visit.submit(BREAK, { n: "" }, BREAK)).locator(".error").textContent(), /Prime p: /);
  await page.getByRole("link", { name: THEORY }).click();
  await page.goBack();
  await key.waitFor();
  assert.equal(await key.locator("[name=p]").inputValue(), "60");

  await visit.go("#files");
  await visit.submit("Make a key pair", { bits: "2048" }, "Generate");
  const pair = await visit.submit("Make a key pair", { again: "differs" }, "Generate");
  assert.deepEqual([await pair.locator(".error").count(), await pair.locator("a.save").count()], [1, 2]);
});

test("a key that is not saved yet outlives the progress and the Stop of the next", async () => {
  await visit.go("#files");
  const pair = await visit.submit("Make a key pair", { bits: "2048" }, "Generate");
  await pair.evaluate((section) => {
    const press = (name) => [...section.querySelectorAll("button")].find((button) => button.textContent === name).click();
    // The progress shows at once, so that no key can be quicker.
    section.ownerDocument.defaultView.setInterval = (show) => show();
    press("Generate");
    press("Stop");
  });
  assert.equal(await pair.locator(".status").textContent(), "note: stopped");
  assert.equal(await pair.locator("a.save").count(), 2);
});

test("drawn primes are broken, and a link carries only a classroom key", async () => {
  await visit.go("#lab");
  await visit.fill(MESSAGE, { message: "A&B #1", alphabet: "bytes" });
  await visit.submit(KEY, { bits: "100" }, "Draw primes");
  const before = await answers(page.locator("[data-view=lab]"));
  const [broken] = await answers(await visit.submit(BREAK, {}, BREAK));
  assert.equal(broken.split("\n")[2], before[0].split("\n")[2]);
  const share = page.getByRole("button", { name: "Copy a link" });
  assert.ok(page.url().endsWith("#lab"));
  await visit.go(await visit.copied(share));
  assert.deepEqual(await answers(page.locator("[data-view=lab]")), before);
  await visit.submit(KEY, { bits: "512" }, "Draw primes");
  assert.ok(await share.isDisabled());
});

test("Stop stops", async () => {
  await visit.go("#lab");
  await visit.submit(KEY, { bits: "240" }, "Draw primes");
  const section = await visit.fill(BREAK, { seconds: "3000", method: "sieve" });
  await section.getByRole("button", { name: BREAK }).click();
  await section.getByText("to go").waitFor();
  assert.equal(page.workers().length, 1);
  await Promise.all([page.workers()[0].waitForEvent("close"), section.getByRole("button", { name: "Stop" }).click()]);
  assert.equal(await section.locator(".task").textContent(), "note: stopped");
});

test("every operation and method has the command's working", async () => {
  await visit.go("#theory");
  const values = (name) => visit.section(THEORY).locator(`[name=${name}] option`).evaluateAll((all) => all.map((option) => option.value));
  const operations = await values("operation");
  assert.deepEqual(operations, visit.shell("rsakit math --help").match(/(?<=^ +- )\w+(?=: )/gm));
  for (const operation of operations) {
    const section = await visit.submit(THEORY, { operation });
    for (const method of [null, ...(await values("method")).slice(1)]) {
      if (method) await visit.submit(THEORY, { method });
      const copy = await visit.copied(section.getByRole("button", { name: "Copy as text" }));
      assert.equal(copy.trimEnd(), visit.shell(await section.locator(".command code").textContent()));
    }
  }
  const section = await visit.submit(THEORY, { operation: "gcd", A: "ff", B: "-0x33", hex: true, method: "" });
  const command = await section.locator(".command code").textContent();
  for (const style of ["Markdown", "LaTeX"]) {
    const copy = await visit.copied(section.getByRole("button", { name: `Copy as ${style}` }));
    assert.equal(copy.trimEnd(), visit.shell(`${command}=${style.toLowerCase()}`));
  }
});

// The worked examples are among the users' cases, which are not public. CONTRIBUTING.md describes the variable.
const CASES = process.env.RSAKIT_CASES || "../shared";
const skip = CASES === "none" && "NOT RUN, because RSAKIT_CASES=none";

test("the worked examples without options give their answers", { skip }, async () => {
  const table = resolve(PROJECT, CASES, "worked-examples.tsv");
  assert.ok(existsSync(table), `${table} is missing. Set RSAKIT_CASES to the folder of the users' cases, or to "none"`);
  const rows = readFileSync(table, "utf8").split("\n");
  const plain = rows.map((row) => row.split("\t")).filter(([command]) => /^math [^'"@]*$/.test(command) && !command.includes("--"));
  assert.ok(plain.length >= 30);
  await visit.go("#theory");
  for (const [line, code, answer] of plain) {
    const [, operation, ...numbers] = line.split(" ");
    const section = await visit.fill(THEORY, { operation });
    const names = await section.locator("form").nth(1).locator("input").evaluateAll((all) => all.map((input) => input.name));
    const typed = operation === "crt" ? [numbers.join(" ")] : numbers;
    await visit.submit(THEORY, Object.fromEntries(typed.map((number, index) => [names[index], number])));
    assert.deepEqual(await section.locator(".answer").allTextContents(), code === "0" ? [answer] : [], line);
    assert.equal(await section.locator(".error").count(), code === "0" ? 0 : 1, line);
  }
});

test("each view fits 360 pixels, labels its fields, and is reached by keyboard", async () => {
  await page.setViewportSize({ width: 360, height: 700 });
  await visit.go("#lab");
  await visit.submit(KEY, { bits: "200" }, "Draw primes");
  await page.getByRole("link", { name: "Lab" }).focus();
  for (const title of [KEY, THEORY, "Encrypt"]) {
    await page.keyboard.press("Enter");
    await visit.section(title).waitFor();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    await page.keyboard.press("Tab");
  }
  assert.ok(await page.locator("input, select").evaluateAll((all) => all.every((control) => control.labels[0].textContent)));
});

test("the policy allows no connection, and nothing is stored", async () => {
  await visit.go("#lab");
  const policy = await page.locator("meta[http-equiv]").getAttribute("content");
  assert.match(policy, /^default-src 'none'; /);
  assert.doesNotMatch(policy, /connect-src|'unsafe-|https?:|\*/);
  const stored = async () => [localStorage.length, sessionStorage.length, document.cookie.length, (await indexedDB.databases()).length];
  assert.deepEqual(await page.evaluate(stored), [0, 0, 0, 0]);
  // The control: an attempt is refused, and the tests would hear of it.
  await assert.rejects(page.evaluate(() => fetch("data:,")));
  assert.match(visit.faults.splice(0).join(), /Content Security Policy/);
});
