// Building elements. A string always becomes text, and never markup.

export type Child = Node | string;

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function button(label: string, action: (pressed: HTMLButtonElement) => void): HTMLButtonElement {
  const made = element("button", { type: "button" }, label);
  made.onclick = () => {
    action(made);
  };
  return made;
}

export function section(title: string, about: string, ...children: Child[]): HTMLElement {
  const attributes = { id: title.toLowerCase().replace(/\W+/g, "-"), "aria-label": title };
  return element("section", attributes, element("h2", {}, title), element("p", { class: "about" }, about), ...children);
}

/** The sections, after a line of links to them. */
export function withContents(sections: HTMLElement[]): HTMLElement[] {
  const links = sections.map((target) => element("a", { href: `#${target.id}` }, target.ariaLabel ?? ""));
  return [element("p", { class: "contents" }, ...links), ...sections];
}

/** Escapes the control characters that could hide or reorder text, as the command does. */
export function visible(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|\p{Bidi_Control}/gu, (char) => `\\u{${char.charCodeAt(0).toString(16)}}`);
}

/** A labelled line, such as a caution, with what stands in backticks set as code. */
export function remark(level: string, text: string): HTMLElement {
  const pieces = visible(text).split("`");
  const isPaired = pieces.length % 2 === 1;
  const set = isPaired ? pieces.map((piece, index) => (index % 2 ? element("code", {}, piece) : piece)) : [pieces.join("`")];
  return element("p", { class: `said ${level.replace(/ .*/, "")}` }, element("strong", {}, `${level}: `), ...set);
}

/** A button that copies text, and then shows for a moment whether that worked. */
export function copier(label: string, text: () => string): HTMLButtonElement {
  return button(label, (pressed) => {
    void copy(text()).then((isCopied) => {
      pressed.textContent = isCopied ? "Copied" : "The browser refused";
      setTimeout(() => (pressed.textContent = label), 1500);
    });
  });
}

async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // The Clipboard API is not available on plain HTTP, so fall back to execCommand.
    const fill = (event: ClipboardEvent): void => {
      event.clipboardData?.setData("text/plain", text);
      event.preventDefault();
    };
    document.addEventListener("copy", fill, { once: true });
    // eslint-disable-next-line @typescript-eslint/no-deprecated
    return document.execCommand("copy");
  }
}
