// The main jobs in Firefox, over WebDriver BiDi.

import assert from "node:assert/strict";
import { existsSync, statSync } from "node:fs";
import { after, afterEach } from "node:test";
import puppeteer from "puppeteer-core";
import { testMainJobs, TIMEOUT_MS, waitUntil } from "./main-jobs.js";
import { Workspace } from "./workspace.js";

const workspace = new Workspace();
const browser = await puppeteer.launch({
  browser: "firefox",
  executablePath: workspace.shell(`command -v "\${FIREFOX:-firefox-esr}" || { echo "install firefox-esr, or set FIREFOX" >&2; false; }`),
  timeout: TIMEOUT_MS,
  extraPrefsFirefox: {
    // The value 2 makes Firefox save downloads in the folder that is named next.
    "browser.download.folderList": 2,
    "browser.download.dir": workspace.folder,
    "browser.download.alwaysOpenPanel": false,
    // The page needs no network, and this keeps Firefox's own services off it too.
    "network.dns.disabled": true,
  },
});
after(async () => {
  await browser.close();
  workspace.remove();
});

const page = await browser.newPage();
const pageErrors = [];
page.setDefaultTimeout(TIMEOUT_MS);
page.on("pageerror", (error) => pageErrors.push(String(error)));
// The page asks before it is left with unsaved files.
page.on("dialog", (question) => question.accept());
afterEach(() => assert.deepEqual(pageErrors.splice(0), []));

const driver = {
  open: (address) => page.goto(address),
  evaluate: (script, ...values) => page.evaluate(script, ...values),
  click: (selector) => page.click(selector),
  async type(selector, text) {
    await page.focus(selector);
    await page.keyboard.press("End");
    await page.keyboard.type(text);
  },
  upload: async (selector, path) => (await page.$(selector)).uploadFile(path),
  async save(selector, path) {
    await page.click(selector);
    // Firefox makes an empty file first, and replaces it when the download is complete.
    await waitUntil(() => existsSync(path) && statSync(path).size > 0, `Firefox did not save ${path}`);
  },
};
testMainJobs(driver, workspace);
