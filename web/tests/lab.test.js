// The Lab view.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { answerOf, buttonOf, Visit } from "./browser.js";

const [KEY, BREAK, ATTACKS] = ["The key", "Break this key", "Classroom attacks"];
const [ENCRYPT, DECRYPT, SIGN, VERIFY] = ["Encrypt a message", "Decrypt a ciphertext", "Sign a message", "Verify a signature"];
const RUN = "Run the attack";
const visit = await Visit.open();
const { page } = visit;
const words = (text) => text.split(/\s+/).join(" ");
const valueOf = (title, name) => visit.section(title).locator(`[name=${name}]`).inputValue();
after(() => visit.close());

/** A section's answer, once it has been compared with what its command prints. */
async function answer(title) {
  const section = visit.section(title);
  const shown = await answerOf(section);
  assert.equal(words(await visit.printed(section)), words(shown));
  return shown;
}

async function setKey(numbers) {
  await buttonOf(visit.section(KEY), "Empty the key").click();
  return visit.submit(KEY, numbers);
}

test("the Lab opens first, with an example worked through", async () => {
  await visit.go("#");
  assert.match(await answer(KEY), /^n = 3233\ne = 17\nd = 2753\n/);
  for (const title of [ENCRYPT, SIGN]) await answer(title);
  assert.equal(await answer(DECRYPT), "HI");
  assert.equal(await visit.section(VERIFY).locator(".good h3").textContent(), "The signature is valid");
  assert.ok(await visit.section(KEY).locator("table").isVisible());
});

test("the working follows the typing, in every alphabet", async () => {
  await visit.go("#lab");
  await visit.fill(KEY, { p: "43", q: "59", e: "13" });
  await visit.submit(ENCRYPT, { message: "STOP" });
  assert.equal(await answer(ENCRYPT), "2081 2182");
  await visit.fill(KEY, { p: "2^61-1", q: "1000003", e: "", totient: "lambda" });
  const messages = { a1: "IT IS", base26: "DOG", base27: "A DOG", ascii: "-it's $x", bytes: "é \"✓\"", numbers: "65 66" };
  for (const [alphabet, message] of Object.entries(messages)) {
    await visit.submit(ENCRYPT, { alphabet, message });
    for (const title of [ENCRYPT, SIGN]) await answer(title);
    assert.equal(await visit.printed(visit.section(VERIFY)), "valid");
    assert.equal((await answerOf(visit.section(DECRYPT))).replace(/X+$/, "").trim(), message);
  }
});

test("someone else's ciphertext is read with only n and e", async () => {
  await visit.go("#lab");
  assert.match(await visit.errorAt(await visit.submit(KEY, { n: "2537", e: "13" }), "n"), /empty p and q/);
  await setKey({ n: "2537", e: "13" });
  const decrypting = await visit.submit(DECRYPT, { ciphertext: "0981 0461" });
  assert.match(await decrypting.locator(".hint").textContent(), /“Exponent d”.*“Break this key”/);
  const broken = await visit.submit(BREAK, {}, BREAK);
  assert.match(await answer(BREAK), /\nd = 937\n/);
  assert.match(await broken.textContent(), /this took (less than )?\d+\.\d\d seconds/);
  await buttonOf(broken, "Use as the key").click();
  await visit.idle();
  assert.equal(await answer(DECRYPT), "HELP");
  await setKey({ n: "2537", d: "937" });
  assert.equal(await answer(DECRYPT), "HELP");
  assert.match(await visit.copied(buttonOf(decrypting, "Copy as text")), /^(?![\s\S]*(Encrypting|Signing))[\s\S]*\nHELP$/);
  assert.equal(await visit.copied(buttonOf(decrypting, "Copy the answer")), "HELP");
});

test("Break reads a ciphertext, and an error names the number of the key", async () => {
  await visit.go("#lab");
  await setKey({ n: "2537" });
  const section = await visit.submit(BREAK, { intercepted: "0981 0461" }, BREAK);
  assert.match(await section.locator(".hint").textContent(), /“Exponent e”/);
  await visit.submit(KEY, { e: "13" });
  assert.match(await answerOf(await visit.submit(BREAK, {}, BREAK)), /^message = HELP\nn = 2537\ne = 13\nd = 937\n/);
  assert.match(await visit.printed(section), /\nHELP$/);
  await visit.submit(KEY, { e: "21" });
  assert.match(await (await visit.submit(BREAK, {}, BREAK)).locator(".error").textContent(), /Exponent e: .*no inverse/);
});

test("Break follows the Lab's alphabet, and leaves it alone", async () => {
  await visit.go("#lab");
  const encrypted = await answerOf(await visit.submit(ENCRYPT, { alphabet: "a1", message: "HELP" }));
  await setKey({ n: "3233", e: "17" });
  await visit.submit(DECRYPT, { ciphertext: "1 2 3" });
  const section = await visit.submit(BREAK, { intercepted: encrypted }, BREAK);
  assert.match(await answerOf(section), /^message = HELP\n/);
  await buttonOf(section, "Use as the key").click();
  await visit.idle();
  assert.equal(await valueOf(ENCRYPT, "alphabet"), "a1");
  assert.equal(await valueOf(DECRYPT, "ciphertext"), encrypted);
  assert.equal(await answer(DECRYPT), "HELP");
  await visit.submit(ENCRYPT, { alphabet: "a0" });
  assert.equal(await section.locator(".answer").count(), 0);
});

test("after a new key is drawn, nothing of the old one is left", async () => {
  await visit.go("#lab?n=2537&e=13&message=HI&ciphertext=0981&signature=12&intercepted=0981+0461&attack=table&attack.c=0981");
  await visit.submit(BREAK, {}, BREAK);
  await visit.submit(ATTACKS, {}, RUN);
  const [modulus] = (await answerOf(await visit.submit(KEY, {}, "Draw primes"))).split("\n");
  for (const title of [BREAK, ATTACKS]) assert.equal(await visit.section(title).locator(".answer").count(), 0);
  assert.equal(await valueOf(ATTACKS, "c"), "");
  assert.match(await answer(DECRYPT), /^HIX+$/);
  assert.equal(await visit.section(VERIFY).locator(".good").count(), 1);
  assert.ok((await answerOf(await visit.submit(BREAK, {}, BREAK))).startsWith(`${modulus}\n`));
});

test("a 4096-bit key gives results, and its primes are tested by one job only", async () => {
  const key = Object.fromEntries(visit.shell("rsakit lab key --bits 4096 --seed page").split("\n").map((line) => line.split(" = ")));
  await visit.go("#lab");
  await setKey({});
  await page.evaluate(() => {
    const send = Worker.prototype.postMessage;
    window.sent = [];
    Worker.prototype.postMessage = function (request) {
      window.sent.push({ job: request.job, ...request.values });
      send.call(this, request);
    };
  });
  await visit.submit(KEY, { p: key.p, q: key.q });
  assert.equal(await page.locator("[data-view=lab] .error").count(), 0);
  assert.match(await answerOf(visit.section(DECRYPT)), /^HIX+$/);
  assert.equal(await visit.section(VERIFY).locator(".good").count(), 1);
  await visit.submit(KEY, { totient: "lambda" });
  await visit.submit(ENCRYPT, { message: "BYE" });
  assert.match(await answerOf(visit.section(DECRYPT)), /^BYEX+$/);
  const withKey = (await page.evaluate(() => window.sent)).filter(({ job, q }) => q === key.q && job !== "lab link");
  const untold = withKey.filter((request) => ![key.p, key.q].every((prime) => request["known-primes"].includes(prime)));
  assert.ok(withKey.length > 10);
  assert.deepEqual(untold.map(({ job }) => job), ["lab key"]);

  await visit.submit(KEY, { bits: "4096" }, "Draw primes");
  assert.equal(await visit.section(VERIFY).locator(".good").count(), 1);
});

test("no section shows its old answer while the key is checked", async () => {
  await visit.go("#lab");
  const left = await visit.section(KEY).locator("[name=e]").evaluate((field) => {
    field.value = "7";
    field.dispatchEvent(new Event("input", { bubbles: true }));
    return document.querySelectorAll("[data-view=lab] .answer").length;
  });
  assert.equal(left, 0);
});

test("blocks that have lost their spaces get advice that works, and no verdict", async () => {
  await visit.go("#lab?p=43&q=59&e=13&message=HELP");
  const advice = await visit.errorAt(await visit.submit(DECRYPT, { ciphertext: "09810461" }), "ciphertext");
  assert.doesNotMatch(advice, /larger primes|any other number/);
  const [, ciphertext] = /put spaces between them: ([\d ]+)/.exec(advice);
  assert.equal(await answerOf(await visit.submit(DECRYPT, { ciphertext })), "HELP");
  assert.match(await visit.errorAt(await visit.submit(BREAK, { intercepted: "09810461" }, BREAK), "intercepted"), /: 0981 0461;/);
  const signature = await answerOf(visit.section(SIGN));
  const section = await visit.submit(VERIFY, { signature: signature.replace(" ", "") });
  assert.ok((await visit.errorAt(section, "signature")).includes(signature));
  assert.equal(await section.locator(".verdict").count(), 0);
});

test("no hint names a file, a flag or the command", async () => {
  const cases = [
    [KEY, { p: "", q: "" }],
    [KEY, { p: "ff" }],
    [KEY, { p: "@p.txt" }],
    [KEY, { p: "7/2" }],
    [KEY, { p: "", q: "", n: "3233", e: "" }],
    [KEY, { p: "", q: "", n: "3233", e: "4" }],
    [KEY, { p: "", q: "", n: "30", d: "7" }],
    [KEY, { p: "", q: "", n: "3233" }],
    [ENCRYPT, { message: "é" }],
    [ENCRYPT, { message: "?!" }],
    [DECRYPT, { ciphertext: "2790" }],
  ];
  for (const [title, entries] of cases) {
    await visit.go("#lab");
    await visit.submit(title, entries);
    await visit.submit(BREAK, {}, BREAK);
    await visit.submit(ATTACKS, { attack: "parity" }, RUN);
    const said = await page.locator("[data-view=lab] :is(.hint, .warning)").allTextContents();
    assert.ok(said.length > 0);
    for (const text of said) assert.doesNotMatch(text, /rsakit|--\w|-k\b|\bfile\b/i);
  }
});

test("Verify takes its own message and signature, and can say no", async () => {
  await visit.go("#lab");
  await visit.submit(SIGN, { signed: "OK" });
  const signature = await answer(SIGN);
  await setKey({ n: "3233", e: "17" });
  const section = await visit.submit(VERIFY, { signature });
  assert.equal(await answer(VERIFY), "OK");
  assert.equal(await section.locator(".verdict").count(), 0);
  assert.equal(await (await visit.submit(VERIFY, { claimed: "OK" })).locator(".good").count(), 1);
  assert.equal(await (await visit.submit(VERIFY, { claimed: "NO" })).locator(".bad h3").textContent(), "The signature is NOT valid");
  assert.equal(await section.locator(".error, .good").count(), 0);
});

test("a changed signature is refused, without typing the message again", async () => {
  await visit.go("#lab");
  const section = await visit.submit(VERIFY, { signature: "466" });
  assert.equal(await section.locator(".bad h3").textContent(), "The signature is NOT valid");
  assert.match(await section.locator(".note").textContent(), /checked against HI/);
});

test("a letter that is too large for n gets every fix", async () => {
  await visit.go("#lab");
  await setKey({ p: "7", q: "11", e: "7" });
  const refused = await visit.submit(ENCRYPT, { alphabet: "ascii", message: "Z" });
  assert.match(await visit.errorAt(refused, "message"), /set “Alphabet” to .*, or use an n above 90$/);
});

test("a message that is a number is not hidden by the alphabet", async () => {
  await visit.go("#lab");
  assert.match(await visit.errorAt(await visit.submit(ENCRYPT, { message: "65" }), "message"), /hint: set “Alphabet” to “None: numbers”$/);
  assert.doesNotMatch(await visit.errorAt(await visit.submit(ENCRYPT, { message: "A1" }), "message"), /own alphabet/);
  const decrypted = await visit.submit(DECRYPT, { ciphertext: "2790" });
  assert.equal(await answer(DECRYPT), "65");
  assert.match(await decrypted.locator(".warning").textContent(), /shown as numbers/);
  const broken = await visit.submit(BREAK, { intercepted: "2790" }, BREAK);
  assert.match(await answerOf(broken), /^message = 65\nn = 3233\ne = 17\nd = 2753\n/);
  assert.match(await visit.printed(broken), /\n65$/);
});

test("with only n and d, the hint gives the e that encrypting needs", async () => {
  await visit.go("#lab");
  await setKey({ n: "2537", d: "937" });
  assert.match(await visit.section(ENCRYPT).locator(".hint").textContent(), /set “Exponent e” to 13/);
});

test("an e that leaves every message unchanged gets a warning", async () => {
  await visit.go("#lab");
  for (const numbers of [{ p: "61", q: "53", e: "781" }, { n: "3233", e: "781" }]) {
    await setKey(numbers);
    for (const title of [KEY, ENCRYPT]) assert.match(await visit.section(title).locator(".warning").textContent(), /every message unchanged/);
  }
  assert.equal(await (await visit.submit(KEY, { e: "17" })).locator(".warning").count(), 0);
});

test("every attack of the command is there, and its example works", async () => {
  await visit.go("#lab");
  const section = visit.section(ATTACKS);
  const names = await section.locator("[name=attack] option").allTextContents();
  assert.deepEqual(names, visit.shell("rsakit lab attack --help").match(/(?<=^ {2})(?!help|rsakit)[a-z][a-z-]+(?= {2})/gm));
  for (const attack of names) {
    await visit.fill(ATTACKS, { attack });
    await section.getByRole("button", { name: "Use an example" }).click();
    await visit.submit(ATTACKS, {}, RUN);
    assert.match(await answer(ATTACKS), { table: /^VAN$/, fault: /^p = (61|53)\n/ }[attack] ?? /^HI$/);
    assert.match(await section.locator(".working").textContent(), /What stops this in real RSA/);
  }
  assert.match(await visit.errorAt(await visit.submit(ATTACKS, { attack: "common-modulus", exponents: "17" }, RUN), "exponents"), /two exponents/);
  await visit.submit(KEY, { q: "51" });
  assert.match(await (await visit.submit(ATTACKS, { attack: "parity" }, RUN)).locator(".error").textContent(), /Prime q: .*not prime/);
});

test("an attack on one key follows the Lab's key, alphabet and message", async () => {
  await visit.go("#lab?p=43&q=59&e=13&message=HELP&alphabet=a1");
  for (const attack of ["table", "blinding", "parity"]) {
    await visit.submit(ATTACKS, { attack }, RUN);
    assert.equal(await answer(ATTACKS), "HELP");
  }
  await visit.submit(KEY, { e: "5" });
  assert.equal(await visit.section(ATTACKS).locator(".answer").count(), 0);
});

test("an attack whose result is not text shows its numbers", async () => {
  await visit.go("#lab");
  for (const entries of [{ attack: "common-modulus", c: "2790 1317" }, { attack: "table", c: "2790" }, { attack: "parity", c: "2790" }]) {
    const section = await visit.submit(ATTACKS, entries, RUN);
    assert.equal(await answer(ATTACKS), "65");
    assert.match(await section.locator(".warning").textContent(), /shown as numbers/);
    assert.match(await section.locator(".working").textContent(), /What stops this in real RSA/);
  }
});

test("an error stands beside the field that caused it", async () => {
  const cases = [
    [KEY, "p", "91", /7·13/],
    [KEY, "q", "61", /must differ/],
    [KEY, "q", "5x", /hint/],
    [KEY, "e", "13", /13/],
    [KEY, "d", "7", /does not undo/],
    [ENCRYPT, "message", "é1", /alphabet/],
    [ENCRYPT, "block", "0", /from 1/],
    [ENCRYPT, "block", "9", /hint: set “Letters in a block” to 2/],
    [DECRYPT, "ciphertext", "9999", /not between/],
    [SIGN, "signed", "é1", /alphabet/],
    [VERIFY, "signature", "1x", /hint/],
  ];
  await visit.go("#lab");
  for (const [title, field, value, cause] of cases) {
    const before = await visit.section(title).locator(`[name=${field}]`).inputValue();
    assert.match(await visit.errorAt(await visit.submit(title, { [field]: value }), field), cause);
    assert.equal(await page.locator("[aria-invalid=true]").count(), 1);
    await visit.fill(title, { [field]: before });
  }
});

test("nothing stale stays", async () => {
  await visit.go("#lab?p=47&q=59&e=17&message=HEY&alphabet=a0");
  assert.match(await visit.section(DECRYPT).locator(".note").textContent(), /pads the last block/);
  await visit.submit(BREAK, {}, BREAK);
  await visit.submit(KEY, { p: "60" });
  assert.equal(await page.locator("[data-view=lab] .answer").count(), 0);
  assert.match(await (await visit.submit(BREAK, {}, BREAK)).locator(".error").textContent(), /Prime p: /);
});

test("at 360 pixels, long workings start folded, and each stays as it was left", async () => {
  await page.setViewportSize({ width: 360, height: 700 });
  await visit.go("#lab");
  await visit.submit(KEY, { bits: "128" }, "Draw primes");
  const top = async (title, name) => (await buttonOf(visit.section(title), name).boundingBox()).y;
  assert.ok((await top(BREAK, BREAK)) - (await top(KEY, "Draw primes")) < 4500);
  const isOpen = () => visit.section(SIGN).locator("details").evaluate((details) => details.open);
  assert.equal(await isOpen(), false);
  await visit.section(SIGN).locator("summary").click();
  await visit.submit(SIGN, { signed: "é" });
  await visit.submit(SIGN, { signed: "BYE" });
  assert.equal(await isOpen(), true);
  await page.setViewportSize({ width: 1280, height: 720 });
});

test("Stop stops, and the job can be run again", async () => {
  await visit.go("#lab");
  await visit.submit(KEY, { bits: "240" }, "Draw primes");
  const section = await visit.fill(BREAK, { seconds: "3000", method: "sieve" });
  for (const start of [BREAK, "Run again"]) {
    await buttonOf(section, start).click();
    await section.getByText("to go").waitFor();
    assert.equal(page.workers().length, 1);
    await Promise.all([page.workers()[0].waitForEvent("close"), buttonOf(section, "Stop").click()]);
    assert.equal(await section.locator(".task .note").textContent(), "note: stopped");
  }
});
