// The classroom attacks: a form for each row of the library's table.

import { button, element, section, tools } from "../dom";
import type { Field } from "../field";
import { Form } from "../form";
import type { Attack } from "../protocol";
import type { Example } from "../router";
import { Task } from "../task";

const LABELS: Record<string, { one: string; list?: string }> = {
  moduli: { one: "Shared modulus", list: "Moduli" },
  exponents: { one: "Shared exponent", list: "Exponents" },
  c: { one: "Ciphertext", list: "Ciphertexts" },
  m: { one: "Message m, a number" },
};

/** In a link, the names of an attack's fields start with this, because the Lab has some of the same names. */
const PREFIX = "attack.";

function fieldsOf({ inputs, exampleKey }: Attack): Field[] {
  const numbers = inputs.map(({ name, isList, example }): Field => {
    const field = { name, label: LABELS[name]?.[isList ? "list" : "one"] ?? name, isWide: isList };
    return name === "c" && exampleKey ? { ...field, placeholder: "the result of encrypting" } : { ...field, value: example };
  });
  return [...numbers, { name: "seconds", label: "Seconds allowed", placeholder: "10" }];
}

interface Page {
  attack: Attack;
  form: Form;
  /** What the form holds at the start. */
  initial: Example;
}

export class Attacks {
  readonly element: HTMLElement;
  private readonly chooser: Form;
  private readonly pages: Page[];

  /** `sharedForms` hold the Lab's key, message and alphabet. `setUp` gives the Lab an example's key and alphabet. */
  constructor(table: Attack[], sharedForms: Form[], setUp: (key: Example | null, alphabet: Example) => void) {
    const choices = table.map(({ name }): [string, string] => [name, name]);
    this.chooser = new Form([{ name: "attack", label: "Attack", choices, isWide: true }]);
    this.pages = table.map((attack) => {
      const form = new Form(fieldsOf(attack), "Run the attack");
      return { attack, form, initial: form.read().values };
    });
    const task = new Task({ job: "lab attack", forms: () => [this.chooser, this.chosen().form], sharedForms });
    for (const { form } of this.pages) task.runOnSubmit(form);

    const fillIn = (): void => {
      const { attack, form } = this.chosen();
      setUp(attack.exampleKey, attack.exampleAlphabet);
      form.replace(Object.fromEntries(attack.inputs.map(({ name, example }) => [name, example])));
      form.changed();
    };
    const place = element("div");
    this.chooser.element.addEventListener("input", () => {
      task.reset();
      const { attack, form } = this.chosen();
      const keys = attack.exampleKey ? "It attacks the key above." : "It needs several keys, so give them here.";
      const label = `Use an example, with its ${attack.exampleKey ? "key and alphabet" : "alphabet"}`;
      place.replaceChildren(element("p", {}, `${attack.purpose}. ${keys}`), form.element, tools(button(label, fillIn)));
    });
    this.chooser.changed();
    const about = "A message is read in the alphabet above. The working ends with what stops the attack in real RSA.";
    this.element = section("Classroom attacks", about, this.chooser.element, place, task.element);
  }

  /** What a link carries. That is nothing, if the section is as it was at the start. */
  example(): Example {
    const page = this.chosen();
    const entries = Object.entries(page.form.read().values);
    if (page === this.pages[0] && entries.every(([name, value]) => page.initial[name] === value)) return {};
    return { attack: page.attack.name, ...Object.fromEntries(entries.map(([name, value]) => [PREFIX + name, value])) };
  }

  open(example: Example): void {
    for (const { attack, form, initial } of this.pages) {
      const carried = Object.fromEntries(Object.keys(initial).map((name) => [name, example[PREFIX + name]]));
      form.replace(attack.name === example.attack ? carried : initial);
    }
    this.chooser.replace(example);
    this.chooser.changed();
  }

  /** Empties the ciphertexts that were typed for the Lab's key. */
  forgetCiphertexts(): void {
    for (const { attack, form } of this.pages) if (attack.exampleKey) form.fill({ c: "" });
  }

  private chosen(): Page {
    const { attack } = this.chooser.read().values;
    const page = this.pages.find((other) => other.attack.name === attack);
    if (!page) throw new Error("the list of attacks has no choice");
    return page;
  }
}
