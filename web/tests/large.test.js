// Files that the worker reads and writes in several pieces.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { answerOf, Visit } from "./browser.js";

const visit = await Visit.open();
const job = (title, entries) => visit.submit(title, entries, title);
const offers = (section) => section.locator("a.save").count();
after(() => visit.close());
visit.shell("head -c 40000001 /dev/urandom > data; rsakit keygen k --bits 2048; rsakit sign -k k.pem data");

/** Makes the page's workers behave as in a browser that cannot pause WebAssembly. */
function removePausing() {
  const { Blob } = window;
  window.Blob = class extends Blob {
    constructor(parts, options) {
      const isScript = options?.type === "text/javascript";
      super(isScript ? ["delete WebAssembly.Suspending; delete WebAssembly.promising;\n", ...parts] : parts, options);
    }
  };
}

async function checkThatEveryByteIsKept() {
  await visit.go("#files");
  await visit.save(await job("Encrypt", { file: "data", key: "k.pem" }), "data.age");
  visit.shell("age -d -i k.pem data.age | cmp - data");
  await visit.save(await job("Decrypt", { file: "data.age", key: "k.pem" }), "data", "back");
  visit.shell("cmp back data");
  const verified = await job("Verify", { file: "data", signature: "data.sig", key: "k.pem" });
  assert.match(await answerOf(verified), /good signature/);
}

async function checkThatAChangedFileIsRefused() {
  await visit.go("#files");
  visit.shell("cp data shrinking");
  await visit.fill("Encrypt", { file: "shrinking", key: "k.pem" });
  visit.shell("truncate -s 20000000 shrinking; touch -d tomorrow shrinking");
  const refused = await job("Encrypt", {});
  assert.match(await visit.errorAt(refused, "file"), /has changed since it was chosen/);
  assert.equal(await offers(refused), 0);
}

test("a large file keeps every byte", checkThatEveryByteIsKept);

test("a large file that has changed since it was chosen is refused", checkThatAChangedFileIsRefused);

test("500 MB go both ways, and more than the limit is refused", async () => {
  await visit.go("#files");
  visit.shell("truncate -s 500000000 large; truncate -s 1000000001 huge");
  await visit.save(await job("Encrypt", { file: "large", key: "k.pem" }), "large.age");
  await visit.save(await job("Decrypt", { file: "large.age", key: "k.pem" }), "large", "back");
  visit.shell("cmp back large");
  const refused = await job("Encrypt", { file: "huge" });
  assert.match(await visit.errorAt(refused, "file"), /limit of 1000 MB/);
  assert.equal(await offers(refused), 0);
});

// This comes last, because the script stays for every later visit.
test("the same holds in a browser that cannot pause WebAssembly", async () => {
  await visit.page.addInitScript(removePausing);
  await checkThatEveryByteIsKept();
  await checkThatAChangedFileIsRefused();
});
