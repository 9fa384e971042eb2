// Everything that was made in this tab. It stays until the user discards it, and fields offer it.

import type { Kind, Output } from "./protocol";

export interface Item extends Output {
  readonly id: number;
  /** The address from which the browser saves it. */
  readonly url: string;
  readonly madeAt: Date;
  isSaved: boolean;
}

/** A field that takes some kinds of file. */
export interface Taker {
  readonly kinds: Kind[];
  readonly label: string;
  readonly element: HTMLElement;
  use(file: File): void;
}

export type Change = "made" | "saved" | "discarded";
type Listener = (item: Item, change: Change) => void;

const items = new Set<Item>();
const listeners: Listener[] = [];
export const takers: Taker[] = [];
/** A discarded file keeps its name from being used again, because it may have been saved. */
export const namesMade: string[] = [];

function tell(item: Item, change: Change): void {
  for (const listener of listeners) listener(item, change);
}

export function shelve(output: Output): Item {
  const id = namesMade.push(output.file.name);
  const item = { ...output, id, url: URL.createObjectURL(output.file), madeAt: new Date(), isSaved: false };
  items.add(item);
  tell(item, "made");
  return item;
}

export function markSaved(item: Item): void {
  item.isSaved = true;
  tell(item, "saved");
}

export function discard(item: Item): void {
  items.delete(item);
  URL.revokeObjectURL(item.url);
  tell(item, "discarded");
}

/** The oldest is first. */
export function shelved(): Item[] {
  return [...items];
}

export function onShelfChange(listener: Listener): void {
  listeners.push(listener);
}
