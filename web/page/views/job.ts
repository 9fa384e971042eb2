// A section for one job on real files, from its description.

import { button, type Child, section, visible } from "../dom";
import type { Field } from "../field";
import { FileControl, type FileField } from "../file-control";
import { Form } from "../form";
import { outputText, outputTools } from "../output";
import type { Entries, Reply } from "../protocol";
import { namesMade, shelve } from "../shelf";
import { Task } from "../task";
import { type Context, explain } from "./explain";

export interface Job {
  job: string;
  title: string;
  about: string;
  /** The label of its button. With none, the job starts when a field changes. */
  action?: string;
  fields: (Field | FileField | FileControl)[];
  /** The field whose file is a plain message, in which there is nothing to explain. */
  plainInput?: string;
  /** The same for the job's output. */
  hasPlainOutput?: boolean;
  /** Whether its input or output is a signature apart from its message, which is in `plainInput`. */
  isDetached?: (entries: Entries) => boolean;
  /** Forms elsewhere on the page that the job reads too. */
  sharedForms?: Form[];
}

/** What the form holds that helps to explain one of its files, or its result. */
function contextOf(subject: File, { plainInput = "", isDetached }: Job, entries: Entries): Context {
  const { files, values } = entries;
  const { passphrase, select } = values;
  const isData = (files.file ?? []).concat(files.signature ?? []).includes(subject);
  const isInput = Object.values(files).flat().includes(subject);
  if (isInput && !isData) return { passphrase };
  return { passphrase, select, keys: files.key, message: isDetached?.(entries) ? files[plainInput] : [] };
}

export function jobSection(job: Job): HTMLElement {
  const controls = job.fields.map((field) => ("pastedName" in field ? new FileControl(field) : field));
  const form = new Form(controls, job.action);
  for (const control of controls) {
    if (!(control instanceof FileControl) || control.name === job.plainInput) continue;
    control.onExplain = (file) => {
      explain(file, contextOf(file, job, form.read()));
    };
  }

  const next = ({ outputs }: Reply, entries: Entries): Child[] =>
    outputs.map(shelve).flatMap((item) => {
      const { file } = item;
      const explainer = button("Explain", explain.bind(null, file, contextOf(file, job, entries)), `Explain ${visible(file.name)}`);
      return [outputTools(item, ...(job.hasPlainOutput ? [] : [explainer])), ...outputText(item)];
    });
  const values = (): Record<string, string> => ({ taken: namesMade.join("\n") });
  const task = new Task({ job: job.job, forms: () => [form], sharedForms: job.sharedForms, values, next });
  task.runOnSubmit(form);
  if (!job.action) {
    form.element.addEventListener("input", () => {
      if (form.read().files.file?.length) task.startSoon();
    });
  }
  return section(job.title, job.about, form.element, task.element);
}
