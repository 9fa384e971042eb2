// Builds the views from the library's tables.

import { listWhatIsMade } from "./made";
import { noEntries } from "./protocol";
import { startRouting } from "./router";
import { run } from "./runner";
import { certificates } from "./views/certificates";
import { files } from "./views/files";
import { lab } from "./views/lab";
import { theory } from "./views/theory";
import { unfoldForPrint } from "./working";

async function start(): Promise<void> {
  const reply = await run("menus", noEntries());
  const menus = reply?.data.menus;
  if (!menus) throw new Error(reply?.problem?.message);
  const views = { lab: lab(menus), theory: theory(menus), files: files(menus), certificates: certificates() };
  startRouting(new Map(Object.entries(views)));
  listWhatIsMade();
  unfoldForPrint();
}

const loading = document.getElementById("loading");
start().then(
  () => loading?.remove(),
  (cause: unknown) => loading?.replaceChildren(`This browser cannot run the page; try a current one. ${String(cause)}`),
);
