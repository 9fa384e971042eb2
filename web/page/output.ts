// Shows a file that a job made: a link that saves it, a mark while it is unsaved, and its text if that is short.

import { copier } from "./clipboard";
import { type Child, element, scrollable, tools, visible } from "./dom";
import { type Item, markSaved, onShelfChange } from "./shelf";

/** Ties an element to an item, so that it goes when the item is discarded. */
export function belongingTo(item: Item, shown: HTMLElement): HTMLElement {
  shown.dataset.item = String(item.id);
  return shown;
}

onShelfChange(({ id }, change) => {
  if (change === "made") return;
  const outdated = change === "saved" ? `[data-item="${id}"] > .unsaved` : `[data-item="${id}"]`;
  for (const shown of document.querySelectorAll(outdated)) shown.remove();
});

/** The link that saves the file, a button that copies its text, and `more`. */
export function outputTools(item: Item, ...more: Child[]): HTMLElement {
  const { file, text, kind, url } = item;
  const name = visible(file.name);
  const link = element("a", { class: "save", href: url, download: file.name }, `Save ${name}`);
  link.addEventListener("click", markSaved.bind(null, item));
  // The next copy overwrites the clipboard, and a private key cannot be made again.
  const onCopied = kind === "private key" ? undefined : markSaved.bind(null, item);
  const copy = text === null ? [] : [copier("Copy", () => text, `Copy ${name}`, onCopied)];
  const mark = item.isSaved ? [] : [element("span", { class: "unsaved" }, "not saved")];
  return belongingTo(item, tools(link, ...copy, ...more, ...mark));
}

/** A private key is never put on the screen. */
export function outputText(item: Item): HTMLElement[] {
  if (item.text === null || item.kind === "private key") return [];
  return [belongingTo(item, scrollable(element("pre", { class: "text" }, visible(item.text.replaceAll("\r\n", "\n")))))];
}
