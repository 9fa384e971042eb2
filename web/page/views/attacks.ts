// The classroom attacks: a form for each row of the library's table.

import { element, section } from "../dom";
import type { Field } from "../field";
import { Form } from "../form";
import type { Attack } from "../protocol";
import { Task } from "../task";
import { alphabetFields } from "./alphabet";

const LABELS: Record<string, { one: string; list?: string }> = {
  n: { one: "Modulus n", list: "Moduli" },
  e: { one: "Exponent e", list: "Exponents" },
  p: { one: "The owner's prime p" },
  q: { one: "The owner's prime q" },
  c: { one: "Ciphertext", list: "Ciphertexts" },
  m: { one: "Message m" },
};

function fieldsOf({ inputs, findsMessage }: Attack): Field[] {
  const numbers = inputs.map(({ name, isList, example }) => {
    const label = LABELS[name]?.[isList ? "list" : "one"] ?? name;
    return { name, label, value: example, isWide: isList };
  });
  const seconds = { name: "seconds", label: "Seconds allowed", placeholder: "10" };
  return [...numbers, ...(findsMessage ? alphabetFields("numbers") : []), seconds];
}

export function attacks(table: Attack[]): HTMLElement {
  const choices = table.map(({ name }): [string, string] => [name, name]);
  const chooser = new Form([{ name: "attack", label: "Attack", choices, isWide: true }]);
  const pages = new Map(table.map((attack) => [attack.name, { attack, form: new Form(fieldsOf(attack), "Run the attack") }]));
  const place = element("div");
  let shown = chooser;
  const task = new Task({ job: "lab attack", forms: () => [chooser, shown] });
  for (const { form } of pages.values()) task.runOnSubmit(form);
  const choose = (): void => {
    const page = pages.get(chooser.read().values.attack ?? "");
    if (!page) return;
    task.reset();
    shown = page.form;
    place.replaceChildren(element("p", {}, `${page.attack.purpose}.`), shown.element);
  };
  chooser.element.addEventListener("input", choose);
  choose();
  const about = "Each attack starts with an example that works. Its working ends with what stops it in real RSA.";
  return section("Classroom attacks", about, chooser.element, place, task.element);
}
