// Shows a reply: its cautions and notes, the working, the answer, the command, and the files to save.

import { button, copier, element, remark, visible } from "./dom";
import type { Part, Reply } from "./protocol";

function working(html: string): HTMLElement {
  const made = element("div", { class: "working" });
  // eslint-disable-next-line no-restricted-properties -- see `Part.html`
  made.innerHTML = html;
  for (const wide of made.querySelectorAll("table, pre")) {
    const frame = element("div", { class: "frame" });
    wide.replaceWith(frame);
    frame.append(wide);
  }
  return made;
}

function part({ title, command, answer, html }: Part, isOpen: boolean): HTMLElement {
  const made = element("article", title ? { "aria-label": title } : {});
  if (title) made.append(element("h3", {}, title));
  if (answer) made.append(element("pre", { class: "answer" }, visible(answer)));
  const longest = answer.split("\n", 20).reduce((most, line) => Math.max(most, line.length), 0);
  made.style.setProperty("--longest-line", `${longest + 1}ch`);
  if (html) {
    const summary = element("summary", {}, "The working");
    made.append(element("details", isOpen ? { open: "" } : {}, summary, working(html)));
  }
  const words = visible(command).split(/(?<= )/).map((word) => element("span", {}, word));
  const copy = copier("Copy", () => command);
  copy.setAttribute("aria-label", "Copy the command");
  made.append(element("div", { class: "command" }, element("code", {}, ...words), copy));
  return made;
}

export function unfoldForPrint(): void {
  let folded: HTMLDetailsElement[] = [];
  window.addEventListener("beforeprint", () => {
    folded = [...document.querySelectorAll("details")].filter((details) => !details.open);
    for (const details of folded) details.open = true;
  });
  window.addEventListener("afterprint", () => {
    for (const details of folded) details.open = false;
  });
}

function saver(file: File): HTMLElement {
  const attributes = { class: "save", href: URL.createObjectURL(file), download: file.name };
  return element("a", attributes, `Save ${visible(file.name)}`);
}

export function clear(place: HTMLElement): void {
  for (const link of place.querySelectorAll<HTMLAnchorElement>("a.save")) URL.revokeObjectURL(link.href);
  place.replaceChildren();
}

/** The first two workings start open, and each stays as the reader left it. */
export function show(place: HTMLElement, { parts, remarks, copies, saves }: Reply): void {
  const wasOpen = [...place.querySelectorAll("article")].map((article) => article.querySelector("details")?.open);
  const copiers = Object.entries(copies ?? {}).map(([style, text]) => copier(`Copy as ${style}`, () => text));
  const printer = copies ? [button("Print", window.print.bind(window))] : [];
  clear(place);
  place.append(
    ...remarks.map(({ level, text }) => remark(level, text)),
    ...parts.map((content, index) => part(content, wasOpen[index] ?? index < 2)),
    element("div", { class: "tools" }, ...saves.map(saver), ...copiers, ...printer),
  );
}
