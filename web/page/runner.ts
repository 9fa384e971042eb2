// Starts and stops workers. Each job gets a new one, so nothing of a key outlives its job here.

import { compileLibrary, embedded } from "./embedded";
import { failure, type Entries, NEEDS_CONTENTS, type Progress, type Reply, type Request } from "./protocol";

const compiled = compileLibrary();
const script = URL.createObjectURL(new Blob([embedded("worker")], { type: "text/javascript" }));
const isWindows = navigator.userAgent.includes("Windows");

/** If a file cannot be read, the job reports that at its field. */
function contentsOf({ files }: Entries): Promise<Request["contents"]> {
  return Promise.all(Object.values(files).flat().map((file) => file.arrayBuffer().catch(() => null)));
}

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
  const send = (contents?: Request["contents"]): void => {
    const request: Request = { ...entries, job, library, isWindows, contents };
    worker.postMessage(request, contents?.filter((bytes) => bytes !== null) ?? []);
  };
  const reply = await new Promise<Reply | null>((resolve) => {
    stop?.addEventListener("abort", () => {
      resolve(null);
    });
    worker.onmessage = ({ data }: MessageEvent<Reply | Progress | typeof NEEDS_CONTENTS>) => {
      if (data === NEEDS_CONTENTS) void contentsOf(entries).then(send);
      else if ("done" in data) onProgress?.(data);
      else resolve(data);
    };
    worker.onerror = () => {
      resolve(failure("the browser would not start a worker", "open the file itself, in a current browser"));
    };
    send();
  });
  worker.terminate();
  return reply;
}
