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

/**
 * How long the search for primes takes is a matter of luck. So several workers each make a key, and the first key counts.
 * Each worker takes time to start, so more than four would gain little.
 */
function workersFor(job: string): number {
  return job === "keygen" ? Math.min(navigator.hardwareConcurrency || 1, 4) : 1;
}

function replyOf(worker: Worker, request: Request, onProgress?: (progress: Progress) => void): Promise<Reply> {
  const sendWith = (contents: Request["contents"]): void => {
    worker.postMessage({ ...request, contents }, contents?.filter((bytes) => bytes !== null) ?? []);
  };
  return new Promise((resolve) => {
    worker.onmessage = ({ data }: MessageEvent<Reply | Progress | typeof NEEDS_CONTENTS>) => {
      if (data === NEEDS_CONTENTS) void contentsOf(request).then(sendWith);
      else if ("done" in data) onProgress?.(data);
      else resolve(data);
    };
    worker.onerror = () => {
      resolve(failure("the browser would not start a worker", "open the file itself, in a current browser"));
    };
    worker.postMessage(request);
  });
}

/** A problem counts only if every worker has one, since the browser may lack the memory for some of them. */
function firstSuccess(replies: Promise<Reply>[]): Promise<Reply> {
  const successes = replies.map(async (pending) => {
    const reply = await pending;
    if (reply.problem) await Promise.all(replies);
    return reply;
  });
  return Promise.race(successes);
}

/** The reply, or null if the job was stopped. */
export async function run(
  job: string,
  entries: Entries,
  stop?: AbortSignal,
  onProgress?: (progress: Progress) => void,
): Promise<Reply | null> {
  const request: Request = { ...entries, job, library: await compiled, isWindows };
  if (stop?.aborted) return null;
  const stopped = new Promise<null>((resolve) => {
    stop?.addEventListener("abort", () => {
      resolve(null);
    });
  });
  const workers = Array.from({ length: workersFor(job) }, () => new Worker(script));
  const replies = workers.map((worker) => replyOf(worker, request, onProgress));
  const reply = await Promise.race([stopped, firstSuccess(replies)]);
  for (const worker of workers) worker.terminate();
  return reply;
}
