// Rows of a remainder and a modulus, which the user can add and remove.

import { button, element, keepingStill, tools } from "../dom";
import { Form } from "../form";
import type { Example } from "../router";

/** No link can make more rows than this. */
const MOST_ROWS = 100;

/** The fields of row i are Ri and Mi. Each row is a form. */
export class Congruences {
  readonly rows: Form[] = [];
  private readonly place = element("div");
  readonly element: HTMLElement;

  constructor(example: Example) {
    const add = (): void => {
      this.addRow().element.querySelector("input")?.focus();
    };
    const buttons = tools(button("Add a congruence", add), button("Remove the last", this.removeRow.bind(this)));
    // The buttons come first, so that they stay in place as the rows change.
    this.element = element("div", { class: "congruences" }, buttons, this.place);
    this.replace(example);
  }

  replace(example: Example): void {
    for (const row of this.rows.splice(0)) row.element.remove();
    const numbers = Object.keys(example).map((name) => Number(/^[RM](\d+)$/.exec(name)?.[1] ?? 1));
    const count = Math.min(Math.max(1, ...numbers), MOST_ROWS);
    while (this.rows.length < count) this.addRow().replace(example);
  }

  private addRow(): Form {
    const number = this.rows.length + 1;
    const row = new Form([
      { name: `R${number}`, label: `Remainder ${number}` },
      { name: `M${number}`, label: `Modulus ${number}` },
    ]);
    this.rows.push(row);
    this.place.append(row.element);
    return row;
  }

  private removeRow(): void {
    if (this.rows.length === 1) return;
    keepingStill(() => this.rows.pop()?.element.remove());
    this.rows[0]?.changed();
  }
}
