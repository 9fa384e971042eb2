// A smoke test of the built page in Firefox, over WebDriver BiDi. The full tests run in Chromium.

import assert from "node:assert/strict";
import { existsSync, statSync } from "node:fs";
import { after, afterEach, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import puppeteer from "puppeteer-core";
import { ADDRESS, Workspace } from "./workspace.js";

const TIMEOUT_MS = 120_000;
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
afterEach(() => assert.deepEqual(pageErrors.splice(0), []));

async function waitUntil(condition, failure) {
  const deadline = Date.now() + TIMEOUT_MS;
  while (!(await condition())) {
    assert.ok(Date.now() < deadline, failure);
    await sleep(50);
  }
}

function waitUntilIdle() {
  return waitUntil(async () => !(await page.$("#loading, [aria-busy=true]")), "the page is still busy");
}

async function openView(view) {
  await page.goto("about:blank");
  await page.goto(`${ADDRESS}#${view}`);
  await waitUntilIdle();
}

function textsOf(selector) {
  return page.$$eval(selector, (elements) => elements.map((element) => element.textContent));
}

/** Runs a job of the Files view on files in the scratch folder, and saves its result there as `resultName`. */
async function runFileJob(title, files, resultName) {
  const section = `section[aria-label="${title}"]`;
  for (const [field, name] of Object.entries(files)) {
    const input = await page.$(`${section} [name=${field}]`);
    await input.uploadFile(workspace.path(name));
  }
  await page.click(`${section} .action button`);
  await page.waitForSelector(`${section} :is(a.save, .error)`);
  assert.deepEqual(await textsOf(`${section} :is(a.save, .error)`), [`Save ${resultName}`]);
  await page.click(`${section} a.save`);

  // Firefox makes an empty file first, and replaces it when the download is complete.
  const result = workspace.path(resultName);
  await waitUntil(() => existsSync(result) && statSync(result).size > 0, `Firefox did not save ${resultName}`);
}

test("the page loads, and the Lab works through its example", async () => {
  await openView("lab");
  const [key] = await textsOf("[data-view=lab] .answer");
  assert.match(key, /^n = 3233\ne = 17\nd = 2753\n/);
});

test("a number that is typed gives its answer", async () => {
  await openView("theory");
  const section = 'section[aria-label="Number theory"]';
  await page.select(`${section} [name=operation]`, "gcd");
  await page.locator(`${section} [name=A]`).fill("2^64-1");
  await page.locator(`${section} [name=B]`).fill("2^48-1");
  await waitUntilIdle();
  assert.deepEqual(await textsOf(`${section} .answer`), ["65535"]);
});

test("encrypted files cross both ways with the command", async () => {
  workspace.shell(`rsakit keygen alice --bits 2048
    head -c 1000000 /dev/urandom > data
    rsakit encrypt -k alice.pub.pem data -o from-command.age`);
  await openView("files");

  await runFileJob("Encrypt", { file: "data", key: "alice.pub.pem" }, "data.age");
  workspace.shell("rsakit decrypt -k alice.pem data.age | cmp - data");

  await runFileJob("Decrypt", { file: "from-command.age", key: "alice.pem" }, "from-command");
  workspace.shell("cmp from-command data");
});
