// The keys and certificates that were made on the page, which other fields then offer.

export type Kind = "private key" | "public key" | "certificate" | "request";

const shelf = new Map<File, Kind>();
/** A listener is told of a file that has been discarded. */
type Listener = (discarded?: File) => void;
const listeners: Listener[] = [];

function changed(discarded?: File): void {
  for (const listener of listeners) listener(discarded);
}

export function shelve(file: File, kind: Kind): void {
  shelf.set(file, kind);
  changed();
}

export function unshelve(file: File): void {
  shelf.delete(file);
  changed(file);
}

export function shelved(kinds: Kind[]): File[] {
  return [...shelf].filter(([, kind]) => kinds.includes(kind)).map(([file]) => file);
}

export function onShelfChange(listener: Listener): void {
  listeners.push(listener);
}
