// Number theory: a form for each row of the library's table of operations.

import { button, element, section, tools } from "../dom";
import { choicesOf, type Field } from "../field";
import { Form } from "../form";
import type { Menus, Operation } from "../protocol";
import type { Example, View } from "../router";
import { Task } from "../task";
import { Congruences } from "./congruences";
import { exampleOf, Links } from "./links";

const OPTIONS: Field[] = [
  { name: "to", label: "In base", value: "2" },
  { name: "width", label: "Digits", placeholder: "as needed" },
  { name: "base", label: "Bases", placeholder: "the usual" },
  { name: "rounds", label: "Number of random bases" },
  { name: "lambda", label: "Carmichael's λ", kind: "checkbox" },
  // With a seed, the command and the link that the page offers give the same prime.
  { name: "seed", label: "Seed", value: "1", placeholder: "a new prime each time" },
];

/** The fields of one operation. */
class Inputs {
  readonly element = element("div");
  private readonly form: Form;
  private readonly congruences?: Congruences;

  constructor({ numbers, takesCongruences, methods, options }: Operation) {
    if (takesCongruences) this.congruences = new Congruences(Object.fromEntries(numbers));
    const plain = takesCongruences ? [] : numbers;
    this.form = new Form([
      ...plain.map(([name, value]) => ({ name, label: name, value, isWide: numbers.length === 1 })),
      ...(methods.length > 1 ? [{ name: "method", label: "Method", choices: choicesOf(methods) }] : []),
      ...OPTIONS.filter((option) => options.includes(option.name)),
    ]);
    this.element.append(this.congruences?.element ?? "", this.form.element);
  }

  forms(): Form[] {
    return [...(this.congruences?.rows ?? []), this.form];
  }

  replace(example: Example): void {
    this.congruences?.replace(example);
    this.form.replace(example);
  }
}

export function theory({ operations }: Menus): View {
  const choices = operations.map(({ name, result }): [string, string] => [name, `${name}: ${result}`]);
  const chooser = new Form([{ name: "operation", label: "Operation", choices, value: "egcd", isWide: true }]);
  const settings = new Form([
    { name: "seconds", label: "Seconds allowed", placeholder: "10" },
    { name: "hex", label: "Hexadecimal", kind: "checkbox" },
  ]);
  const inputs = new Map(operations.map((operation) => [operation.name, new Inputs(operation)]));
  const chosen = (): Inputs | undefined => inputs.get(chooser.read().values.operation ?? "");
  const forms = (): Form[] => [chooser, ...(chosen()?.forms() ?? []), settings];
  const task = new Task({ job: "math", forms });
  const place = element("div");
  chooser.element.addEventListener("input", () => {
    task.reset();
    place.replaceChildren(chosen()?.element ?? "");
  });

  const links = new Links("Copy a link to this problem", "theory", () => exampleOf(forms()));
  const buttons = tools(links.copier, button("Print", print.bind(window)));
  const about = "A number may be written as 1000003, −5, 0xFF, 0b101, 1,000,003 or 2^127−1.";
  const view = section("Number theory", about, chooser.element, place, settings.element, buttons, links.element, task.element);
  view.addEventListener("input", task.startSoon);
  chooser.changed();
  return {
    content: [view],
    openExample(example) {
      chooser.replace(example);
      settings.replace(example);
      chosen()?.replace(example);
      chooser.changed();
    },
  };
}
