// The section that takes a real file apart. Every "Explain" button leads here.

import { section } from "../dom";
import { FileControl } from "../file-control";
import { Form } from "../form";
import { goTo } from "../router";
import { Task } from "../task";
import { PASSPHRASES, PUBLIC_KEYS, WHICH_KEY } from "./common-fields";

/** What is known besides the file. */
export interface Context {
  keys?: File[];
  /** For a signature, what was signed. */
  message?: File[];
  passphrase?: string;
  select?: string;
}

const file = new FileControl({ name: "file", label: "File to explain", pastedName: "pasted.txt" });
const keys = new FileControl({ ...PUBLIC_KEYS, label: "Keys that signed it or open it", offers: ["public key", "private key"] });
const message = new FileControl({ name: "message", label: "For a signature: the message", pastedName: "message.txt" });
const form = new Form([file, keys, message, PASSPHRASES, { name: "secrets", label: "Show secrets", kind: "checkbox" }, WHICH_KEY], "Explain");
const task = new Task({ job: "explain", forms: () => [form], opensWorking: true });
task.runOnSubmit(form);

export const explaining = section(
  "Explain a file",
  "Takes apart a key, signature, encrypted file, certificate or token. Private numbers and plaintext stay hidden " +
    "unless you tick “Show secrets”.",
  form.element,
  task.element,
);

export function explain(subject: File, context: Context = {}): void {
  file.set([subject]);
  keys.set(context.keys ?? []);
  message.set(context.message ?? []);
  form.replace({ passphrase: context.passphrase, select: context.select });
  goTo(explaining);
  task.start();
}
