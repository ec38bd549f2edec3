// Takes a file that is chosen, or dropped on any page, to the upload page.
import { el } from "../dom.js";

/** @type {File | undefined} */
let waiting;
/** @type {((file: File) => void) | null} */
let taker = null;

/** @param {File | undefined} file */
function offer(file) {
  if (!file) return;
  if (taker) return taker(file);
  waiting = file;
  const name = /^#\/portfolios\/([\w-]+)/.exec(location.hash)?.[1];
  location.hash = name ? `#/upload?portfolio=${name}` : "#/upload";
}

/** Hands over the file that led here, and each later one until signal ends the visit. @param {(file: File) => void} take @param {AbortSignal} signal */
export function takeFiles(take, signal) {
  taker = take;
  signal.addEventListener("abort", () => (taker = null));
  if (waiting) take(waiting);
  waiting = undefined;
}

export function catchDrops() {
  for (const kind of /** @type {const} */ (["dragover", "drop"])) {
    addEventListener(kind, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault(); // The browser would leave the page for the file.
      if (kind === "drop") offer(event.dataTransfer.files[0]);
    });
  }
}

export function dropZone() {
  const input = el("input", { type: "file" });
  input.addEventListener("change", () => {
    offer(input.files?.[0]);
    input.value = ""; // The same file may be chosen again, once it is corrected.
  });
  return el("label", { class: "drop" }, input,
    el("strong", {}, "Drop a file here, or choose one"),
    el("span", { class: "note" }, "A workbook or CSV with a date and an amount for each claim, or a list of policies."));
}
