// The Lab view.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { answerOf, buttonOf, Visit } from "./browser.js";

const [KEY, BREAK, ATTACKS] = ["The key", "Break this key", "Classroom attacks"];
const [ENCRYPT, DECRYPT, SIGN, VERIFY] = ["Encrypt a message", "Decrypt a ciphertext", "Sign a message", "Verify a signature"];
const visit = await Visit.open();
const { page } = visit;
const words = (text) => text.split(/\s+/).join(" ");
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

test("Break has its own e, and reads a ciphertext", async () => {
  await visit.go("#lab");
  assert.match(await visit.errorAt(await visit.submit(BREAK, { modulus: "2537" }, BREAK), "exponent"), /needed/);
  const section = await visit.submit(BREAK, { exponent: "13", intercepted: "0981 0461" }, BREAK);
  assert.match(await answerOf(section), /^message = HELP\nn = 2537\ne = 13\nd = 937\n/);
  assert.match(await visit.printed(section), /\nHELP$/);
  assert.match(await visit.errorAt(await visit.submit(BREAK, { exponent: "14" }, BREAK), "exponent"), /no inverse/);
  assert.match(await visit.errorAt(await visit.submit(BREAK, { modulus: "1" }, BREAK), "modulus"), /too small/);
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
  const broken = await visit.submit(BREAK, { modulus: "3233", exponent: "17", intercepted: "2790" }, BREAK);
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
    await visit.submit(ATTACKS, { attack }, "Run the attack");
    await answer(ATTACKS);
    assert.match(await section.locator(".working").textContent(), /What stops this in real RSA/);
  }
  await visit.submit(ATTACKS, { attack: "table", alphabet: "a0", block: "1" }, "Run the attack");
  assert.equal(await answer(ATTACKS), "VAN");
  assert.match(await visit.errorAt(await visit.submit(ATTACKS, { attack: "common-modulus", e: "17" }, "Run the attack"), "e"), /two exponents/);
  assert.match(await visit.errorAt(await visit.submit(ATTACKS, { attack: "parity", q: "51" }, "Run the attack"), "q"), /not prime/);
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
