// Builds the three views, and shows the one that the address names.

import { files } from "./files";
import { lab, openExample } from "./lab";
import { unfoldForPrint } from "./result";
import { run } from "./runner";
import { theory } from "./theory";

const views = [...document.querySelectorAll<HTMLElement>("[data-view]")];
/** Going back to a link's address must not undo what was typed since. */
let opened = "";

function route(): void {
  const [, named, example] = /^#([\w-]+)\??(.*)/.exec(location.hash) ?? [];
  const place = document.getElementById(named ?? "");
  const shown = views.find((view) => view.dataset.view === named || view.contains(place)) ?? views[0];
  for (const view of views) view.hidden = view !== shown;
  for (const link of document.querySelectorAll<HTMLAnchorElement>("nav a")) {
    link.ariaCurrent = link.hash.slice(1) === shown?.dataset.view ? "page" : null;
  }
  place?.scrollIntoView();
  if (named === "lab" && example && example !== opened) openExample((opened = example));
}

async function start(): Promise<void> {
  const reply = await run("operations", { values: {}, files: {} });
  const { operations, attacks } = reply?.data ?? {};
  if (!operations || !attacks) throw new Error(reply?.problem?.message);
  [lab(attacks), theory(operations), files()].forEach((content, index) => views[index]?.append(...content));
  addEventListener("hashchange", route);
  unfoldForPrint();
  route();
}

const loading = document.getElementById("loading");
start().then(
  () => loading?.remove(),
  (cause: unknown) => loading?.replaceChildren(`This browser cannot run the page; try a current one. ${String(cause)}`),
);
