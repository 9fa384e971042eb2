// The progress of a job, with its Stop button. It appears only if the job takes a while.

import { button, element } from "./dom";
import type { Progress } from "./protocol";

/** A job shows its progress after this many milliseconds, and then updates it as often. */
const INTERVAL = 400;

export class Meter {
  private readonly bar = element("progress", { "aria-label": "Progress" });
  private readonly line: HTMLElement;
  private readonly timer: number;
  private timeLeft = "";

  /** `show` is called once, with the meter's element. */
  constructor(show: (line: HTMLElement) => void, stop: () => void) {
    const words = element("span", { "aria-hidden": "true" });
    this.line = element("div", { class: "meter" }, this.bar, button("Stop", stop), words);
    const start = performance.now();
    this.timer = window.setInterval(() => {
      words.textContent = `${Math.round((performance.now() - start) / 1000)} s${this.timeLeft}`;
      if (!this.line.isConnected) show(this.line);
    }, INTERVAL);
  }

  readonly update = ({ done, secondsLeft }: Progress): void => {
    this.bar.value = done;
    this.timeLeft = secondsLeft === undefined ? "" : `, and about ${Math.ceil(secondsLeft)} s to go`;
  };

  end(): void {
    clearInterval(this.timer);
    this.line.remove();
  }
}
