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

/** Milliseconds for one private operation of `rsakit speed`, in a worker like the page's own. */
async function inWorker([operation, bits, seconds]) {
  const worker = new Worker(URL.createObjectURL(new Blob([document.getElementById("worker").textContent])));
  const values = { operation, bits: `${bits}`, seconds: `${seconds}` };
  worker.postMessage({ job: "speed", library: await window.compiled, files: {}, values });
  const { data } = await new Promise((resolve) => (worker.onmessage = resolve));
  worker.terminate();
  return 1000 / data.data.rate;
}

/** Milliseconds from a press of Generate until the pair is shown. So this includes starting the workers. */
async function withGenerateButton([, bits, seconds]) {
  const section = document.querySelector('section[aria-label="Make a key pair"]');
  const [form, pairs] = [section.querySelector("form"), section.querySelector(".pairs")];
  form.querySelector("[name=bits]").value = `${bits}`;
  let [count, total] = [0, 0];
  for (; total < 1000 * seconds; count++) {
    const start = performance.now();
    const shown = new Promise((resolve) => new MutationObserver(resolve).observe(pairs, { childList: true }));
    form.requestSubmit();
    await shown;
    total += performance.now() - start;
    [...pairs.querySelectorAll("button")].at(-1).click();
    // Chromium lets a stopped worker run on for a while, and it would slow the next key down.
    await new Promise((resolve) => setTimeout(resolve, (3 * total) / (count + 1)));
  }
  return total / count;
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
  const beside = (other, whose) => (other ? `, ${whose} ${other.toFixed(2)} ms, ratio ${(other / ours).toFixed(2)}` : "");
  console.log(`${name}: ${ours.toFixed(2)} ms${beside(command, "the command")}${beside(webCrypto, "WebCrypto")}`);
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
    for (const [operation, seconds, inPage] of [["private", 1, inWorker], ["keygen", 4, withGenerateButton]]) {
      const [task, command] = [[operation, bits, seconds], rows.find((row) => row.operation === operation)];
      turns[operation].push([await page.evaluate(inPage, task), 1000 / command.per_second, await page.evaluate(inWebCrypto, task)]);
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
