// A form from a list of fields, which shows each error beside its field.

import { element, remark } from "./dom";
import { type Control, type Field, PlainControl } from "./field";
import { type Entries, noEntries, type Problem } from "./protocol";
import { RepeatedControl } from "./repeated-control";

export class Form {
  readonly element = element("form", { autocomplete: "off" });
  private readonly controls: Control[];

  /** `action` is the label of the form's button, if it has one. */
  constructor(fields: (Field | Control)[], action?: string) {
    this.controls = fields.map((field) => ("element" in field ? field : new (field.isRepeated ? RepeatedControl : PlainControl)(field)));
    const elements = (isRare: boolean): HTMLElement[] =>
      this.controls.filter((control) => control.isRare === isRare).map((control) => control.element);
    this.element.append(...elements(false));
    if (elements(true).length > 0) {
      const rare = element("div", { class: "fields" }, ...elements(true));
      this.element.append(element("details", { class: "more" }, element("summary", {}, "More options"), rare));
    }
    if (action) this.element.append(element("div", { class: "field action" }, element("button", {}, action)));
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
    });
    for (const control of this.controls.filter((other) => !(other instanceof PlainControl))) {
      control.element.addEventListener("input", this.closeWaysThrough);
    }
  }

  /** Shows the ways through a refusal that have these names. */
  openWaysThrough(names: string[]): void {
    for (const { name, element } of this.controls) if (names.includes(name)) element.hidden = false;
  }

  private readonly closeWaysThrough = (): void => {
    for (const control of this.controls.filter(({ isWayThrough }) => isWayThrough)) {
      control.fill?.("");
      control.element.hidden = true;
    }
  };

  /** Adds what the form holds to `entries`. */
  read(entries = noEntries()): Entries {
    for (const control of this.controls) control.addTo(entries);
    return entries;
  }

  /** Sets the fields that `values` names. */
  fill(values: Record<string, string | undefined>): void {
    for (const control of this.controls) {
      const value = values[control.name];
      if (value !== undefined) control.fill?.(value);
    }
  }

  /** Sets the fields that `values` names, and empties the others. */
  replace(values: Record<string, string | undefined>): void {
    for (const control of this.controls) control.fill?.(values[control.name] ?? "");
  }

  /** Tells the form's listeners that it has changed, as if the user had typed. */
  changed(): void {
    this.element.dispatchEvent(new Event("input", { bubbles: true }));
  }

  labelOf(name: string | null): string | undefined {
    return this.controls.find((control) => control.name === name)?.label;
  }

  /** Shows a problem beside its field and clears all others. False if the field is not in this form. */
  blame(problem: Problem | null): boolean {
    for (const { name, input, error } of this.controls) {
      const isAtFault = problem?.field === name;
      input.setAttribute("aria-invalid", String(isAtFault));
      error.replaceChildren(...(isAtFault ? described(problem) : []));
      if (isAtFault) error.closest("details")?.setAttribute("open", "");
    }
    return this.controls.some((control) => control.name === problem?.field);
  }
}

/** A problem that is shown away from its field begins with that field's `label`. */
export function described({ message, hint }: Problem, label?: string): HTMLElement[] {
  return [remark("error", label ? `${label}: ${message}` : message), ...(hint ? [remark("hint", hint)] : [])];
}
