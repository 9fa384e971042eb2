// Number theory: a form for each row of the library's table of operations.

import { element, section } from "./dom";
import { choicesOf, type Field, Form } from "./form";
import type { Operation } from "./protocol";
import { Task } from "./task";

const OPTIONS: Field[] = [
  { name: "to", label: "In base", value: "2" },
  { name: "width", label: "Digits", placeholder: "as needed" },
  { name: "base", label: "Bases", placeholder: "the usual" },
  { name: "rounds", label: "Number of random bases" },
  { name: "lambda", label: "Carmichael's λ", kind: "checkbox" },
];

function fieldsOf({ numbers, methods, options }: Operation): Field[] {
  return [
    ...numbers.map(([name, value]) => ({ name, label: name, value, isWide: numbers.length === 1 })),
    ...(methods.length > 1 ? [{ name: "method", label: "Method", choices: choicesOf(methods) }] : []),
    ...OPTIONS.filter((option) => options.includes(option.name)),
  ];
}

export function theory(operations: Operation[]): HTMLElement[] {
  const choices = operations.map(({ name, result }): [string, string] => [name, `${name}: ${result}`]);
  const chooser = new Form([{ name: "operation", label: "Operation", choices, value: "egcd", isWide: true }]);
  const settings = new Form([
    { name: "seconds", label: "Seconds allowed", placeholder: "10" },
    { name: "hex", label: "Hexadecimal", kind: "checkbox" },
  ]);
  const forms = new Map(operations.map((operation) => [operation.name, new Form(fieldsOf(operation))]));
  const chosen = (): Form => forms.get(chooser.read().values.operation ?? "") ?? chooser;
  const task = new Task("math", () => [chooser, settings, chosen()]);
  const place = element("div", {}, chosen().element);
  chooser.element.addEventListener("input", () => {
    place.replaceChildren(chosen().element);
  });
  const about = "A number may be written as 1000003, −5, 0xFF, 0b101, 1,000,003 or 2^127−1.";
  const view = section("Number theory", about, chooser.element, place, settings.element, task.element);
  view.addEventListener("input", task.startSoon);
  task.start();
  return [view];
}
