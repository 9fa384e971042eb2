// The Lab's section that finds the private key of a public one.

import { announce, button, type Child, remark, section, tools } from "../dom";
import { choicesOf } from "../field";
import { Form } from "../form";
import type { Entries, Reply } from "../protocol";
import type { Example } from "../router";
import { Task } from "../task";
import { alphabetFields } from "./alphabet";

/** `sharedForms` hold the Lab's key. `use` makes a broken key the Lab's key, and gets this form's values too. */
export function breaking(methods: string[], sharedForms: Form[], use: (key: Example, values: Example) => void): HTMLElement {
  const form = new Form(
    [
      { name: "modulus", label: "Modulus n", placeholder: "that of the key" },
      { name: "exponent", label: "Exponent e", placeholder: "that of the key" },
      { name: "intercepted", label: "Ciphertext to read", placeholder: "if you have one", isWide: true },
      ...alphabetFields("a0"),
      { name: "method", label: "Method", choices: choicesOf(methods) },
      { name: "seconds", label: "Seconds allowed", value: "60" },
    ],
    "Break this key",
  );
  // Carrying the result into the key changes the key, but does not outdate the result.
  let isCarrying = false;
  const next = ({ data: { key }, seconds }: Reply, { values }: Entries): Child[] => {
    const time = remark("note", `this took ${seconds < 0.01 ? "less than 0.01" : seconds.toFixed(2)} seconds`);
    if (!key) return [time];
    const carry = (): void => {
      isCarrying = true;
      use(key, values);
      isCarrying = false;
      announce("It is now the key of the Lab");
    };
    return [tools(button("Use as the key", carry)), time];
  };
  const task = new Task({ job: "lab recover", forms: () => [form], sharedForms, next });
  form.element.addEventListener("submit", task.start);
  for (const read of [form, ...sharedForms]) {
    read.element.addEventListener("input", () => {
      if (!isCarrying) task.reset();
    });
  }
  const about = "An attacker knows only n and e. Draw 64 bits, then 128, then 192, and see how the time grows.";
  return section("Break this key", about, form.element, task.element);
}
