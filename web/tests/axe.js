// Checks each view with axe-core: wide and light, and narrow and dark.

import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { Visit } from "./browser.js";
import { eachFilledView } from "./views.js";

for (const [width, colorScheme] of [[1100, "light"], [360, "dark"]]) {
  test(`axe-core finds no violation at ${width} pixels, in ${colorScheme} colours`, async (context) => {
    const visit = await Visit.open({ viewport: { width, height: 800 }, colorScheme });
    context.after(() => visit.close());
    const found = [];
    await eachFilledView(visit, async (view) => {
      await visit.page.locator("details").evaluateAll((all) => all.forEach((details) => (details.open = true)));
      await visit.page.evaluate(axe.source);
      const { violations, passes } = await visit.page.evaluate(() => window.axe.run({ preload: false }));
      assert.ok(passes.length > 20);
      found.push(...violations.map(({ id, nodes }) => `${view}: ${id}, ${nodes.length} times, first in ${nodes[0].html.slice(0, 200)}`));
    });
    assert.deepEqual(found, []);
  });
}
