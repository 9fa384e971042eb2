// Runs the library in a Web Worker, so that the page stays responsive, and reads the user's files for it in pieces.

import { initSync, run } from "../dist/bindings/library";
import { failure, NEEDS_CONTENTS, type Output, PASTED, type Progress, type Reply, type Request } from "./protocol";

/** Each read or write through the browser is slow, so files move in large pieces. */
const PIECE = 1 << 23;
/** A longer output is offered only as a file. */
const MOST_TEXT_BYTES = 100_000;

function canReadFiles(): boolean {
  try {
    return new FileReaderSync().readAsText(new Blob(["x"])) === "x";
  } catch {
    return false;
  }
}

/** The bytes as text, if they are short and read as text. */
function shortText(bytes: Uint8Array): string | null {
  if (bytes.length === 0 || bytes.length > MOST_TEXT_BYTES) return null;
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return /[^\P{Cc}\n\r\t]/u.test(text) ? null : text;
  } catch {
    return null;
  }
}

/** Implements the functions that `src/worker.rs` imports, for one job. */
class Host {
  private readonly files: File[] = [];
  private held = { slot: -1, start: 0, bytes: new Uint8Array() };
  private readonly outputs = new Map<string, { pieces: Blob[]; last: Uint8Array<ArrayBuffer>; used: number }>();

  constructor(private readonly contents?: Request["contents"]) {}

  register(file: File): { name: string; size: number; isPasted: boolean; slot: number } {
    return { name: file.name, size: file.size, isPasted: file.type === PASTED, slot: this.files.push(file) - 1 };
  }

  read(slot: number, offset: number, buffer: Uint8Array): number {
    const file = this.files[slot];
    if (!file) return -1;
    const { start, bytes } = this.held;
    if (slot !== this.held.slot || offset < start || offset >= start + bytes.length) {
      try {
                this.held = { slot, start: offset, bytes: this.piece(file, slot, offset) };
      } catch {
        return -1;
      }
      if (file.size > PIECE) this.progress(offset / file.size);
    }
    const wanted = this.held.bytes.subarray(offset - this.held.start).subarray(0, buffer.length);
    buffer.set(wanted);
    return wanted.length;
  }

  private piece(file: File, slot: number, offset: number): Uint8Array<ArrayBuffer> {
    const whole = this.contents?.[slot];
    if (whole) return new Uint8Array(whole).subarray(offset, offset + PIECE);
    // A slice of an empty file would hide that it is a folder, or gone.
    const slice = file.size > 0 ? file.slice(offset, offset + PIECE) : file;
    return new Uint8Array(new FileReaderSync().readAsArrayBuffer(slice));
  }

  write(name: string, bytes: Uint8Array): void {
    const output = this.outputs.get(name) ?? { pieces: [], last: new Uint8Array(PIECE), used: 0 };
    this.outputs.set(name, output);
    for (let rest = bytes; rest.length > 0; ) {
      const part = rest.subarray(0, PIECE - output.used);
      output.last.set(part, output.used);
      output.used = (output.used + part.length) % PIECE;
      if (output.used === 0) output.pieces.push(new Blob([output.last]));
      rest = rest.subarray(part.length);
    }
  }

  progress(done: number, secondsLeft?: number): void {
    postMessage({ done, secondsLeft } satisfies Progress);
  }

  /** The output files. The last byte of each is read, since only then does a browser report that it ran out of space. */
  written(): Output[] {
    return [...this.outputs].map(([name, { pieces, last, used }]) => {
      const file = new File([...pieces, last.subarray(0, used)], name, { type: "application/octet-stream" });
            if (canReadFiles()) new FileReaderSync().readAsArrayBuffer(file.slice(-1));
      return { file, text: pieces.length === 0 ? shortText(last.subarray(0, used)) : null };
    });
  }
}

function perform({ library, files, contents, ...request }: Request): Reply {
  const host = new Host(contents);
  Object.assign(globalThis, { worker: host });
  initSync({ module: library });
  const inputs = Object.entries(files).map(([field, all]) => [field, all.map((file) => host.register(file))] as const);
  const start = performance.now();
  const reply = JSON.parse(run(JSON.stringify({ ...request, files: Object.fromEntries(inputs) }))) as Reply;
  const seconds = (performance.now() - start) / 1000;
  return { ...reply, seconds, outputs: reply.problem ? [] : host.written() };
}

onmessage = ({ data }: MessageEvent<Request>) => {
  try {
    const hasUnreadFiles = !data.contents && Object.values(data.files).flat().length > 0;
    postMessage(hasUnreadFiles && !canReadFiles() ? NEEDS_CONTENTS : perform(data));
  } catch (cause) {
    const hint = "it may have too little memory for this; try something smaller, or the `rsakit` command";
    postMessage(failure(`the browser stopped the job: ${String(cause)}`, hint));
  }
};
