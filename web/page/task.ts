// One job of the library on the page: it reads its forms, runs, and shows the result or the error.

import { announce, button, type Child, element, keepingStill, remark, tools } from "./dom";
import { described, type Form } from "./form";
import { Meter } from "./meter";
import { type Entries, noEntries, type Reply } from "./protocol";
import { result, summary } from "./result";
import { run } from "./runner";
import type { Reading } from "./working";

/** A job starts once the user has not typed for this many milliseconds. */
const PAUSE_IN_TYPING = 120;

export interface TaskOptions {
  job: string;
  /** The forms in which the task marks its errors. */
  forms: () => Form[];
  /** Forms that it reads too. An error in one of those is shown with the result, under the field's label. */
  sharedForms?: Form[];
  /** Values that no form holds. */
  values?: () => Record<string, string>;
  /** Whether the working starts open, however long it is. */
  opensWorking?: boolean;
  /** What the user may do with a result, such as saving it. */
  next?: (reply: Reply, entries: Entries) => Child[];
  onReply?: (reply: Reply) => void;
}

export class Task {
  private readonly status = element("div", { class: "status", role: "status" });
  private readonly result = element("div", { class: "result" });
  readonly element = element("div", { class: "task", "aria-busy": "false" }, this.status, this.result);
  private readonly reading: Reading;
  private current?: AbortController;
  private typing?: number;

  constructor(private readonly options: TaskOptions) {
    this.reading = {
      isOpen: options.opensWorking,
      showAllSteps: () => {
        this.reading.isOpen = true;
        void this.perform({ "all-steps": "on" }).then(() => {
          this.result.querySelector("summary")?.focus({ preventScroll: true });
        });
      },
    };
  }

  /** Stops the job, and clears its result and its errors. */
  readonly reset = (): void => {
    this.stop();
    keepingStill(() => {
      this.status.replaceChildren();
      for (const form of this.options.forms()) form.blame(null);
      this.result.replaceChildren();
    });
  };

  /** Starts once the typing pauses. The last result stays until the next is there. */
  readonly startSoon = (): void => {
    this.stop();
    this.setBusy(true);
    this.typing = window.setTimeout(this.start, PAUSE_IN_TYPING);
  };

  readonly start = (): void => {
    void this.perform();
  };

  /** Runs when the form's button is pressed, and clears the result when anything that it reads changes. */
  runOnSubmit(form: Form): void {
    form.element.addEventListener("submit", () => {
      // An earlier result must not pass for the new one while the job runs.
      this.reset();
      void this.perform().then(this.reveal);
    });
    for (const read of [form, ...(this.options.sharedForms ?? [])]) read.element.addEventListener("input", this.reset);
  }

  /** Scrolls to the error or the result, unless the user has moved on. A long form can hide either. */
  private readonly reveal = (): void => {
    const section = this.element.closest("section");
    if (!section?.contains(document.activeElement)) return;
    const error = section.querySelector(".error")?.parentElement;
    (error ?? this.result.querySelector(".said, .verdict, .answer"))?.scrollIntoView({ block: "nearest" });
  };

  private setBusy(isBusy: boolean): void {
    this.element.setAttribute("aria-busy", String(isBusy));
  }

  private stop(): void {
    clearTimeout(this.typing);
    this.current?.abort();
    this.setBusy(false);
  }

  private async perform(more: Record<string, string> = {}): Promise<void> {
    this.stop();
    this.current = new AbortController();
    const { job, forms, sharedForms = [], values } = this.options;
    const entries = [...sharedForms, ...forms()].reduce((all, form) => form.read(all), noEntries());
    Object.assign(entries.values, { section: this.element.closest("section")?.ariaLabel ?? "" }, values?.(), more);
    this.setBusy(true);
    const meter = new Meter(this.showProgress, () => {
      this.showStopped(() => void this.perform(more));
    });
    const reply = await run(job, entries, this.current.signal, meter.update);
    keepingStill(() => {
      meter.end();
      if (reply) this.show(reply, entries);
    });
  }

  private readonly showProgress = (line: HTMLElement): void => {
    keepingStill(() => {
      this.status.replaceChildren(line);
      this.result.replaceChildren();
    });
  };

  private showStopped(runAgain: () => void): void {
    this.reset();
    const again = button("Run again", () => {
      this.element.closest("section")?.querySelector("h2")?.focus({ preventScroll: true });
      this.status.replaceChildren();
      runAgain();
    });
    this.status.append(remark("note", "stopped"), tools(again));
    again.focus({ preventScroll: true });
  }

  private show(reply: Reply, entries: Entries): void {
    const { forms, sharedForms = [], next, onReply } = this.options;
    const { problem } = reply;
    for (const form of forms()) form.openWaysThrough(reply.waysThrough);
    const isPlaced = forms().map((form) => form.blame(problem)).includes(true);
    const label = sharedForms.map((form) => form.labelOf(problem?.field ?? null)).find(Boolean);
    this.status.replaceChildren(...(problem && !isPlaced ? described(problem, label) : []));
    this.result.replaceChildren(...result(reply, this.reading, next?.(reply, entries) ?? []));
    this.setBusy(false);
    // One key stroke in the Lab runs several tasks, and only the one that the user is in should speak.
    if (this.element.closest("section")?.contains(document.activeElement)) announce(summary(reply));
    onReply?.(reply);
  }
}
