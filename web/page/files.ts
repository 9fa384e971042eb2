// Real keys and real files.

import { section, withContents } from "./dom";
import { type Field, Form } from "./form";
import { Task } from "./task";

interface Job {
  job: string;
  title: string;
  about: string;
  /** With no button, the job starts when a field changes. */
  action?: string;
  fields: Field[];
}

const PASSPHRASE: Field = { name: "passphrase", label: "Passphrase", kind: "password", placeholder: "if it has one" };
const WHICH: Field = { name: "select", label: "Which key", placeholder: "if it has several" };

const JOBS: Job[] = [
  {
    job: "inspect",
    title: "What is this file?",
    about: "Drop any file on the page, or choose one. No secret is shown.",
    fields: [
      { name: "file", label: "Files", kind: "files" },
      { name: "key", label: "Keys, to name recipients and signers (optional)", kind: "files" },
    ],
  },
  {
    job: "keygen",
    title: "Make a key pair",
    about: "Save both files: the page keeps neither. Hand out only the public one.",
    action: "Generate",
    fields: [
      { name: "name", label: "Name", value: "alice" },
      { name: "bits", label: "Bits", choices: ["2048", "3072", "4096"].map((bits) => [bits, bits]), value: "3072" },
      { ...PASSPHRASE, placeholder: "if wanted" },
      { name: "again", label: "Repeat the passphrase", kind: "password" },
    ],
  },
  {
    job: "encrypt",
    title: "Encrypt",
    about: "Up to 1,000 MB. The rsakit command and age open the result too.",
    action: "Encrypt",
    fields: [
      { name: "file", label: "File", kind: "file" },
      { name: "key", label: "Public keys", kind: "files" },
      WHICH,
      { name: "armor", label: "As text, for mail", kind: "checkbox" },
    ],
  },
  {
    job: "decrypt",
    title: "Decrypt",
    about: "Nothing is offered for saving until the whole file has proved unaltered.",
    action: "Decrypt",
    fields: [
      { name: "file", label: "Encrypted file", kind: "file" },
      { name: "key", label: "Private key", kind: "files" },
      PASSPHRASE,
      WHICH,
    ],
  },
  {
    job: "sign",
    title: "Sign",
    about: "The signature is a small file of its own. Send it along with the file.",
    action: "Sign",
    fields: [
      { name: "file", label: "File", kind: "file" },
      { name: "key", label: "Private key", kind: "file" },
      PASSPHRASE,
      WHICH,
      { name: "scheme", label: "Scheme", choices: [["", "the key's own, or pss"], ["pss", "pss"], ["pkcs1", "pkcs1"], ["ssh", "ssh"]] },
    ],
  },
  {
    job: "verify",
    title: "Verify",
    about: "The scheme and the hash are found from the signature.",
    action: "Verify",
    fields: [
      { name: "file", label: "File", kind: "file" },
      { name: "signature", label: "Signature", kind: "file" },
      { name: "key", label: "Signer's public key", kind: "file" },
      WHICH,
    ],
  },
];

/** Inspects a file that is dropped anywhere on the page. By default, the browser would navigate to the file. */
function takeDrops(form: Form, task: Task): void {
  const isOurs = ({ target, dataTransfer }: DragEvent): boolean =>
    !(target instanceof HTMLInputElement && target.files) && (dataTransfer?.types.includes("Files") ?? false);
  document.addEventListener("dragover", (event) => {
    if (isOurs(event)) event.preventDefault();
  });
  document.addEventListener("drop", (event) => {
    if (!isOurs(event) || !event.dataTransfer) return;
    event.preventDefault();
    form.fill("file", event.dataTransfer.files);
    location.hash = "files";
    scrollTo(0, 0);
    task.start();
  });
}

export function files(): HTMLElement[] {
  const sections = JOBS.map(({ job, title, about, action, fields }) => {
    const form = new Form(fields, action);
    const task = new Task(job, () => [form]);
    task.element.ariaLive = "polite";
    form.element.addEventListener(action ? "submit" : "change", task.start);
    // Clear the result when the input changes, so that it is never stale. Keep a new key, which may not be saved yet.
    task.keepsResult = job === "keygen";
    if (!task.keepsResult) form.element.addEventListener("input", task.reset.bind(task));
    if (job === "inspect") takeDrops(form, task);
    return section(title, about, form.element, task.element);
  });
  return withContents(sections);
}
