// The main jobs in WebKitGTK, over WebDriver. It needs a display, which `xvfb-run` provides.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { after } from "node:test";
import { testMainJobs, waitUntil } from "./main-jobs.js";
import { Workspace } from "./workspace.js";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

const workspace = new Workspace();
const program = workspace.shell('command -v WebKitWebDriver || { echo "install webkit2gtk-driver" >&2; false; }');
const port = await freePort();
const server = spawn(program, [`--port=${port}`, "--host=127.0.0.1"], { stdio: "ignore" });
process.on("exit", () => server.kill());

async function send(method, path, body) {
  const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`${path}: ${value.error}: ${value.message}`);
  return value;
}

await waitUntil(() => send("GET", "/status").catch(() => false), "WebKitWebDriver did not start");
const { sessionId } = await send("POST", "/session", { capabilities: {} });
const post = (path, body = {}) => send("POST", `/session/${sessionId}${path}`, body);
after(async () => {
  await send("DELETE", `/session/${sessionId}`);
  server.kill();
  workspace.remove();
});

async function act(selector, action, body) {
  const [element] = Object.values(await post("/element", { using: "css selector", value: selector }));
  await post(`/element/${element}/${action}`, body);
}

/** WebKit's driver has no downloads, so `save` reads the file that the page gave to the link. */
function rememberOffers() {
  const create = URL.createObjectURL;
  window.offered = new Map();
  URL.createObjectURL = (file) => {
    const address = create(file);
    window.offered.set(address, file);
    return address;
  };
}

function readOffer(selector) {
  const reader = new FileReader();
  reader.readAsDataURL(window.offered.get(document.querySelector(selector).href));
  return new Promise((resolve) => (reader.onload = () => resolve(reader.result.split(",")[1])));
}

const driver = {
  async open(url) {
    await post("/url", { url });
    await driver.evaluate(rememberOffers);
  },
  evaluate: (script, ...args) => post("/execute/sync", { script: `return (${script})(...arguments)`, args }),
  click: (selector) => act(selector, "click"),
  type: (selector, text) => act(selector, "value", { text }),
  upload: (selector, text) => act(selector, "value", { text }),
  async save(selector, path) {
    writeFileSync(path, Buffer.from(await driver.evaluate(readOffer, selector), "base64"));
  },
};
testMainJobs(driver, workspace);
