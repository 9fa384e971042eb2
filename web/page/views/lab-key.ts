// The Lab's one key. It is checked once after each change, and the sections that follow it wait for that.

import { announce, button, type Child, element, keepingStill, remark, section, tools } from "../dom";
import { Form } from "../form";
import type { Entries, Reply } from "../protocol";
import type { Example } from "../router";
import { Task } from "../task";

const UNUSABLE = "this needs a key that works; see the error under “The key”";

export class LabKey extends Form {
  /** Testing the primes of a real key takes seconds, so every job is told which numbers have passed. */
  private readonly primes = new Set<string>();
  private state: "unchecked" | "usable" | "unusable" = "unchecked";
  private readonly followers: (() => void)[] = [];
  private readonly review = new Task({
    job: "lab key",
    forms: () => [this],
    onReply: (reply) => {
      this.remember(reply);
      this.setState(reply.data.isUnusable ? "unusable" : "usable");
    },
  });

  constructor() {
    super([
      { name: "p", label: "Prime p" },
      { name: "q", label: "Prime q" },
      { name: "e", label: "Exponent e", placeholder: "chosen for you" },
      { name: "totient", label: "Find d modulo", choices: [["", "Euler's φ(n)"], ["lambda", "Carmichael's λ(n)"]] },
      { name: "n", label: "Modulus n", placeholder: "p·q" },
      { name: "d", label: "Exponent d", placeholder: "if it is given" },
    ]);
    this.element.addEventListener("input", ({ isTrusted }) => {
      this.setState("unchecked");
      if (!isTrusted) this.review.reset();
      this.review.startSoon();
    });
  }

  /** What a job reads also has the known primes. */
  override read(entries?: Entries): Entries {
    const all = super.read(entries);
    all.values["known-primes"] = [...this.primes].join(" ");
    return all;
  }

  /** What the fields hold, and nothing else. */
  typed(): Example {
    return super.read().values;
  }

  /** Takes these numbers, and empties the others. */
  set(numbers: Example): void {
    this.replace({ ...numbers, totient: this.typed().totient });
    this.changed();
  }

  /** Runs `task` whenever the key has been checked, or one of `forms` changes. Returns the place for its result. */
  follow(task: Task, forms: Form[]): HTMLElement {
    const excuse = element("div");
    this.followers.push(() => {
      keepingStill(() => {
        excuse.replaceChildren(...(this.state === "unusable" ? [remark("note", UNUSABLE)] : []));
      });
      if (this.state === "usable") task.start();
      else task.reset();
    });
    for (const form of forms) {
      form.element.addEventListener("input", () => {
        if (this.state === "usable") task.startSoon();
      });
    }
    return element("div", {}, excuse, task.element);
  }

  /** `replaceKey` takes a key that has been drawn. `share` is a button, and `below` goes under the buttons. */
  section(replaceKey: (numbers: Example) => void, share: HTMLElement, below: Child): HTMLElement {
    const size = new Form([{ name: "bits", label: "Or at random: bits of n", value: "32" }], "Draw primes");
    let isDrawn = false;
    const draw = new Task({
      job: "lab draw",
      forms: () => [size],
      values: () => ({ e: this.typed().e ?? "" }),
      onReply: (reply) => {
        if (!reply.data.key) return;
        this.remember(reply);
        isDrawn = true;
        replaceKey(reply.data.key);
        isDrawn = false;
      },
    });
    draw.runOnSubmit(size);
    this.element.addEventListener("input", () => {
      if (!isDrawn) draw.reset();
    });

    const empty = (): void => {
      this.primes.clear();
      this.set({});
      announce("The key is empty");
    };
    const buttons = tools(button("Empty the key", empty), share, button("Print", print.bind(window)));
    const inputs = element("div", { class: "side-by-side" }, this.element, size.element);
    const about = "Give p, q and e; or n and e; or n and d. Every section below uses this key. Textbook RSA is for learning only.";
    return section("The key", about, inputs, buttons, below, draw.element, this.review.element);
  }

  private remember({ data }: Reply): void {
    for (const prime of data.primes ?? []) this.primes.add(prime);
  }

  private setState(state: typeof this.state): void {
    this.state = state;
    for (const follower of this.followers) follower();
  }
}
