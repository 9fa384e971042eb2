// Puts the page, its worker and the library into one file, under a policy that allows nothing else.

import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const MOST_BYTES = 3_000_000;

/** @type {(path: string) => string} */
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
/** @type {(text: string) => string} */
const allowed = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

/** Not minified, so that anyone can read what the page does. @type {(name: string) => Promise<string>} */
async function bundled(name) {
  const options = { absWorkingDir: here("."), bundle: true, target: "es2022" };
  const { outputFiles } = await build({ ...options, entryPoints: [`page/${name}`], write: false });
  return outputFiles.map((file) => file.text).join("");
}

/**
 * The length and then the bytes, as five characters for each four bytes, which is 6% shorter than base64.
 * The digits count up from "(", with "~" in place of "<", which could end the element.
 * @type {(bytes: Buffer) => string}
 */
function toBase85(bytes) {
  const words = Buffer.alloc(4 + 4 * Math.ceil(bytes.length / 4));
  bytes.copy(words, words.writeUInt32BE(bytes.length));
  const digits = Buffer.alloc((words.length / 4) * 5).map((_, index) => {
    const word = words.readUInt32BE(4 * Math.floor(index / 5));
    return "(".charCodeAt(0) + (Math.floor(word / 85 ** (4 - (index % 5))) % 85);
  });
  return new TextDecoder().decode(digits).replaceAll("<", "~");
}

/** With one thread, the result is the same on every machine. @type {(path: string) => Buffer} */
const packed = (path) => execFileSync("xz", ["--stdout", "--threads=1", "--check=crc32", "-6", path], { maxBuffer: Infinity });

const [script, style] = [await bundled("main.ts"), await bundled("style.css")];
/** @type {Record<string, string>} */
const parts = {
  script,
  style,
  worker: await bundled("worker/main.ts"),
  unpack: toBase85(readFileSync(here("dist/bindings/unpack_bg.wasm"))),
  library: toBase85(packed(here("dist/bindings/library_bg.wasm"))),
  policy: [
    "default-src 'none'",
    `script-src ${allowed(script)} 'wasm-unsafe-eval'`,
    `style-src ${allowed(style)}`,
    "worker-src blob:",
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; "),
};
const page = readFileSync(here("page/index.html"), "utf8").replace(/@(\w+)@/g, (all, name) => parts[name] ?? all);
writeFileSync(here("dist/rsakit.html"), page);
const size = Buffer.byteLength(page);
if (size >= MOST_BYTES) throw new Error(`the page has ${size} bytes, and must stay under ${MOST_BYTES}`);
console.log(`web/dist/rsakit.html: ${size} bytes`);
