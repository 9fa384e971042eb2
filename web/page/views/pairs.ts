// Making key pairs. Each stays on the page under a name of its own, until the user discards it.

import { button, element, remark, section, tools, visible } from "../dom";
import { Form } from "../form";
import { clear, outputText, outputTools } from "../output";
import type { Output, Reply } from "../protocol";
import { result } from "../result";
import { shelve, unshelve } from "../shelf";
import { Task } from "../task";
import { PASSPHRASE } from "./common-fields";
import { explain } from "./explain";

interface Pair {
  element: HTMLElement;
  secret: Output;
  /** The halves that have been neither saved nor copied. */
  unsaved: Set<Output>;
  warnings: HTMLElement;
}

/** The newest is first. */
let pairs: Pair[] = [];
/** A discarded pair keeps its name, because its files may have been saved. */
const names: string[] = [];
const list = element("div", { class: "pairs" });
const notice = element("div", { role: "status" });

const form = new Form(
  [
    { name: "name", label: "Name", value: "alice" },
    { name: "bits", label: "Bits", choices: ["2048", "3072", "4096"].map((bits) => [bits, bits]), value: "3072" },
    { ...PASSPHRASE, placeholder: "if wanted" },
    { name: "again", label: "Repeat the passphrase", kind: "password" },
    { name: "format", label: "Format", choices: [["", "PEM (PKCS#8)"], ["openssh", "OpenSSH"]] },
  ],
  "Generate",
);

function warningsAbout({ unsaved }: Pair): HTMLElement[] {
  const warning = ({ file }: Output): HTMLElement =>
    remark("warning", `half a pair is unsaved: save ${file.name} too, because no key of another pair can take its place`);
  return unsaved.size === 1 ? [...unsaved].map(warning) : [];
}

/** Each pair warns about itself. The newest, which the user is looking at, warns about the others too. */
function warn(): void {
  pairs.forEach((pair, index) => {
    pair.warnings.replaceChildren(...(index === 0 ? pairs : [pair]).flatMap(warningsAbout));
  });
}

function half(output: Output, pair: Pair, passphrase?: string): HTMLElement {
  const row = outputTools(output);
  // So far the row has only the link that saves and the button that copies.
  for (const control of row.children) {
    control.addEventListener("click", () => {
      pair.unsaved.delete(output);
      warn();
    });
  }
  const { file } = output;
  row.append(button("Explain", explain.bind(null, file, { passphrase }), `Explain ${visible(file.name)}`));
  return row;
}

/** The public half can be made again from the private one. */
function wouldBeLost({ secret, unsaved }: Pair): boolean {
  return unsaved.has(secret);
}

function discard(pair: Pair, halves: Output[]): void {
  const question = `${visible(pair.secret.file.name)} is not saved. Without it, nothing encrypted to this pair can be opened. Discard it?`;
  if (wouldBeLost(pair) && !confirm(question)) return;
  for (const { file } of halves) unshelve(file);
  clear(pair.element);
  pair.element.remove();
  pairs = pairs.filter((other) => other !== pair);
  warn();
  form.element.querySelector("button")?.focus();
}

function add(reply: Reply): void {
  const [secret, published] = reply.outputs;
  const { name } = reply.data;
  const isOldPairFirst = reply.problem && pairs.length > 0;
  notice.replaceChildren(...(isOldPairFirst ? [remark("warning", "no new pair was made; the keys below are earlier ones")] : []));
  if (!secret || !published || !name) return;
  const pair: Pair = {
    element: element("div", { class: "pair" }, element("h3", {}, `The pair ${visible(name)}`)),
    secret,
    unsaved: new Set(reply.outputs),
    warnings: element("div", { role: "status" }),
  };
  const { passphrase } = form.read().values;
  const next = [half(secret, pair, passphrase), half(published, pair), pair.warnings, ...outputText(published)];
  const discarder = button(`Discard ${visible(name)}`, discard.bind(null, pair, reply.outputs));
  pair.element.append(...result(reply, { showAllSteps: () => undefined }, next), tools(discarder));
  names.push(name);
  pairs.unshift(pair);
  list.prepend(pair.element);
  shelve(secret.file, "private key");
  shelve(published.file, "public key");
  warn();
}

export function makingPairs(): HTMLElement {
  // While the task is busy, the style sheet hides the list, so that an old key is not saved for the new one.
  const task = new Task({ job: "keygen", forms: () => [form], values: () => ({ taken: names.join("\n") }), showElsewhere: add });
  task.runOnSubmit(form);
  addEventListener("beforeunload", (event) => {
    // This makes the browser ask before it leaves the page.
    if (pairs.some(wouldBeLost)) event.preventDefault();
  });
  const about = "You can use a new pair below at once. Save both files, because they are lost when the page closes. Hand out only the public one.";
  return section("Make a key pair", about, form.element, notice, task.element, list);
}
