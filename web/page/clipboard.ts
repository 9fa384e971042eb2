// Buttons that copy text.

import { announce, button, element } from "./dom";

/** For this many milliseconds, a button shows whether it has copied. */
const OUTCOME_TIME = 1500;

/** The outcome is laid over the label, so that the button keeps its size. */
export function copier(label: string, text: () => string, spoken?: string, onCopied?: () => void): HTMLButtonElement {
  const outcome = element("span", { class: "outcome", "aria-hidden": "true" });
  const press = async (): Promise<void> => {
    const isCopied = await copy(text());
    if (isCopied) onCopied?.();
    outcome.textContent = isCopied ? "Copied" : "Failed";
    announce(isCopied ? "Copied" : "The browser refused to copy");
    setTimeout(() => (outcome.textContent = ""), OUTCOME_TIME);
  };
  const made = button(label, () => void press(), spoken);
  made.append(outcome);
  return made;
}

async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // The Clipboard API is not available on plain HTTP, so fall back to execCommand.
    const fill = (event: ClipboardEvent): void => {
      event.clipboardData?.setData("text/plain", text);
      event.preventDefault();
    };
    document.addEventListener("copy", fill, { once: true });
    // eslint-disable-next-line @typescript-eslint/no-deprecated
    return document.execCommand("copy");
  }
}
