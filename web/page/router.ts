// The address: which view is shown, and the examples that links carry.
//
// A link is `#VIEW?FIELD=VALUE&…`. Once it is opened, its example moves from the address into the history entry.
// So opening the link again is a change that the page hears of, a reload brings the example back, and going
// back to the entry does not undo what was typed since.

export type Example = Record<string, string>;

export interface View {
  content: HTMLElement[];
  openExample?: (example: Example) => void;
}

/** The query of the last link to each view. */
let opened: Record<string, string> = {};
let views = new Map<string, View>();

/** Whether others can reach the page at its address. The address of a file would only show them the user's folders. */
export const isOnWeb = ["http:", "https:"].includes(location.protocol);

/** A link to an example. It is not put in the address bar, because the browser's history would keep the numbers. */
export function linkTo(view: string, example: Example): string {
  const filled = Object.entries(example).filter(([, value]) => value);
  const page = isOnWeb ? location.href.replace(/#.*/, "") : "rsakit.html";
  return `${page}#${view}?${new URLSearchParams(filled).toString()}`;
}

/** Opens the example of a link in this page, whichever copy of the page made it. False if `text` has no such link. */
export function openLink(text: string): boolean {
  // Brackets and quotation marks around a link are not part of it, since a link escapes its own.
  const [, name = "", query = ""] = /#([\w-]+)\?([^\s<>")\]]*)/.exec(text) ?? [];
  if (!views.get(name)?.openExample) return false;
  open(name, query);
  history.pushState(opened, "", `#${name}`);
  show(name);
  return true;
}

function open(name: string, query: string): void {
  opened = { ...opened, [name]: query };
  views.get(name)?.openExample?.(Object.fromEntries(new URLSearchParams(query)));
}

/** Shows a section in whichever view, and moves the focus there. */
export function goTo(section: HTMLElement): void {
  history.pushState(opened, "", `#${section.id}`);
  show(section.id);
}

function show(name: string): void {
  const places = [...document.querySelectorAll<HTMLElement>("[data-view]")];
  const section = document.getElementById(name);
  const shown = places.find((view) => view.dataset.view === name || view.contains(section)) ?? places[0];
  for (const view of places) view.hidden = view !== shown;
  for (const link of document.querySelectorAll<HTMLAnchorElement>("header nav a")) {
    if (link.hash.slice(1) === shown?.dataset.view) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  section?.scrollIntoView();
  section?.querySelector("h2")?.focus({ preventScroll: true });
}

export function startRouting(all: Map<string, View>): void {
  views = all;
  const route = (): void => {
    const [, name = "", query] = /^#([\w-]+)\??(.*)/.exec(location.hash) ?? [];
    if (query && views.has(name)) open(name, query);
    history.replaceState(opened, "", query ? `#${name}` : location.href);
    show(name);
  };
  for (const [name, { content }] of views) document.querySelector(`[data-view=${name}]`)?.append(...content);
  opened = (history.state as Record<string, string> | null) ?? {};
  for (const [name, query] of Object.entries(opened)) open(name, query);
  addEventListener("hashchange", route);
  route();
}
