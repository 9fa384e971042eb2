// The page's main jobs, for the browsers in which the full tests do not run.
//
// A driver has: open(address), evaluate(function, ...arguments), click(selector), type(selector, text),
// upload(selector, path), and save(selector, path), which puts the file of a link at that path.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { ADDRESS } from "./workspace.js";

export const TIMEOUT_MS = 120_000;

export async function waitUntil(condition, failure) {
  const deadline = Date.now() + TIMEOUT_MS;
  while (!(await condition())) {
    assert.ok(Date.now() < deadline, failure);
    await sleep(50);
  }
}

export function testMainJobs(driver, workspace) {
  const texts = (selector) => driver.evaluate((wanted) => [...document.querySelectorAll(wanted)].map((found) => found.textContent), selector);
  const idle = () => waitUntil(async () => (await texts("#loading, [aria-busy=true]")).length === 0, "the page is still busy");

  async function open(address) {
    await driver.open("about:blank");
    await driver.open(ADDRESS + address);
    await idle();
  }

  /** Fills in the section with this id, and presses its button. */
  async function run(id, { typed = {}, files = {} }) {
    for (const [field, text] of Object.entries(typed)) await driver.type(`#${id} [name=${field}]`, text);
    for (const [field, name] of Object.entries(files)) await driver.upload(`#${id} [name=${field}]`, workspace.path(name));
    await driver.click(`#${id} .action button`);
    await idle();
    assert.deepEqual(await texts(`#${id} .error`), []);
  }

  function save(id, name) {
    return driver.save(`#${id} a[download="${name}"]`, workspace.path(name));
  }

  test("the Lab works through its example, and breaks a key", async () => {
    await open("#lab");
    assert.match((await texts("#the-key .answer"))[0], /^n = 3233\ne = 17\nd = 2753\n/);
    await open("#lab?n=2537&e=13");
    await run("break-this-key", { typed: { intercepted: "0981 0461" } });
    assert.match((await texts("#break-this-key .answer"))[0], /^message = HELP\n/);
    await run("classroom-attacks", {});
    assert.deepEqual(await texts("#classroom-attacks .answer"), ["HI"]);
  });

  test("a link gives its problem, and typing gives a new answer", async () => {
    await open("#theory?operation=gcd&A=2^64-1&B=2^4");
    assert.deepEqual(await texts("#number-theory .answer"), ["1"]);
    await driver.type("#number-theory [name=B]", "8-1");
    await idle();
    assert.deepEqual(await texts("#number-theory .answer"), ["65535"]);
  });

  test("a key from the page encrypts and decrypts files, both ways with the command", async () => {
    await open("#files");
    await run("make-a-key-pair", {});
    for (const name of ["alice.pem", "alice.pub.pem"]) await save("make-a-key-pair", name);
    workspace.shell("head -c 1000000 /dev/urandom > data; rsakit encrypt -k alice.pub.pem data -o from-command.age");
    await run("encrypt", { files: { file: "data", key: "alice.pub.pem" } });
    await save("encrypt", "data.age");
    await run("decrypt", { files: { file: "from-command.age", key: "alice.pem" } });
    await save("decrypt", "from-command");
    workspace.shell("rsakit decrypt -k alice.pem data.age | cmp - data; cmp from-command data");
  });

  test("a typed message is signed, verified and explained, and a certificate is made", async () => {
    workspace.shell("rsakit keygen bob --bits 2048");
    await open("#files");
    await run("sign", { typed: { "file-text": "I agree." }, files: { key: "bob.pem" } });
    const [signature] = await texts("#sign pre.text");
    workspace.shell(`rsakit verify -k bob.pub.pem --text 'I agree.' -s '${signature.trim()}'`);
    await run("verify", { typed: { "file-text": "I agree.", "signature-text": signature }, files: { key: "bob.pub.pem" } });
    assert.deepEqual(await texts("#verify h3"), ["The signature is valid"]);
    await run("verify", { typed: { "file-text": " Not." } });
    assert.deepEqual(await texts("#verify h3"), ["The signature is NOT valid"]);
    await driver.click('#sign [aria-label="Explain message.txt.sig"]');
    await idle();
    assert.notDeepEqual(await texts("#explain-a-file .layout"), []);

    await open("#certificates");
    await run("make-a-certificate-or-a-request", { typed: { subject: "bob.test" }, files: { key: "bob.pem" } });
    await save("make-a-certificate-or-a-request", "bob.crt");
    workspace.shell("rsakit cert verify bob.crt --root bob.crt --name bob.test");
  });
}
