// Shows a reply: its warnings first, then each answer with its files, its working and its command.

import { copier } from "./clipboard";
import { type Child, element, remark, scrollable, visible } from "./dom";
import type { Part, Reply } from "./protocol";
import { type Reading, working } from "./working";

/** A screen reader says at most this many characters of an answer unasked. */
const MOST_SPOKEN = 300;

/** An answer that only describes a file has no Copy button, so that it is not copied in place of that file. */
function answer({ title, answer: text, isGood, hint }: Part, isAboutFile: boolean): HTMLElement[] {
  const heading = title ? [element("h3", {}, title)] : [];
  if (!text) return heading;
  const box = scrollable(element("pre", { class: "answer" }, visible(text)));
  if (isGood !== null) {
    const hints = hint ? [remark("hint", hint)] : [];
    return [element("div", { class: `verdict ${isGood ? "good" : "bad"}` }, ...heading, box, ...hints)];
  }
  if (isAboutFile) return [...heading, box];
  const longest = text.split("\n", 20).reduce((most, line) => Math.max(most, line.length), 0);
  box.style.setProperty("--longest-line", `${longest + 1}ch`);
  return [...heading, element("div", { class: "copyable" }, box, copier("Copy", () => text, "Copy the answer"))];
}

function command({ command: line, pasted }: Part): HTMLElement[] {
  const words = visible(line).split(/(?<= )/).map((word) => element("span", {}, word));
  const copy = copier("Copy", () => line, "Copy the command");
  const shown = element("div", { class: "command copyable" }, scrollable(element("code", {}, ...words)), copy);
  if (pasted.length === 0) return [shown];
  return [shown, element("p", { class: "aside" }, `To run this command, first save what you pasted as ${pasted.join(" and ")}.`)];
}

/** `next` is what the user may do with the last answer, such as saving it. It comes straight after that. */
export function result({ parts, remarks, outputs }: Reply, reading: Reading, next: Child[]): Child[] {
  const said = (isNote: boolean): HTMLElement[] =>
    remarks.filter(({ level }) => (level === "note") === isNote).map(({ level, text }) => remark(level, text));
  const articles = parts.map((part, index) =>
    element(
      "article",
      {},
      ...answer(part, outputs.length > 0),
      ...(index === parts.length - 1 ? [...next, ...said(true)] : []),
      ...(part.working ? working(part.working, reading) : []),
      ...(part.command ? command(part) : []),
    ),
  );
  return [...said(false), ...(parts.length > 0 ? articles : said(true))];
}

/** The reply in brief, for a screen reader. */
export function summary({ parts, remarks }: Reply): string {
  const serious = remarks.filter(({ level }) => level !== "note").map(({ level, text }) => `${level}: ${text}`);
  const answers = parts.flatMap((part) => [part.title, part.answer.slice(0, MOST_SPOKEN)]);
  return visible([...serious, ...answers].filter(Boolean).join(". "));
}
