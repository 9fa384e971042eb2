// The controls that copy a link to an example, and open one.

import { copier } from "../clipboard";
import { element, remark } from "../dom";
import { Form } from "../form";
import { type Example, isOnWeb, linkTo, openLink } from "../router";

const FROM_DISK =
  "the link does not say where the page is on your computer; whoever gets it pastes it under “Open a link” in their own copy of the page";
const NOT_A_LINK = { field: "link", message: "this is not a link to an example", hint: "paste all of it, with the part from #lab? or #theory? on" };

/** The values of these forms, as a link carries them. */
export function exampleOf(forms: Form[]): Example {
  return Object.fromEntries(forms.flatMap((form) => Object.entries(form.read().values)));
}

function opener(): HTMLElement {
  const form = new Form([{ name: "link", label: "Link", placeholder: "rsakit.html#lab?…", isWide: true }], "Open");
  form.element.addEventListener("submit", () => {
    const isOpened = openLink(form.read().values.link ?? "");
    form.blame(isOpened ? null : NOT_A_LINK);
    if (isOpened) form.replace({});
  });
  // Typing a link changes no example yet.
  form.element.addEventListener("input", (event) => {
    event.stopPropagation();
    form.blame(null);
  });
  return element("details", { class: "more" }, element("summary", {}, "Open a link"), form.element);
}

export class Links {
  readonly copier: HTMLButtonElement;
  private readonly notice = element("div", { role: "status" });
  /** It goes below the row that has the copier. */
  readonly element = element("div", {}, this.notice, opener());

  constructor(label: string, view: string, example: () => Example) {
    this.copier = copier(label, () => {
      if (!isOnWeb) this.say(FROM_DISK);
      return linkTo(view, example());
    });
  }

  /** Shows a note about the link, or with no text removes it. */
  say(text?: string): void {
    this.notice.replaceChildren(...(text ? [remark("note", text)] : []));
  }
}
