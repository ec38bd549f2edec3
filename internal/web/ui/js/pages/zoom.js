// The period that a portfolio's charts show, and the buttons that change it.
import { button, el, enable } from "../dom.js";

/** @import { Span } from "../charts/timeline.js" */

const DAY = 86400;
const NARROWEST = 10;
/** @type {[label: string, length: number | null][]} */
const PRESETS = [["1 month", 30.4375 * DAY], ["1 year", 365.25 * DAY], ["5 years", 5 * 365.25 * DAY], ["All", null]];

/** @param {() => void} onChange */
export function createZoom(onChange) {
  /** The whole path, as far as it is known. @type {Span | null} */
  let whole = null;
  /** A fixed span, a length that trails the clock, or null for everything. @type {Span | number | null} */
  let choice = null;

  /** @returns {Span | null} */
  function span() {
    if (typeof choice !== "number") return choice;
    return whole && { from: Math.max(whole.from, whole.to - choice), to: whole.to };
  }

  /** @param {Span | number | null} wanted */
  function choose(wanted) {
    choice = wanted;
    if (whole && wanted && typeof wanted === "object") {
      const length = Math.max(NARROWEST, wanted.to - wanted.from);
      const from = Math.max(whole.from, Math.min(wanted.from, whole.to - length));
      choice = length >= whole.to - whole.from ? null : { from, to: from + length };
    }
    markButtons();
    onChange();
  }

  /** Moves the ends of the span by shares of its length. @param {string} label @param {string} name @param {number} start @param {number} end */
  function step(label, name, start, end) {
    const control = button(label, () => {
      const now = span() ?? whole;
      if (now) choose({ from: now.from + start * (now.to - now.from), to: now.to + end * (now.to - now.from) });
    });
    control.title = control.ariaLabel = name;
    return control;
  }

  const presets = PRESETS.map(([label, length]) => ({ length, control: button(label, () => choose(length)) }));
  const zoomIn = step("+", "Zoom in", 0.25, -0.25);
  const whenZoomed = [step("−", "Zoom out", -0.5, 0.5), step("←", "Earlier", -0.5, -0.5), step("→", "Later", 0.5, 0.5)];

  function markButtons() {
    for (const { length, control } of presets) control.ariaPressed = String(length === choice);
    for (const control of whenZoomed) enable(control, choice !== null);
  }
  markButtons();

  return {
    element: el("div", { class: "row apart", role: "group", "aria-label": "Period shown" },
      el("div", { class: "buttons" }, ...presets.map(({ control }) => control)),
      el("div", { class: "buttons" }, zoomIn, ...whenZoomed)),
    choose,
    /** The span to draw. */
    shown: () => span() ?? whole,
    /** The span to fetch. A length that trails the clock has no end. */
    query() {
      const wanted = span();
      const time = (/** @type {number} */ at) => new Date(at * 1000).toISOString();
      return wanted ? { from: time(wanted.from), to: typeof choice === "number" ? null : time(wanted.to) } : {};
    },
    /** Learns the ends of the whole path from the times that `query` fetched. @param {number} first @param {number} last */
    extend(first, last) {
      if (choice === null || !whole) whole = { from: first, to: last };
      else if (typeof choice === "number") whole.to = last;
    },
    /** Lets a fixed span be moved on to events that came after it was chosen. @param {number} clock */
    reach(clock) {
      if (whole && choice !== null) whole.to = Math.max(whole.to, clock);
    },
  };
}
