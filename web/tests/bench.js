// The page beside the command's portable back end on one core, and the browser's WebCrypto, in turns.

import { cpus } from "node:os";
import { Visit } from "./browser.js";

const [TURNS, MEGABYTES] = [5, 500];
const visit = await Visit.open();
const { page } = visit;
const native = (line) => visit.shell(`RSAKIT_BACKEND=portable rsakit --threads 1 ${line}`);
const median = (all) => all.toSorted((a, b) => a - b)[all.length >> 1];

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Milliseconds for one operation of `rsakit speed`, in a worker like the page's own. */
async function inWorker([operation, bits, seconds]) {
  const text = (id) => document.getElementById(id).textContent;
    const worker = new Worker(URL.createObjectURL(new Blob([text("worker")])));
  worker.postMessage({ job: "speed", library: await window.compiled, files: {}, values: { operation, bits: `${bits}`, seconds: `${seconds}` } });
  const { data } = await new Promise((resolve) => (worker.onmessage = resolve));
  worker.terminate();
  return 1000 / data.data.rate;
}

async function inWebCrypto([operation, modulusLength, seconds]) {
  const algorithm = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256", modulusLength, publicExponent: Uint8Array.of(1, 0, 1) };
  const generate = () => crypto.subtle.generateKey(algorithm, false, ["sign"]);
  const [{ privateKey }, start] = [await generate(), performance.now()];
  let count = 0;
  for (; performance.now() - start < 1000 * seconds; count++) {
    await (operation === "keygen" ? generate() : crypto.subtle.sign(algorithm, privateKey, new Uint8Array(32)));
  }
  return (performance.now() - start) / count;
}

function report(name, turns) {
  const [ours, command, webCrypto] = [0, 1, 2].map((column) => median(turns.map((turn) => turn[column])));
  const beside = (other, whose) => (other ? `, ${(ours / other).toFixed(2)} times ${whose} ${other.toFixed(2)} ms` : "");
  console.log(`${name}: ${ours.toFixed(2)} ms${beside(command, "the command's")}${beside(webCrypto, "WebCrypto's")}`);
}

console.log(`${cpus()[0].model}; ${visit.shell(`${process.env.CHROMIUM ?? "chromium"} --version`)}`);
// Keeps the library that the page compiles, for the workers of `inWorker`.
await page.addInitScript(() => {
  const { compile } = WebAssembly;
  WebAssembly.compile = (bytes) => (window.compiled = compile(bytes));
});
await visit.go("#files");
for (const bits of [2048, 3072]) {
  const turns = { private: [], keygen: [] };
  for (let turn = 0; turn < TURNS; turn++) {
    const rows = JSON.parse(native(`speed --bits ${bits} --seconds 1.5 --json`));
    for (const [operation, seconds] of [["private", 1], ["keygen", 4]]) {
      const [task, command] = [[operation, bits, seconds], rows.find((row) => row.operation === operation)];
      turns[operation].push([await page.evaluate(inWorker, task), 1000 / command.per_second, await page.evaluate(inWebCrypto, task)]);
    }
  }
  for (const [operation, all] of Object.entries(turns)) report(`${operation}, ${bits} bits`, all);
}

// From the press of the button to the offer to save, and for the command, from file to file.
visit.shell(`head -c ${MEGABYTES}000000 /dev/urandom > data; rsakit keygen k --bits 2048; rsakit encrypt -k k.pem data -o data.age`);
for (const [title, file] of [["Encrypt", "data"], ["Decrypt", "data.age"]]) {
  const turns = [];
  await visit.fill(title, { file, key: "k.pem" });
  for (let turn = 0; turn < TURNS; turn++) {
    const ours = await timed(() => visit.submit(title, {}, title));
    await visit.section(title).locator("a.save").waitFor();
    visit.shell("rm -f out");
    turns.push([ours, await timed(() => native(`${title.toLowerCase()} -k k.pem ${file} -o out`))]);
  }
  report(`${title.toLowerCase()}, ${MEGABYTES} MB`, turns);
}
await visit.close();
