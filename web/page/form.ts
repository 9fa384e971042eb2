// A form from a table of fields, with a place beside each for its error.

import { element, remark } from "./dom";
import type { Entries, Problem } from "./protocol";

export interface Field {
  name: string;
  label: string;
  kind?: "checkbox" | "password" | "file" | "files";
  /** The value and the label of each. */
  choices?: [string, string][];
  value?: string;
  placeholder?: string;
  isWide?: boolean;
}

type Control = HTMLInputElement | HTMLSelectElement;
let controlsMade = 0;

/** Choices for a list. The first is the default, and gets an empty value so that the command line leaves it out. */
export function choicesOf(names: string[]): [string, string][] {
  return names.map((name, index) => [index ? name : "", name]);
}

function control({ kind, choices, placeholder }: Field): Control {
  if (choices) return element("select", {}, ...choices.map(([value, label]) => element("option", { value }, label)));
  if (kind === "files") return element("input", { type: "file", multiple: "" });
  // The browser is asked neither to remember what is typed nor to send it to a spelling service.
  const forgetful = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
  return element("input", { type: kind ?? "text", placeholder: placeholder ?? "", ...forgetful });
}

export class Form {
  readonly element = element("form", { autocomplete: "off" });
  private readonly fields = new Map<string, { control: Control; error: HTMLElement }>();

  constructor(fields: Field[], action?: string) {
    for (const field of fields) {
      const id = `field-${++controlsMade}`;
      const made = control(field);
      const error = element("div", { id: `${id}-error`, class: "problem", role: "alert" });
      const label = element("label", { for: id }, field.label);
      Object.assign(made, { id, name: field.name }).setAttribute("aria-describedby", error.id);
      this.fields.set(field.name, { control: made, error });
      const classes = `field ${field.kind ?? ""} ${field.isWide ? "wide" : ""}`;
      this.element.append(element("div", { class: classes }, label, made, error));
      if (field.value) made.value = field.value;
    }
    if (action) this.element.append(element("div", { class: "field action" }, element("button", {}, action)));
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
    });
  }

  read(): Entries {
    const entries: Entries = { values: {}, files: {} };
    for (const [name, { control }] of this.fields) {
      if (control instanceof HTMLSelectElement) entries.values[name] = control.value;
      else if (control.files) entries.files[name] = [...control.files];
      else entries.values[name] = control.type === "checkbox" && !control.checked ? "" : control.value;
    }
    return entries;
  }

  /** Sets a field. If the field is a list that does not have this value, its first choice is selected. */
  fill(name: string, value: string | FileList): void {
    const control = this.fields.get(name)?.control;
    if (control && typeof value === "string") control.value = value;
    else if (control instanceof HTMLInputElement && value instanceof FileList) control.files = value;
    if (control instanceof HTMLSelectElement && control.selectedIndex < 0) control.selectedIndex = 0;
  }

  labelOf(name: string): string | undefined {
    return this.fields.get(name)?.control.labels?.[0]?.textContent;
  }

  /** Shows a problem beside its field and clears all others. False if the field is not in this form. */
  blame(problem: Problem | null): boolean {
    for (const [name, { control, error }] of this.fields) {
      const isAtFault = problem?.field === name;
      control.setAttribute("aria-invalid", String(isAtFault));
      error.replaceChildren(...(isAtFault ? described(problem) : []));
    }
    return this.fields.has(problem?.field ?? "");
  }
}

/** A problem that is shown away from its field, in the form `elsewhere`, begins with that field's label. */
export function described({ field, message, hint }: Problem, elsewhere?: Form): HTMLElement[] {
  const label = elsewhere?.labelOf(field ?? "");
  const namesFlag = /(^|[\s`])-(-\w|k\b)/.test(hint ?? "");
  const level = namesFlag ? "hint for the command" : "hint";
  return [remark("error", label ? `${label}: ${message}` : message), ...(hint ? [remark(level, hint)] : [])];
}
