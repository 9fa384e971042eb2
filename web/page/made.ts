// The list of everything that was made in this tab. It stands below every view.

import { button, element, section, tools, visible } from "./dom";
import { belongingTo, outputTools } from "./output";
import { goTo } from "./router";
import { discard, type Item, onShelfChange, shelved, takers } from "./shelf";

const list = element("ul", { class: "made" });
const made = section("Made in this tab", "Save what you want to keep. It is lost when you close or reload the page.", list);

function focusHeading(): void {
  made.querySelector("h2")?.focus({ preventScroll: true });
}

function unsavedCount(): number {
  return shelved().filter(({ isSaved }) => !isSaved).length;
}

/** A button for each field that takes the item. It fills the field and goes there. */
function placesFor({ file, kind }: Item): HTMLElement[] {
  const inPageOrder = [...takers].sort((a, b) => (a.element.compareDocumentPosition(b.element) & Node.DOCUMENT_POSITION_FOLLOWING ? -1 : 1));
  return inPageOrder.flatMap((taker) => {
    const place = taker.element.closest("section");
    if (!place || !taker.kinds.includes(kind)) return [];
    const use = (): void => {
      goTo(place);
      taker.use(file);
    };
    return [button(`${place.ariaLabel ?? ""}: ${taker.label}`, use)];
  });
}

function askAndDiscard(item: Item, click: MouseEvent): void {
  // The second click of a double click lands on the next item's button.
  if (click.detail > 1) return;
  const loss = item.kind === "private key" ? " Without it, nothing that was encrypted to this pair can be opened." : "";
  if (!item.isSaved && !confirm(`${visible(item.file.name)} is not saved.${loss} Discard it?`)) return;
  focusHeading();
  discard(item);
}

function row(item: Item): HTMLElement {
  const name = visible(item.file.name);
  const places = tools(...placesFor(item));
  const showPlaces = (isShown: boolean): void => {
    places.hidden = !isShown;
    use.ariaExpanded = String(isShown);
  };
  const use = button("Use", () => { showPlaces(places.hidden); }, `Use ${name} in a field`);
  showPlaces(false);
  const discarder = button("Discard", askAndDiscard.bind(null, item), `Discard ${name}`);
  const about = element("p", {}, element("strong", {}, name), ` ${item.kind}, made at ${item.madeAt.toLocaleTimeString()}`);
  const uses = places.childElementCount > 0 ? [use] : [];
  return belongingTo(item, element("li", {}, about, outputTools(item, ...uses, discarder), places));
}

/** Puts the list on the page, with a button in the header that leads to it. Both appear with the first file. */
export function listWhatIsMade(): void {
  const leader = button("", () => {
    made.scrollIntoView();
    focusHeading();
  });
  made.hidden = leader.hidden = true;
  document.querySelector("main")?.append(made);
  document.querySelector("header")?.append(leader);
  onShelfChange((item, change) => {
    if (change === "made") list.prepend(row(item));
    made.hidden = leader.hidden = false;
    leader.textContent = `Made in this tab: ${shelved().length}, not saved: ${unsavedCount()}`;
  });
  addEventListener("beforeunload", (event) => {
    // This makes the browser ask before it leaves the page.
    if (unsavedCount() > 0) event.preventDefault();
  });
}
