// The Number theory view.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { answerOf, buttonOf, Visit } from "./browser.js";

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
    ["randomprime", "BITS", "1"],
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
  await section.getByText("The working", { exact: true }).click();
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

// Each problem, and its answer. Null means that there is none.
const EXERCISES = {
  "add 478 625": "1103",
  "multiply 19 -23": "-437",
  "divmod -17 5": "-4 3",
  "divmod 9 0": null,
  "root 90 2": "9 9",
  "gcd 252 198": "18",
  "gcd -45 30": "15",
  "gcd 0 0": "0",
  "gcd C8 96": null,
  "lcm 21 6": "42",
  "egcd 252 198": "18 4 -5",
  "egcd 5 0": "5 1 0",
  "inverse 7 26": "15",
  "inverse 10 25": null,
  "divide 5 3 11": "9",
  "solve 4 8 12": "2 5 8 11",
  "solve 4 3 8": null,
  "crt 1 5 2 6 3 7": "206 210",
  "crt 5 6 3 10": "23 30",
  "crt 1 6 2 9": null,
  "pow 3 644 645": "36",
  "pow 7 -1 26": "15",
  "pow 9 0 1": "0",
  "isprime 1": "neither",
  "isprime 3277": "composite",
  "isprime 2,147,483,647": "prime",
  "primes 30": "2 3 5 7 11 13 17 19 23 29",
  "factor 2^64+1": "274177 67280421310721",
  "divisors 28": "1 2 4 7 14 28",
  "units 12": "1 5 7 11",
  "totient 77": "60",
};

test("exercises give the answers of pencil and paper", async () => {
  await visit.go("#theory");
  for (const [line, answer] of Object.entries(EXERCISES)) {
    const [operation, ...numbers] = line.split(" ");
    const section = await visit.fill(THEORY, { operation });
    const fields = section.locator("input:not([name=seconds], [name=hex], [name=link])");
    while (operation === "crt" && (await fields.count()) !== numbers.length) {
      await buttonOf(section, (await fields.count()) < numbers.length ? "Add a congruence" : "Remove the last").click();
    }
    const names = await fields.evaluateAll((all) => all.map((input) => input.name));
    await visit.submit(THEORY, Object.fromEntries(numbers.map((number, index) => [names[index], number])));
    const unlabelled = (await section.locator(".answer").allTextContents()).map((text) => text.replace(/^\w+ = /gm, "").replaceAll("\n", " "));
    assert.deepEqual(unlabelled, answer === null ? [] : [answer], line);
    assert.equal(await section.locator(".error").count(), answer === null ? 1 : 0, line);
  }
});

test("no hint names a file, a flag or the command", async () => {
  const problems = [
    "gcd&A=ff&B=1",
    "gcd&A=@numbers.txt&B=1",
    "gcd&A=7/2&B=1",
    "gcd&A=2^-1&B=1",
    "gcd&A=2^99999&B=1",
    "inverse&A=4&N=8",
    "divide&A=2&B=4&N=8",
    "primes&LIMIT=10^12",
    "units&N=10^12",
    "base&N=300&to=2&width=4",
    "isprime&N=2^61-1&method=aks",
    "isprime&N=91&method=trial&rounds=3",
    "factor&N=(2^521-1)*(2^607-1)&method=sieve&seconds=1",
  ];
  for (const problem of problems) {
    await visit.go(`#theory?operation=${problem}`);
    assert.doesNotMatch(await visit.section(THEORY).locator(".hint").textContent(), /rsakit|--\w|\bfile\b/i, problem);
  }
});

test("another operation does not show the answer of the last", async () => {
  await visit.go("#theory?operation=gcd&A=12&B=18");
  const left = await visit.section(THEORY).locator("[name=operation]").evaluate((list) => {
    list.value = "lcm";
    list.dispatchEvent(new Event("input", { bubbles: true }));
    return document.querySelectorAll("#number-theory .answer").length;
  });
  assert.equal(left, 0);
});
