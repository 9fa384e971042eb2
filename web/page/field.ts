// The description of a field, and the plain controls: a line of text, a box to tick and a list of choices.

import { element } from "./dom";
import type { Entries } from "./protocol";

export interface Field {
  name: string;
  label: string;
  kind?: "checkbox" | "password";
  /** The value and the label of each. */
  choices?: [string, string][];
  value?: string;
  placeholder?: string;
  isWide?: boolean;
  /** A rare field is folded away under "More options". */
  isRare?: boolean;
  /** Whether the user can add further boxes for it. */
  isRepeated?: boolean;
  /** A way through a refusal is hidden until that refusal comes, and holds only for the files that were refused. */
  isWayThrough?: boolean;
}

/** A field on the page. */
export interface Control {
  readonly name: string;
  readonly label: string;
  readonly isRare: boolean;
  readonly isWayThrough?: boolean;
  readonly element: HTMLElement;
  /** Where the user types. It is marked if the field is at fault. */
  readonly input: HTMLElement;
  /** Where the field's error goes. */
  readonly error: HTMLElement;
  addTo(entries: Entries): void;
  /** Sets a value. A control for files ignores it. */
  fill?(value: string): void;
}

/** Asks the browser neither to remember what is typed nor to send it to a spelling service. */
export const FORGETFUL = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };

let idsMade = 0;

export function newId(): string {
  return `field-${++idsMade}`;
}

/** The place for the error of `input`, which a screen reader then reads with it. */
export function errorPlace(input: HTMLElement): HTMLElement {
  const error = element("div", { id: newId(), class: "problem", role: "alert" });
  input.setAttribute("aria-describedby", error.id);
  return error;
}

/** Choices for a list. The first is the default, and gets an empty value so that the command line leaves it out. */
export function choicesOf(names: string[]): [string, string][] {
  return names.map((name, index) => [index ? name : "", name]);
}

export class PlainControl implements Control {
  readonly name: string;
  readonly label: string;
  readonly isRare: boolean;
  readonly isWayThrough: boolean;
  readonly element: HTMLElement;
  readonly input: HTMLInputElement | HTMLSelectElement;
  readonly error: HTMLElement;

  constructor(private readonly field: Field) {
    const { name, label, kind, choices, placeholder = "" } = field;
    [this.name, this.label, this.isRare] = [name, label, field.isRare ?? false];
    const id = newId();
    this.input = choices
      ? element("select", { id, name }, ...choices.map(([value, text]) => element("option", { value }, text)))
      : element("input", { id, name, type: kind ?? "text", placeholder, ...FORGETFUL });
    this.error = errorPlace(this.input);
    const classes = `field ${kind ?? ""} ${field.isWide ? "wide" : ""}`;
    this.element = element("div", { class: classes }, element("label", { for: id }, label), this.input, this.error);
    this.element.hidden = this.isWayThrough = field.isWayThrough ?? false;
    if (field.value) this.fill(field.value);
  }

  addTo({ values, controls }: Entries): void {
    const { input, name, label, field } = this;
    const isCheckbox = field.kind === "checkbox";
    values[name] = isCheckbox && !input.matches(":checked") ? "" : input.value;
    controls[name] = { label, isCheckbox, choices: field.choices && Object.fromEntries(field.choices) };
  }

  /** A list that does not have this value selects its first choice. */
  fill(value: string): void {
    const { input } = this;
    if (input instanceof HTMLInputElement && input.type === "checkbox") input.checked = value !== "";
    else input.value = value;
    if (input instanceof HTMLSelectElement && input.selectedIndex < 0) input.selectedIndex = 0;
  }
}
