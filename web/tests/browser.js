// The built page in Chromium.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";
import { ADDRESS, Workspace } from "./workspace.js";

export const answerOf = (section) => section.locator(".answer").textContent();
export const buttonOf = (section, name) => section.getByRole("button", { name, exact: true });

export class Visit extends Workspace {
  /** Requests that left the page, and errors in its console. */
  faults = [];

  /** With a profile on disk, as a user has, so that large results may go there. */
  static async open(options = {}) {
    const visit = new Visit();
    const executablePath = process.env.CHROMIUM ?? visit.shell("command -v chromium");
    const args = ["--disable-gpu", "--disable-quic"];
    visit.context = await chromium.launchPersistentContext(visit.path("profile"), { executablePath, args, ...options });
    await visit.context.grantPermissions(["clipboard-read", "clipboard-write"]);
    visit.context.on("request", (request) => /^(blob|data):/.test(request.url()) || request.url().startsWith(ADDRESS) || visit.faults.push(request.url()));
    visit.context.on("console", (message) => ["error", "warning"].includes(message.type()) && visit.faults.push(message.text()));
    visit.context.on("weberror", (event) => visit.faults.push(String(event.error())));
    visit.page = visit.context.pages()[0];
    visit.page.setDefaultTimeout(Number(process.env.PAGE_TIMEOUT_MS ?? 120_000));
    return visit;
  }

  async go(address) {
    await this.page.goto("about:blank");
    await this.page.goto(address.startsWith("#") ? ADDRESS + address : address);
    await this.page.locator("#loading").waitFor({ state: "detached" });
    await this.idle();
  }

  async close() {
    await this.context.close();
    this.remove();
    assert.deepEqual(this.faults, []);
  }

  idle() {
    return this.page.waitForFunction(() => !document.querySelector("[aria-busy=true]"), null, { polling: 10 });
  }

  section(title) {
    return this.page.locator(`section[aria-label="${title}"]`);
  }

  /**
   * Fills in fields by name. For a file field, the value is a name in the scratch folder, or several, and they
   * take the place of what the field holds. Its box for text is called NAME-text.
   */
  async fill(title, entries) {
    for (const [name, value] of Object.entries(entries)) {
      const field = this.section(title).locator(`[name="${name}"]`);
      const folded = this.section(title).locator(`details:not([open]):has([name="${name}"]) > summary`);
      if (await folded.count()) await folded.click();
      const type = await field.evaluate((control) => control.type);
      if (type === "file") {
        const remove = field.locator("..").getByRole("button", { name: /^Remove / });
        while (await remove.count()) await remove.first().click();
        await field.setInputFiles([value].flat().map((file) => this.path(file)));
      } else if (type === "checkbox") await field.setChecked(value);
      else await (type === "select-one" ? field.selectOption(value) : field.fill(value));
    }
    return this.section(title);
  }

  /** Fills in a form, presses its button if it has one, and waits for the result. */
  async submit(title, entries, button) {
    const section = await this.fill(title, entries);
    if (button) await section.getByRole("button", { name: button, exact: true }).click();
    await this.idle();
    return section;
  }

  view(name) {
    return this.page.locator("header").getByRole("link", { name }).click();
  }

  async save(section, name, as = name) {
    const link = section.getByRole("link", { name: `Save ${name}`, exact: true });
    const [download] = await Promise.all([this.page.waitForEvent("download"), link.click()]);
    await download.saveAs(this.path(as));
  }

  async copied(button) {
    await this.page.evaluate(() => navigator.clipboard.writeText(""));
    await button.click();
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  /** What is said beside a field. */
  errorAt(section, name) {
    const field = section.locator(`[name="${name}"]:not([type=file]), [name="${name}-text"]`);
    return field.evaluate((control) => document.getElementById(control.getAttribute("aria-describedby")).textContent);
  }

  /** The names in a file field's list. */
  listed(section, name) {
    return section.locator(`.files:has([name="${name}"]) li span`).allTextContents();
  }

  /** What the command that a section shows prints. */
  async printed(section) {
    return this.shell((await section.locator(".command code").textContent()).replace(/ --steps$/, ""));
  }

  /** Drops files of the scratch folder on an element. */
  async drop(target, names) {
    const files = names.map((name) => [name, [...readFileSync(this.path(name))]]);
    const dataTransfer = await this.page.evaluateHandle((all) => {
      const dropped = new DataTransfer();
      for (const [name, bytes] of all) dropped.items.add(new File([Uint8Array.from(bytes)], name));
      return dropped;
    }, files);
    await target.dispatchEvent("drop", { dataTransfer });
    await this.idle();
  }
}
