// The panel that says why ruin changed.
import { button, el, patch } from "../dom.js";
import { sentence } from "../figures.js";
import { seconds } from "../format.js";
import { follow } from "../live.js";
import { attribution } from "../panels/attribution.js";
import { empty, panel } from "../panels/parts.js";
import { followBasis } from "./basis.js";
import { horizonPicker } from "./picker.js";

/** @import { Attribution, Change } from "../../api.d.ts" */

const DAY = 86400;
/** A length of 0 compares the last two assessments. @type {[label: string, length: number][]} */
const PERIODS = [["Latest", 0], ["1 day", DAY], ["1 week", 7 * DAY], ["1 month", 30.4375 * DAY], ["1 year", 365.25 * DAY]];
const USUAL_PERIOD = 30.4375 * DAY;

/**
 * A full-width panel that fetches its own data until signal ends it. Mount it once, outside patched content.
 * @param {string} name @param {(change: Change) => boolean} affectedBy @param {AbortSignal} signal
 * @returns {HTMLElement}
 */
export function changePanel(name, affectedBy, signal) {
  /** A length in seconds that trails the portfolio's clock, or a fixed start. @type {number | string} */
  let period = USUAL_PERIOD;
  /** The time of the latest assessment. @type {number | null} */
  let clock = null;
  /** @type {Attribution | null} */
  let latest = null;

  const results = el("div", { class: "stack attribution" }, empty("Loading…"));
  const presets = PERIODS.map(([label, length]) => ({ length, control: button(label, () => choose(length)) }));
  const date = el("input", { type: "date", max: "9999-12-31" });
  date.addEventListener("change", () => choose(date.value ? `${date.value}T00:00:00Z` : USUAL_PERIOD));
  const picker = horizonPicker("Horizon of the change", render);

  /** @param {number | string} chosen */
  function choose(chosen) {
    period = chosen;
    if (typeof chosen === "number") date.value = "";
    for (const { length, control } of presets) control.ariaPressed = String(length === chosen);
    results.ariaBusy = "true";
    refetch();
  }

  /** @param {number} now */
  function since(now) {
    if (typeof period === "string") return period;
    return period > 0 ? new Date((now - period) * 1000).toISOString() : null;
  }

  function render() {
    if (!latest) return;
    const { from, to, forecast, notes } = latest;
    const shown = picker.offer((forecast?.horizons ?? []).map((split, index) => ({ path: `forecast.horizons.${index}.`, years: split.years, split })));
    if (from?.id === to?.id) return patch(results, empty("This period holds only one assessment, so there is nothing to compare."));
    const content = shown && forecast && from && to && attribution(shown.split, shown.years, { ...forecast.from, as_of: from.as_of }, { ...forecast.to, as_of: to.as_of });
    const reasons = Object.entries(notes ?? {}).filter(([path]) => (shown ? path.startsWith(shown.path) : path === "forecast"));
    const said = [...new Set(reasons.map(([, text]) => sentence(text)))].join(" ");
    patch(results, ...(content ? [...content, said && el("p", { class: "note" }, said)] : [empty(`The change cannot be split. ${said}`)]));
  }

  /** @param {Attribution} answer */
  function show(answer) {
    latest = answer;
    results.ariaBusy = "false";
    render();
  }

  const refetch = follow(signal, {
    request: () => (clock === null ? null : { path: `portfolios/${encodeURIComponent(name)}/change`, query: { since: since(clock) } }),
    affectedBy, restMs: 2000,
    show, preview: show, // An answer names its own dates, so one for an earlier period cannot mislead.
    refused(reason) {
      latest = null;
      results.ariaBusy = "false";
      picker.offer([]);
      patch(results, empty(sentence(reason)));
    },
  });
  followBasis(name, affectedBy, signal, (assessment) => {
    const before = clock;
    clock = assessment?.as_of ? seconds(assessment.as_of) : null;
    if (clock === null) patch(results, empty("Not assessed yet."));
    else if (clock !== before) refetch();
  });
  for (const { length, control } of presets) control.ariaPressed = String(length === period);
  return panel("Why it changed", "The change in the forecast's chance of ruin between two assessments, split into four parts that add up to it.",
    el("div", { class: "row apart" },
      el("div", { class: "row", role: "group", "aria-label": "Period of the change" },
        el("div", { class: "buttons" }, ...presets.map(({ control }) => control)), el("label", {}, "or since", date)),
      el("div", { class: "row" }, el("span", { class: "note" }, "Horizon"), picker.element)),
    results);
}
