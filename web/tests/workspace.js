// What the tests need in any browser: the built page, a scratch folder, and the command to compare the page with.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const ADDRESS = new URL("../dist/rsakit.html", import.meta.url).href;
export const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
const PROGRAM = resolve(process.env.RSAKIT_PROGRAM ?? join(PROJECT, "target/release/rsakit"));

export class Workspace {
  folder = mkdtempSync(join(tmpdir(), "rsakit-page-"));

  path(name) {
    return join(this.folder, name);
  }

  shell(script) {
    const env = { ...process.env, PATH: dirname(PROGRAM) + delimiter + process.env.PATH };
    const options = { cwd: this.folder, env, encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 26 };
    return execFileSync("bash", ["-eo", "pipefail", "-c", script], options).trimEnd();
  }

  remove() {
    rmSync(this.folder, { recursive: true, maxRetries: 5 });
  }
}
