// One job of the library on the page: its progress, its Stop button and its result.

import { button, element, remark } from "./dom";
import { described, type Form } from "./form";
import type { Progress, Reply } from "./protocol";
import { clear, show } from "./result";
import { run } from "./runner";

/** A job shows its progress after this many milliseconds. */
const PROGRESS_DELAY = 400;
/** A job starts once the user has not typed for this many milliseconds. */
const PAUSE_IN_TYPING = 120;

export class Task {
  private readonly status = element("div", { class: "status", role: "status" });
  private readonly result = element("div", { class: "result" });
  readonly element = element("div", { class: "task", "aria-busy": "false" }, this.status, this.result);
  onReply?: (reply: Reply) => void;
  private current?: AbortController;
  private typing?: number;

  /** If true, the result stays until a new one replaces it. It may be a key that is not saved yet. */
  keepsResult = false;

  /** The job reads `forms` and `sharedForm`. Errors in `sharedForm` are not marked there, since another task does that. */
  constructor(
    private readonly job: string,
    private readonly forms: () => Form[],
    private readonly sharedForm?: Form,
  ) {}

  /** Stops the job, and clears its result and its errors. */
  reset(): void {
    this.stop();
    this.status.replaceChildren();
    for (const form of this.forms()) form.blame(null);
    if (!this.keepsResult) clear(this.result);
  }

  /** Starts once the typing pauses. The last result stays until the next is there. */
  readonly startSoon = (): void => {
    this.stop();
    this.element.ariaBusy = "true";
    this.typing = window.setTimeout(this.start, PAUSE_IN_TYPING);
  };

  readonly start = (): void => {
    this.stop();
    void this.perform((this.current = new AbortController()).signal);
  };

  private stop(): void {
    clearTimeout(this.typing);
    this.current?.abort();
    this.element.ariaBusy = "false";
  }

  private async perform(signal: AbortSignal): Promise<void> {
    const forms = this.forms();
    const all = [this.sharedForm ?? [], forms].flat().map((form) => form.read());
    const values = Object.fromEntries(all.flatMap((entries) => Object.entries(entries.values)));
    const files = Object.fromEntries(all.flatMap((entries) => Object.entries(entries.files)));
    this.element.ariaBusy = "true";
    const meter = this.meter();
    const reply = await run(this.job, { values, files }, signal, meter.update);
    meter.end();
    if (!reply) return;
    const isPlaced = forms.map((form) => form.blame(reply.problem)).includes(true);
    this.status.replaceChildren(...(reply.problem && !isPlaced ? described(reply.problem, this.sharedForm) : []));
    if (!(reply.problem && this.keepsResult)) show(this.result, reply);
    this.element.ariaBusy = "false";
    this.onReply?.(reply);
  }

  private meter(): { update: (progress: Progress) => void; end: () => void } {
    const bar = element("progress", { "aria-label": "Progress" });
    const words = element("span", { "aria-hidden": "true" });
    const stopper = button("Stop", () => {
      this.reset();
      this.status.append(remark("note", "stopped"));
      this.forms().at(-1)?.element.querySelector<HTMLElement>("button, input")?.focus();
    });
    const line = element("div", { class: "meter" }, bar, stopper, words);
    const start = performance.now();
    let left = "";
    const timer = setInterval(() => {
      words.textContent = `${Math.round((performance.now() - start) / 1000)} s${left}`;
      if (line.isConnected) return;
      this.status.replaceChildren(line);
      if (!this.keepsResult) clear(this.result);
    }, PROGRESS_DELAY);
    return {
      update({ done, secondsLeft }) {
        bar.value = done;
        left = secondsLeft === undefined ? "" : `, and about ${Math.ceil(secondsLeft)} s to go`;
      },
      end() {
        clearInterval(timer);
        line.remove();
      },
    };
  }
}
