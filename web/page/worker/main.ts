// Runs one job of the library in a Web Worker, so that the page stays responsive.

import { initSync } from "../../dist/bindings/library";
import { failure, type Kind, NEEDS_CONTENTS, PASTED, type Progress, type Reply, type Request } from "../protocol";
import { BLOCKING_PIECE, canReadFiles, Input, UNREADABLE } from "./input";
import { Collector } from "./output";
import { runWithPauses } from "./pause";

/** Implements the functions that `src/worker.rs` imports. */
class Host {
  readonly outputs = new Map<string, Collector>();
  replyJson = "";
  private readonly requestJson: string;
  private readonly inputs: { input: Input; size: number }[] = [];
  /** Where in a file the progress was last reported. */
  private reportedOffset = 0;

  constructor({ files, contents, ...rest }: Omit<Request, "library">) {
    const register = (file: File): object => {
      const { name, size } = file;
      const slot = this.inputs.length;
      this.inputs.push({ input: new Input(file, contents?.[slot]), size });
      return { name, size, isPasted: file.type === PASTED, slot };
    };
    const fields = Object.entries(files).map(([field, all]) => [field, all.map(register)] as const);
    this.requestJson = JSON.stringify({ ...rest, files: Object.fromEntries(fields) });
  }

  get needsPauses(): boolean {
    return this.inputs.some(({ input }) => input.isStreamed);
  }

  request(): string {
    return this.requestJson;
  }

  reply(json: string): void {
    this.replyJson = json;
  }

  read(slot: number, offset: number, buffer: Uint8Array): number {
    const entry = this.inputs[slot];
    if (!entry) return UNREADABLE;
    if (entry.size > BLOCKING_PIECE && Math.abs(offset - this.reportedOffset) >= BLOCKING_PIECE) {
      this.reportedOffset = offset;
      this.progress(offset / entry.size);
    }
    return entry.input.read(offset, buffer);
  }

  create(name: string, kind: Kind): void {
    this.outputs.set(name, new Collector(name, kind));
  }

  write(name: string, bytes: Uint8Array): void {
    this.outputs.get(name)?.write(bytes);
  }

  progress(done: number, secondsLeft?: number): void {
    postMessage({ done, secondsLeft } satisfies Progress);
  }
}

async function perform({ library, ...request }: Request): Promise<Reply> {
  const host = new Host(request);
  Object.assign(globalThis, { worker: host });
  const { run } = initSync({ module: library });
  const start = performance.now();
  // Firefox logs an error when a job that can pause is stopped, so other jobs are called plainly.
  if (host.needsPauses) await runWithPauses(run);
  else run();
  const seconds = (performance.now() - start) / 1000;
  const reply = JSON.parse(host.replyJson) as Reply;
  const outputs = reply.problem ? [] : [...host.outputs.values()].map((output) => output.finish());
  return { ...reply, seconds, outputs };
}

onmessage = async ({ data }: MessageEvent<Request>) => {
  try {
    const hasUnreadFiles = !data.contents && Object.values(data.files).flat().length > 0;
    postMessage(hasUnreadFiles && !canReadFiles() ? NEEDS_CONTENTS : await perform(data));
  } catch (cause) {
    const hint = "it may have too little memory for this; try something smaller, or the `rsakit` command";
    postMessage(failure(`the browser stopped the job: ${String(cause)}`, hint));
  }
};
