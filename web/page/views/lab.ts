// The Lab: one textbook key, the four operations with it, and the attacks.

import { copier } from "../clipboard";
import { button, element, section, tools, withContents } from "../dom";
import type { Field } from "../field";
import { Form } from "../form";
import type { Menus } from "../protocol";
import { type Example, linkTo, type View } from "../router";
import { Task } from "../task";
import { alphabetFields } from "./alphabet";
import { attacks } from "./attacks";
import { breaking } from "./breaking";

const EXAMPLE: Example = { p: "61", q: "53", e: "17", message: "HI", alphabet: "a0" };
const NO_LINK = "A key of this size could be a real one, so it gets no link.";

const key = new Form([
  { name: "p", label: "Prime p" },
  { name: "q", label: "Prime q" },
  { name: "e", label: "Exponent e", placeholder: "chosen for you" },
  { name: "totient", label: "Find d modulo", choices: [["", "Euler's φ(n)"], ["lambda", "Carmichael's λ(n)"]] },
  { name: "n", label: "Modulus n", placeholder: "p·q" },
  { name: "d", label: "Exponent d", placeholder: "if it is given" },
]);

function line(name: string, label: string, placeholder?: string): Field {
  return { name, label, placeholder, isWide: true };
}

const message = new Form([line("message", "Message"), ...alphabetFields("a0")]);
const ciphertext = new Form([line("ciphertext", "Ciphertext", "the result of encrypting")]);
const signed = new Form([line("signed", "Message to sign", "the message above")]);
const claim = new Form([line("claimed", "Message to check", "the one that was signed"), line("signature", "Signature", "the result of signing")]);
const forms = [key, message, ciphertext, signed, claim];

/** A field that the example lacks is emptied. */
function openExample(example: Example): void {
  for (const form of forms) form.replace(example);
  key.changed();
}

function setKey(numbers: Example): void {
  key.replace({ ...numbers, totient: key.read().values.totient });
  key.changed();
}

function keySection(): HTMLElement {
  const link = (): string => linkTo("lab", Object.fromEntries(forms.flatMap((form) => Object.entries(form.read().values))));
  const share = copier("Copy a link to this example", link);
  const why = element("p", { class: "about" });
  const review = new Task({
    job: "lab key",
    forms: () => [key],
    onReply({ data }) {
      share.disabled = !data.isClassroom;
      why.textContent = data.isClassroom === false ? NO_LINK : "";
    },
  });
  key.element.addEventListener("input", () => {
    share.disabled = true;
    review.startSoon();
  });

  const size = new Form([{ name: "bits", label: "Or at random: bits of n", value: "32" }], "Draw primes");
  const draw = new Task({
    job: "lab draw",
    forms: () => [size],
    values: () => ({ e: key.read().values.e ?? "" }),
    onReply({ data }) {
      if (data.key) setKey(data.key);
    },
  });
  draw.runOnSubmit(size);
  key.element.addEventListener("input", ({ isTrusted }) => {
    if (isTrusted) draw.reset();
  });

  const buttons = tools(button("Empty the key", setKey.bind(null, {})), share, button("Print", print.bind(window)));
  const inputs = element("div", { class: "side-by-side" }, key.element, size.element);
  const about = "Give p, q and e; or n and e; or n and d. Textbook RSA is for learning only.";
  return section("The key", about, inputs, buttons, why, draw.element, review.element);
}

/** A section whose result follows the typing. `earlier` are the other forms that it takes input from. */
function operation(job: string, title: string, about: string, form: Form, earlier: Form[]): HTMLElement {
  const task = new Task({ job, forms: () => [form], sharedForms: [key, ...earlier] });
  for (const read of [key, ...earlier, form]) read.element.addEventListener("input", task.startSoon);
  return section(title, about, form.element, task.element);
}

export function lab(menus: Menus): View {
  const useBroken = (numbers: Example, { intercepted, alphabet, block }: Example): void => {
    if (intercepted) {
      ciphertext.fill({ ciphertext: intercepted });
      message.fill({ alphabet, block });
    }
    setKey(numbers);
  };
  const sections = [
    keySection(),
    operation(
      "lab encrypt",
      "Encrypt a message",
      "Letters become numbers below n, and each is raised to the power e. Decrypt, Sign and Verify use this alphabet too.",
      message,
      [],
    ),
    operation("lab decrypt", "Decrypt a ciphertext", "Type blocks such as 0981 0461. This needs d, or the primes.", ciphertext, [message]),
    operation("lab sign", "Sign a message", "Each number is raised to the power d.", signed, [message]),
    operation(
      "lab verify",
      "Verify a signature",
      "Change the message or the signature, and see it fail. If the key is only n and e, a signature alone shows the message that it holds.",
      claim,
      [message, signed],
    ),
    breaking(menus.recoverMethods, [key], useBroken),
    attacks(menus.attacks),
  ];
  openExample(EXAMPLE);
  return { content: withContents(sections), openExample };
}
