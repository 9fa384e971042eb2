// A line of text that the user can have more of, such as the passphrases of several keys.

import { button, element, tools } from "./dom";
import { type Field, FORGETFUL, PlainControl } from "./field";
import type { Entries } from "./protocol";

/** The further values are called NAME-2, NAME-3 and so on. */
export class RepeatedControl extends PlainControl {
  private readonly others = element("div", { class: "others" });

  constructor(field: Field) {
    super(field);
    const add = (): void => {
      const number = this.others.childElementCount + 2;
      const names = { name: `${field.name}-${number}`, "aria-label": `${field.label} ${number}` };
      const input = element("input", { type: field.kind ?? "text", ...names, ...FORGETFUL });
      this.others.append(input);
      input.focus();
    };
    this.error.before(this.others, tools(button("Add another", add, `Add another ${field.label.toLowerCase()}`)));
  }

  override addTo(entries: Entries): void {
    super.addTo(entries);
    for (const { name, value } of this.others.querySelectorAll("input")) entries.values[name] = value;
  }
}
