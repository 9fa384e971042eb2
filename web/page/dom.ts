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

/** `spoken` is a fuller label for a screen reader. It must contain the visible one. */
export function button(label: string, action: (click: MouseEvent) => void, spoken?: string): HTMLButtonElement {
  const made = element("button", { type: "button", ...(spoken ? { "aria-label": spoken } : {}) }, label);
  made.onclick = action;
  return made;
}

/** A row of buttons and links. */
export function tools(...children: Child[]): HTMLElement {
  return element("div", { class: "tools" }, ...children);
}

/** Lets the keyboard reach a box that may scroll. */
export function scrollable<E extends HTMLElement>(box: E): E {
  box.tabIndex = 0;
  return box;
}

/** Makes a change, and scrolls so that the control in use stays where it was on the screen. */
export function keepingStill(change: () => void): void {
  const used = document.activeElement;
  const before = used?.getBoundingClientRect();
  change();
  if (!before || used === document.body || !used?.isConnected) return;
  const after = used.getBoundingClientRect();
  const wasOnScreen = before.bottom > 0 && before.top < innerHeight;
  if (wasOnScreen && after.height > 0) scrollBy(0, after.top - before.top);
}

/** Has a screen reader say something that needs no place on the screen. */
export function announce(text: string): void {
  document.getElementById("announcer")?.replaceChildren(element("p", {}, text));
}

export function section(title: string, about: string, ...children: Child[]): HTMLElement {
  const attributes = { id: title.toLowerCase().replace(/\W+/g, "-"), "aria-label": title };
  const heading = element("h2", { tabindex: "-1" }, title);
  return element("section", attributes, heading, element("p", { class: "about" }, about), ...children);
}

/** The sections, after a line of links to them. */
export function withContents(sections: HTMLElement[]): HTMLElement[] {
  const links = sections.map((target) => element("a", { href: `#${target.id}` }, target.ariaLabel ?? ""));
  return [element("nav", { class: "contents", "aria-label": "Sections" }, ...links), ...sections];
}

/** Escapes the control characters that could hide or reorder text, as the command does. */
export function visible(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|\p{Bidi_Control}/gu, (char) => `\\u{${char.charCodeAt(0).toString(16)}}`);
}

/** A labelled line, such as a warning, with what stands in backticks set as code. */
export function remark(level: string, text: string): HTMLElement {
  const pieces = visible(text).split("`");
  const isPaired = pieces.length % 2 === 1;
  const set = isPaired ? pieces.map((piece, index) => (index % 2 ? element("code", {}, piece) : piece)) : [pieces.join("`")];
  return element("p", { class: `said ${level.replace(/ .*/, "")}` }, element("strong", {}, `${level}: `), ...set);
}
