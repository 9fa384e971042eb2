// Shows a working: folded if it is long, and otherwise as the reader last left it.

import { copier } from "./clipboard";
import { button, element, scrollable, tools } from "./dom";
import type { Working } from "./protocol";

/** A working starts folded if it has more characters or more lines than this. */
const SHORT = { characters: 1500, lines: 30 };

/** What the reader has asked of a task's working. It outlasts each result. */
export interface Reading {
  isOpen?: boolean;
  showAllSteps(): void;
}

function steps(html: string): HTMLElement {
  const made = element("div", { class: "working" });
  // eslint-disable-next-line no-restricted-properties -- see `Working.html`
  made.innerHTML = html;
  for (const wide of made.querySelectorAll("table, pre")) {
    const frame = scrollable(element("div", { class: "frame" }));
    wide.replaceWith(frame);
    frame.append(wide);
  }
  return made;
}

function isShort(shown: HTMLElement): boolean {
  const lines = shown.querySelectorAll("p, tr, .equations > div").length;
  return shown.textContent.length <= SHORT.characters && lines <= SHORT.lines;
}

export function working({ html, hasMoreSteps, copies }: Working, reading: Reading): HTMLElement[] {
  const copiers = tools(...copies.map(([style, text]) => copier(`Copy as ${style}`, () => text)));
  if (!html) return [copiers];
  const shown = steps(html);
  const summary = element("summary", {}, "The working");
  const more = hasMoreSteps ? [tools(button("Show all steps", reading.showAllSteps.bind(reading)))] : [];
  const details = element("details", {}, summary, ...more, shown);
  details.open = reading.isOpen ?? isShort(shown);
  summary.addEventListener("click", () => (reading.isOpen = !details.open));
  return [details, copiers];
}

export function unfoldForPrint(): void {
  let folded: HTMLDetailsElement[] = [];
  addEventListener("beforeprint", () => {
    folded = [...document.querySelectorAll<HTMLDetailsElement>("details:has(> .working):not([open])")];
    for (const details of folded) details.open = true;
  });
  addEventListener("afterprint", () => {
    for (const details of folded) details.open = false;
  });
}
