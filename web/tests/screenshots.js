// Writes a picture of each view, wide and narrow, into dist/screenshots, and renews docs/page.png.

import { join } from "node:path";
import { Visit } from "./browser.js";
import { eachFilledView } from "./views.js";
import { PROJECT } from "./workspace.js";

const visit = await Visit.open({ viewport: { width: 880, height: 1400 } });
await visit.go("#lab");
await visit.page.screenshot({ path: join(PROJECT, "docs/page.png") });
await eachFilledView(visit, async (view) => {
  for (const width of [360, 880]) {
    await visit.page.setViewportSize({ width, height: 1000 });
    await visit.page.screenshot({ path: join(PROJECT, `web/dist/screenshots/${view}-${width}.png`), fullPage: true });
  }
});
await visit.close();
