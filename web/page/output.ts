// Shows a file that a job made: a link that saves it, and its text if that is short.

import { copier } from "./clipboard";
import { type Child, element, scrollable, tools, visible } from "./dom";
import type { Output } from "./protocol";

/** The link that saves the file, a button that copies its text, and `more`. */
export function outputTools({ file, text }: Output, ...more: Child[]): HTMLElement {
  const name = visible(file.name);
  const link = element("a", { class: "save", href: URL.createObjectURL(file), download: file.name }, `Save ${name}`);
  return tools(link, ...(text === null ? [] : [copier("Copy", () => text, `Copy ${name}`)]), ...more);
}

export function outputText({ text }: Output): HTMLElement[] {
  return text === null ? [] : [scrollable(element("pre", { class: "text" }, visible(text.replaceAll("\r\n", "\n"))))];
}

/** Empties `place`, and lets go of the files that it offered. */
export function clear(place: HTMLElement): void {
  for (const link of place.querySelectorAll<HTMLAnchorElement>("a.save")) URL.revokeObjectURL(link.href);
  place.replaceChildren();
}
