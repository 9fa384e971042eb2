// The keys and certificates that were made on the page, which other fields then offer.

export type Kind = "private key" | "public key" | "certificate" | "request";

const shelf = new Map<File, Kind>();
const listeners: (() => void)[] = [];

function changed(): void {
  for (const listener of listeners) listener();
}

/** Adds a file, in place of one with the same name. */
export function shelve(file: File, kind: Kind): void {
  for (const other of shelf.keys()) if (other.name === file.name) shelf.delete(other);
  shelf.set(file, kind);
  changed();
}

export function unshelve(file: File): void {
  shelf.delete(file);
  changed();
}

export function shelved(kinds: Kind[]): File[] {
  return [...shelf].filter(([, kind]) => kinds.includes(kind)).map(([file]) => file);
}

export function onShelfChange(listener: () => void): void {
  listeners.push(listener);
}
