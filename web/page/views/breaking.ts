// The Lab's section that finds the private key of a public one.

import { announce, button, type Child, remark, section, tools } from "../dom";
import { choicesOf } from "../field";
import { Form } from "../form";
import type { Entries, Reply } from "../protocol";
import type { Example } from "../router";
import { Task } from "../task";

/** The time limit if none is typed. */
const SECONDS = "60";

/** `sharedForms` hold the Lab's key and alphabet. `use` gets the whole key once it is found, and the ciphertext. */
export function breaking(
  methods: string[],
  sharedForms: Form[],
  use: (key: Example, ciphertext?: string) => void,
): { form: Form; element: HTMLElement } {
  const form = new Form(
    [
      { name: "intercepted", label: "Ciphertext to read", placeholder: "if you have one", isWide: true },
      { name: "method", label: "Method", choices: choicesOf(methods) },
      { name: "seconds", label: "Seconds allowed", placeholder: SECONDS },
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
      use(key, values.intercepted?.trim());
      isCarrying = false;
      announce("It is now the key of the Lab");
    };
    return [tools(button("Use as the key", carry)), time];
  };
  const values = (): Example => (form.read().values.seconds?.trim() ? {} : { seconds: SECONDS });
  const task = new Task({ job: "lab recover", forms: () => [form], sharedForms, values, next });
  form.element.addEventListener("submit", () => {
    task.reset();
    task.start();
  });
  for (const read of [form, ...sharedForms]) {
    read.element.addEventListener("input", () => {
      if (!isCarrying) task.reset();
    });
  }
  const about =
    "An attacker knows only the n and e of the key above. For someone else's key, empty that one and type n and e. " +
    "Or draw 64 bits, then 128, then 192, and see how the time grows.";
  return { form, element: section("Break this key", about, form.element, task.element) };
}
