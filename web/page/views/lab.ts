// The Lab: one textbook key and one alphabet, the four operations with them, and the attacks.

import { section, withContents } from "../dom";
import type { Field } from "../field";
import { Form } from "../form";
import { type Menus, noEntries } from "../protocol";
import type { Example, View } from "../router";
import { run } from "../runner";
import { Task } from "../task";
import { ALPHABET_FIELDS } from "./alphabet";
import { Attacks } from "./attacks";
import { breaking } from "./breaking";
import { fileSection } from "./lab-file";
import { LabKey } from "./lab-key";
import { exampleOf, Links } from "./links";

const EXAMPLE: Example = { p: "61", q: "53", e: "17", message: "HI", alphabet: "a0" };
const TOO_LARGE = "a key of this size could be a real one, so it gets no link";
const UNREADABLE = "there is no link while a number of a key cannot be read";

function line(name: string, label: string, placeholder?: string): Field {
  return { name, label, placeholder, isWide: true };
}

const key = new LabKey();
const message = new Form([line("message", "Message"), ...ALPHABET_FIELDS]);
const ciphertext = new Form([line("ciphertext", "Ciphertext", "the result of encrypting")]);
const signed = new Form([line("signed", "Message to sign", "the message above")]);
const claim = new Form([line("claimed", "Message to check", "the one that was signed"), line("signature", "Signature", "the result of signing")]);

/** A section whose result follows the typing. `earlier` are the other forms that it takes input from. */
function operation(job: string, title: string, about: string, form: Form, earlier: Form[]): HTMLElement {
  const task = new Task({ job, forms: () => [form], sharedForms: [key, ...earlier] });
  return section(title, about, form.element, key.follow(task, [...earlier, form]));
}

/** The link can be copied only once the library has seen that it holds no real key. `keys` are where keys are typed. */
function guardedLinks(example: () => Example, keys: HTMLElement[]): Links {
  const links = new Links("Copy a link to this example", "lab", example);
  let current = new AbortController();
  const check = async (): Promise<void> => {
    current.abort();
    current = new AbortController();
    links.copier.disabled = true;
    links.element.ariaBusy = "true";
    const reply = await run("lab link", { ...noEntries(), values: example() }, current.signal);
    if (!reply) return;
    const { isClassroom } = reply.data;
    links.copier.disabled = !isClassroom;
    links.element.ariaBusy = "false";
    links.say(reply.problem ? UNREADABLE : isClassroom ? undefined : TOO_LARGE);
  };
  for (const place of keys) place.addEventListener("input", () => void check());
  return links;
}

export function lab(menus: Menus): View {
  /** For a key that has nothing to do with the last. A ciphertext or signature that was typed cannot belong to it. */
  const replaceKey = (numbers: Example): void => {
    for (const form of [ciphertext, claim, broken.form]) form.fill({ ciphertext: "", signature: "", intercepted: "" });
    attacks.forgetCiphertexts();
    key.set(numbers);
  };
  const broken = breaking(menus.recoverMethods, [key, message], (numbers, intercepted) => {
    if (intercepted) ciphertext.fill({ ciphertext: intercepted });
    key.set(numbers);
  });
  const attacks = new Attacks(menus.attacks, [key, message], (numbers, alphabet) => {
    message.fill(alphabet);
    if (numbers) replaceKey(numbers);
    message.changed();
  });

  const forms = [message, ciphertext, signed, claim, broken.form];
  const example = (): Example => ({ ...key.typed(), ...exampleOf(forms), ...attacks.example() });
  /** A field that the example lacks is emptied. */
  const openExample = (values: Example): void => {
    for (const form of [key, ...forms]) form.replace(values);
    attacks.open(values);
    key.changed();
  };
  const links = guardedLinks(example, [key.element, attacks.element]);
  const sections = [
    key.section(replaceKey, links.copier, links.element),
    operation(
      "lab encrypt",
      "Encrypt a message",
      "Letters become numbers below n, and each is raised to the power e. The sections below use this alphabet too.",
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
    fileSection(key, menus.layouts),
    broken.element,
    attacks.element,
  ];
  openExample(EXAMPLE);
  return { content: withContents(sections), openExample };
}
