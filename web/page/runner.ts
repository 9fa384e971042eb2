// Starts and stops workers. Each job gets a new one, so nothing of a key outlives its job here.

import { failure, type Entries, type Progress, type Reply, type Request } from "./protocol";

function embedded(id: string): string {
  return document.getElementById(id)?.textContent ?? "";
}

async function compile(): Promise<WebAssembly.Module> {
  const packed = Uint8Array.from(atob(embedded("library")), (char) => char.charCodeAt(0));
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

const compiled = compile();
const script = URL.createObjectURL(new Blob([embedded("worker")], { type: "text/javascript" }));
const isWindows = navigator.userAgent.includes("Windows");

/** The reply, or null if the job was stopped. */
export async function run(
  job: string,
  entries: Entries,
  stop?: AbortSignal,
  onProgress?: (progress: Progress) => void,
): Promise<Reply | null> {
  const library = await compiled;
  if (stop?.aborted) return null;
  const worker = new Worker(script);
  const reply = await new Promise<Reply | null>((resolve) => {
    stop?.addEventListener("abort", () => {
      resolve(null);
    });
    worker.onmessage = ({ data }: MessageEvent<Reply | Progress>) => {
      if ("done" in data) onProgress?.(data);
      else resolve(data);
    };
    worker.onerror = () => {
      resolve(failure("the browser would not start a worker", "open the file itself, in a current browser"));
    };
    worker.postMessage({ ...entries, job, library, isWindows } satisfies Request);
  });
  worker.terminate();
  return reply;
}
