// The Lab: one textbook key, one message, and an attack.

import { copier, element, section, withContents } from "./dom";
import { choicesOf, Form } from "./form";
import { Task } from "./task";

const EXAMPLE = { p: "61", q: "53", e: "17", totient: "", message: "HI", alphabet: "a0", block: "" };
const NO_LINK = "A key of this size could be a real one, so it gets no link.";

const key = new Form([
  { name: "p", label: "Prime p" },
  { name: "q", label: "Prime q" },
  { name: "e", label: "Exponent e", placeholder: "chosen for you" },
  { name: "totient", label: "Find d modulo", choices: [["", "Euler's φ(n)"], ["lambda", "Carmichael's λ(n)"]] },
]);
const message = new Form([
  { name: "message", label: "Message", isWide: true },
  {
    name: "alphabet",
    label: "Alphabet",
    choices: [
      ["a0", "A = 00, B = 01"],
      ["a1", "space = 00, A = 01"],
      ["base26", "Base 26"],
      ["base27", "Base 27, with space"],
      ["ascii", "ASCII codes"],
      ["bytes", "UTF-8 bytes"],
      ["numbers", "None: numbers"],
    ],
  },
  { name: "block", label: "Letters in a block", placeholder: "as many as fit" },
]);
const derive = new Task("key", () => [key]);
const roundTrip = new Task("message", () => [message], key);

function changed(): void {
  key.element.dispatchEvent(new Event("input"));
}

/** Fills in the example that a link carries, or the usual one. */
export function openExample(query: string): void {
  const carried = new URLSearchParams(query);
  for (const [name, usual] of Object.entries(EXAMPLE)) {
    for (const form of [key, message]) form.fill(name, query ? (carried.get(name) ?? "") : usual);
  }
  changed();
}

/** A link to this example. It is not put in the address bar, because the browser's history would keep the key. */
function link(): string {
  const filled = Object.entries({ ...key.read().values, ...message.read().values }).filter(([, value]) => value);
  return `${location.href.replace(/#.*/, "")}#lab?${new URLSearchParams(filled).toString()}`;
}

function sharing(): HTMLElement {
  const share = copier("Copy a link to this example", link);
  const why = element("span", { class: "about" });
  key.element.addEventListener("input", () => (share.disabled = true));
  derive.onReply = ({ data }) => {
    share.disabled = !data.isClassroom;
    why.textContent = data.isClassroom === false ? NO_LINK : "";
  };
  return element("div", { class: "sharing" }, share, why);
}

function drawing(): HTMLElement[] {
  const size = new Form([{ name: "bits", label: "Or at random: bits of n", value: "32" }], "Draw primes");
  const draw = new Task("draw", () => [size], key);
  size.element.addEventListener("submit", draw.start);
  key.element.addEventListener("change", draw.reset.bind(draw));
  draw.onReply = ({ data }) => {
    for (const name of ["p", "q", "e"] as const) if (data[name]) key.fill(name, data[name]);
    changed();
  };
  size.element.append(sharing());
  return [size.element, draw.element];
}

function breaking(attacks: string[]): HTMLElement {
  const plan = new Form(
    [
      { name: "n", label: "Modulus n", placeholder: "that of the key" },
      { name: "method", label: "Method", choices: choicesOf(attacks) },
      { name: "seconds", label: "Seconds allowed", value: "60" },
    ],
    "Break this key",
  );
  const recover = new Task("recover", () => [plan], key);
  plan.element.addEventListener("submit", recover.start);
  for (const form of [key, plan]) form.element.addEventListener("input", recover.reset.bind(recover));
  const about = "An attacker knows only n and e. Draw 64 bits, then 128, then 192, and see how the time grows.";
  return section("Break this key", about, plan.element, recover.element);
}

export function lab(attacks: string[]): HTMLElement[] {
  const ofKey = "Change anything, and the working follows. Textbook RSA is for learning only.";
  const ofMessage = "Letters become numbers below n, and each number is raised to a power.";
  const sections = [
    section("The key", ofKey, key.element, ...drawing(), derive.element),
    section("A message", ofMessage, message.element, roundTrip.element),
    breaking(attacks),
  ];
  key.element.addEventListener("input", derive.startSoon);
  for (const form of [key, message]) form.element.addEventListener("input", roundTrip.startSoon);
  openExample("");
  return withContents(sections);
}
