// The Number theory view.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { after, test } from "node:test";
import { answerOf, buttonOf, Visit } from "./browser.js";
import { PROJECT } from "./workspace.js";

const THEORY = "Number theory";
const visit = await Visit.open();
after(() => visit.close());

test("an error about a number's value stands beside its field", async () => {
  const cases = [
    ["inverse", "N", "0"],
    ["pow", "N", "0"],
    ["jacobi", "N", "8"],
    ["root", "K", "0"],
    ["base", "width", "0"],
    ["base", "to", "1"],
    ["isprime", "rounds", "0"],
    ["crt", "M2", "0"],
    ["crt", "M3", ""],
  ];
  for (const [operation, field, value] of cases) {
    await visit.go("#theory");
    const section = await visit.submit(THEORY, { operation, [field]: value });
    assert.match(await visit.errorAt(section, field), /^error/, `${operation} ${field}`);
  }
});

test("each congruence has its own row, so commas cannot join two numbers", async () => {
  await visit.go("#theory");
  const section = await visit.fill(THEORY, { operation: "crt" });
  await buttonOf(section, "Remove the last").click();
  await visit.submit(THEORY, { R1: "5", M1: "101", R2: "7", M2: "103" });
  assert.equal(await answerOf(section), "x = 10307\nmodulus = 10403");
  await buttonOf(section, "Add a congruence").click();
  assert.equal(await answerOf(await visit.submit(THEORY, { R3: "1", M3: "2" })), "x = 10307\nmodulus = 20806");
  assert.match(await visit.errorAt(await visit.submit(THEORY, { R1: "5,101 7,103" }), "R1"), /^error/);
});

test("the parts of an answer are labelled, and a result in hex is marked", async () => {
  await visit.go("#theory");
  assert.equal(await answerOf(visit.section(THEORY)), "g = 7\nx = 21\ny = -58");
  await visit.submit(THEORY, { operation: "gcd", A: "1071", B: "462" });
  const section = await visit.submit(THEORY, { hex: true });
  assert.match(await section.locator("article > h3").textContent(), /in hexadecimal/);
  assert.match(await section.locator(".note").textContent(), /in decimal, they are 4209, 1122/);
});

test("steps that were cut can be shown", async () => {
  await visit.go("#theory");
  const section = await visit.submit(THEORY, { operation: "pow", E: "2^200-1" });
  await section.locator("summary").click();
  assert.match(await section.locator(".working").textContent(), /steps are left out here …/);
  await buttonOf(section, "Show all steps").click();
  await visit.idle();
  assert.doesNotMatch(await section.locator(".working").textContent(), /left out/);
  assert.ok(await section.locator(".working").isVisible());
  assert.equal((await visit.copied(buttonOf(section, "Copy as text"))).trimEnd(), visit.shell(await section.locator(".command code").textContent()));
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
    const fields = section.locator("input:not([name=seconds], [name=hex])");
    while (operation === "crt" && (await fields.count()) !== numbers.length) {
      await buttonOf(section, (await fields.count()) < numbers.length ? "Add a congruence" : "Remove the last").click();
      if (numbers.length % 2 === 1) numbers.push("");
    }
    const names = await fields.evaluateAll((all) => all.map((input) => input.name));
    await visit.submit(THEORY, Object.fromEntries(numbers.map((number, index) => [names[index], number])));
    const unlabelled = (await section.locator(".answer").allTextContents()).map((text) => text.replace(/^\w+ = /gm, "").replaceAll("\n", " "));
    assert.deepEqual(unlabelled, code === "0" ? [answer] : [], line);
    assert.equal(await section.locator(".error").count(), code === "0" ? 0 : 1, line);
  }
});
