// Lets the library pause while the browser reads a file, in browsers that have JavaScript Promise Integration (JSPI).

interface PromiseIntegration {
  Suspending?: new (wait: () => Promise<void>) => unknown;
  promising?: (job: () => void) => () => Promise<void>;
}

const { Suspending, promising } = WebAssembly as PromiseIntegration;
export const canPause = Suspending !== undefined;

let arrival = Promise.resolve();

/** Sets what the library waits for when it next pauses. */
export function expect(input: Promise<void>): void {
  arrival = input;
}

/** The library imports this. It is called only if `canPause` is true. */
export const waitForInput = Suspending ? new Suspending(() => arrival) : (): void => undefined;

/** Calls a function that the library exports, and lets it pause. Needs `canPause`. */
export async function runWithPauses(job: () => void): Promise<void> {
  await promising?.(job)();
}
