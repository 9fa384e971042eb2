// A field that takes files, pasted text, and what was made on the page. It lists what it holds.

import { announce, button, element, keepingStill, remark, tools, visible } from "./dom";
import { type Control, errorPlace, FORGETFUL, newId } from "./field";
import { type Entries, type Kind, PASTED } from "./protocol";
import { onShelfChange, shelved, takers } from "./shelf";

export interface FileField {
  name: string;
  label: string;
  /** The file name that pasted text goes by. */
  pastedName: string;
  /** Without this, a new file or text takes the place of the last. */
  isList?: boolean;
  /** What the field offers from the shelf. */
  offers?: Kind[];
  isRare?: boolean;
}

export class FileControl implements Control {
  readonly name: string;
  readonly label: string;
  readonly isRare: boolean;
  readonly element: HTMLElement;
  readonly input: HTMLTextAreaElement;
  readonly error: HTMLElement;
  /** If this is set, each file in the list has a button that calls it. */
  onExplain?: (file: File) => void;

  private files: File[] = [];
  private readonly list = element("ul", { class: "chosen" });
  private readonly notice = element("div", { role: "status" });
  private readonly offered = element("span", { class: "offered" });
  private readonly chooser: HTMLButtonElement;

  constructor(private readonly field: FileField) {
    const { name, label, isList } = field;
    [this.name, this.label, this.isRare] = [name, label, field.isRare ?? false];
    const id = newId();
    const placeholder = "Paste text here, or choose or drop a file";
    this.input = element("textarea", { id, name: `${name}-text`, rows: "2", placeholder, ...FORGETFUL });
    this.error = errorPlace(this.input);
    const picker = this.picker();
    const choice = isList ? "Add files" : "Choose a file";
    this.chooser = button(choice, picker.click.bind(picker), `${choice} for ${label}`);
    const adder = button("Add the text", this.keepText.bind(this), `Add the text to ${label}`);
    const buttons = tools(this.chooser, ...(isList ? [adder] : []), this.offered);
    const parts = [element("label", { for: id }, label), this.input, picker, buttons, this.list, this.notice, this.error];
    this.element = element("div", { class: "field files" }, ...parts);

    this.input.addEventListener("input", () => {
      const [replaced] = this.files;
      if (isList || !replaced) return;
      this.files = [];
      this.draw();
      this.notice.replaceChildren(remark("warning", `this text is used in place of ${replaced.name}; to use that file, choose it again`));
    });
    this.takeDrops();
    takers.push({ kinds: field.offers ?? [], label, element: this.element, use: this.use });
    onShelfChange(({ file }, change) => {
      if (change !== "saved") this.drawOffers();
      if (change === "discarded" && this.files.includes(file)) this.remove(file);
    });
  }

  /** Text that is still in the box counts too. */
  addTo({ files, controls }: Entries): void {
    files[this.name] = [...this.files, ...this.pasted()];
    controls[this.name] = { label: this.label };
  }

  /** Replaces all that the field holds. */
  set(files: File[]): void {
    this.input.value = "";
    this.update(files);
  }

  private readonly use = (file: File): void => {
    this.element.closest("details")?.setAttribute("open", "");
    if (!this.files.includes(file)) this.add([file]);
  };

  private add(files: File[]): void {
    if (this.field.isList) this.update([...this.files, ...files]);
    else this.set(files.slice(0, 1));
    const leftOut = files.filter((file) => !this.files.includes(file)).map((file) => visible(file.name));
    if (leftOut.length > 0) this.error.replaceChildren(remark("warning", `this field takes one file, so these are left out: ${leftOut.join(", ")}`));
    announce(`${this.label}: ${this.files.map((file) => file.name).join(", ")}`);
  }

  private remove(file: File): void {
    this.update(this.files.filter((other) => other !== file));
  }

  private update(files: File[]): void {
    this.files = files;
    keepingStill(() => {
      this.draw();
      this.element.dispatchEvent(new Event("input", { bubbles: true }));
    });
  }

  private picker(): HTMLInputElement {
    const picker = element("input", { type: "file", name: this.name, hidden: "" });
    picker.multiple = this.field.isList ?? false;
    picker.addEventListener("change", () => {
      const chosen = [...(picker.files ?? [])];
      // A browser reports no change if the same path is chosen again, although the file may have changed.
      picker.value = "";
      if (chosen.length > 0) this.add(chosen);
    });
    return picker;
  }

  private takeDrops(): void {
    this.element.addEventListener("drop", (event) => {
      const dropped = [...(event.dataTransfer?.files ?? [])];
      if (dropped.length === 0) return;
      event.preventDefault();
      this.add(dropped);
    });
  }

  /** The text in the box as a file, under a name that is not in the list yet. */
  private pasted(): File[] {
    const text = this.input.value;
    if (this.field.isList ? !text.trim() : !text) return [];
    let name = this.field.pastedName;
    for (let number = 2; this.files.some((file) => file.name === name); number++) {
      name = this.field.pastedName.replace(".", `-${number}.`);
    }
    return [new File([text], name, { type: PASTED })];
  }

  private keepText(): void {
    const pasted = this.pasted();
    this.input.value = "";
    if (pasted.length > 0) this.add(pasted);
    else this.input.focus();
  }

  private draw(): void {
    this.notice.replaceChildren();
    this.list.replaceChildren(...this.files.map((file) => this.item(file)));
  }

  private item(file: File): HTMLElement {
    const name = visible(file.name);
    const remove = (click: MouseEvent): void => {
      // The second click of a double click lands on the next file's button.
      if (click.detail > 1) return;
      this.chooser.focus({ preventScroll: true });
      this.remove(file);
    };
    const explain = this.onExplain?.bind(null, file);
    const explainer = explain ? [button("Explain", explain, `Explain ${name}`)] : [];
    return element("li", {}, element("span", {}, name), ...explainer, button("Remove", remove, `Remove ${name}`));
  }

  /** Of several files with one name, the newest is offered. */
  private drawOffers(): void {
    const fitting = shelved().filter(({ kind }) => this.field.offers?.includes(kind));
    const newest = new Map(fitting.map(({ file }) => [file.name, file]));
    this.offered.replaceChildren(...[...newest].map(([name, file]) => button(`Use ${visible(name)}`, this.use.bind(null, file))));
  }
}
