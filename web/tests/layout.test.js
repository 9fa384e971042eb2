// The page as a whole: narrow screens, the keyboard, and its content security policy.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { buttonOf, Visit } from "./browser.js";
import { eachFilledView } from "./views.js";

const visit = await Visit.open({ viewport: { width: 360, height: 700 } });
const { page } = visit;
after(() => visit.close());

test("each view fits 360 pixels, and labels its fields", async () => {
  await eachFilledView(visit, async (view) => {
    await page.locator("details").evaluateAll((all) => all.forEach((details) => (details.open = true)));
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, view);
  });
  const fields = page.locator("input:not([hidden]), select, textarea");
  assert.ok(await fields.evaluateAll((all) => all.every((control) => control.labels[0].textContent)));
});

test("after a button is pressed, its error is on the screen", async () => {
  const forms = [
    ["#files", "Decrypt", "Decrypt"],
    ["#files", "Verify", "Verify"],
    ["#certificates", "Make a certificate or a request", "Make"],
    ["#certificates", "Issue a certificate", "Issue"],
  ];
  for (const [address, title, action] of forms) {
    await visit.go(address);
    const section = visit.section(title);
    await section.locator("summary").first().click();
    await buttonOf(section, action).evaluate((shown) => shown.scrollIntoView({ block: "start" }));
    await visit.submit(title, {}, action);
    const { y, height } = await section.locator(".error").boundingBox();
    assert.ok(y >= 0 && y + height <= 700, `${title}: the error is at ${y}`);
  }
});

test("a job is done by keyboard alone, and its result is announced", async () => {
  await visit.go("#lab");
  const press = async (name) => {
    const focused = () => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.labels?.[0]?.textContent ?? document.activeElement.textContent);
    for (let presses = 0; (await focused()) !== name; presses++) {
      assert.ok(presses < 40, `the keyboard does not reach ${name}`);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press("Enter");
    await visit.idle();
  };
  await press("Files");
  await visit.section("Encrypt").waitFor();
  await press("Generate");
  await press("Message");
  await page.keyboard.type("hello");
  await press("Use alice.pub.pem");
  await press("Encrypt");
  assert.match(await page.locator("#announcer").textContent(), /message.txt.age can be read by/);
});

test("buttons do not move when they are clicked", async () => {
  const cases = [
    ["#lab", "The key", ["Copy a link to this example", "Copy the answer", "Copy as Markdown", "Copy the command", "Draw primes", "Empty the key"]],
    ["#lab?p=61&q=53", "Break this key", ["Break this key", "Use as the key"]],
  ];
  for (const [address, title, names] of cases) {
    await visit.go(address);
    for (const name of names) {
      const button = buttonOf(visit.section(title), name);
      await button.evaluate((shown) => shown.scrollIntoView({ block: "center" }));
      const before = await button.boundingBox();
      await button.click();
      await visit.idle();
      if (name.startsWith("Copy")) await button.getByText("Copied").waitFor();
      const now = await button.boundingBox();
      for (const side of ["x", "y", "width", "height"]) assert.ok(Math.abs(now[side] - before[side]) < 2, `${name}: ${side}`);
    }
  }
});

test("the policy allows no connection, and nothing is stored", async () => {
  await visit.go("#lab");
  const policy = await page.locator("meta[http-equiv]").getAttribute("content");
  assert.match(policy, /^default-src 'none'; /);
  assert.doesNotMatch(policy, /connect-src|'unsafe-|https?:|\*/);
  const stored = async () => [localStorage.length, sessionStorage.length, document.cookie.length, (await indexedDB.databases()).length];
  assert.deepEqual(await page.evaluate(stored), [0, 0, 0, 0]);
  // The control: an attempt is refused, and the tests would hear of it.
  await assert.rejects(page.evaluate(() => fetch("data:,")));
  assert.match(visit.faults.splice(0).join(), /Content Security Policy/);
});
