// What was observed, and the fitted model's figures in full: what it expects, how sure that is, and what the target needs.
import { el } from "../dom.js";
import { MEASURES, horizons, read, readInterval } from "../figures.js";
import { duration, moment, money, probability } from "../format.js";
import { figure, panel, readingTable } from "./parts.js";

/** @import { Assessment, Portfolio } from "../../api.d.ts" */

const INTERVAL = { label: "90% interval", meaning: "The true chance lies in such a range 9 times in 10." };

/** @param {Pick<Portfolio, "observed">} portfolio */
export function observedPanel({ observed }) {
  const figures = /** @type {const} */ (["lowest", "spells", "time_below", "recovery_cost"]).map((key) => {
    const measure = MEASURES[`observed.${key}`];
    return figure(measure, { text: measure.write(Number(observed[key])) });
  });
  return panel("Observed", "What has happened since the first event, exactly, from the ledger.", el("dl", { class: "figures" }, ...figures));
}

/** A row for each horizon. @param {Assessment} assessment @param {(keyof typeof MEASURES | "interval")[]} keys */
function byHorizon(assessment, keys) {
  return readingTable("Horizon",
    keys.map((key) => (key === "interval" ? INTERVAL : MEASURES[key])),
    horizons(assessment, "fitted").map(({ path, years }) => ({
      label: years === Infinity ? "Ever" : duration(years),
      readings: keys.map((key) => (key === "interval" ? readInterval(assessment, path) : read(assessment, `${path}.${key}`, MEASURES[key]))),
    })));
}

/** @param {Assessment} assessment */
export function expectedPanel(assessment) {
  const { model, as_of, target } = assessment;
  const start = `${model.surplus === null ? "" : ` from a surplus of ${money(model.surplus)}`}${as_of ? ` on ${moment(as_of)}` : ""}`;
  return panel("Expected", `What the fitted model gives${start}${target ? `, and what a target of ${probability(target)} needs` : ""}.`,
    ...byHorizon(assessment, ["ruin", "de_vylder", "time_below", "recovery_cost", ...(target ? /** @type {const} */ (["capital_needed", "premium_needed"]) : [])]));
}

/** @param {Assessment} current @param {Assessment | null} settled the newest assessment whose intervals are worked out */
export function uncertaintyPanel(current, settled) {
  const assessment = settled ?? current;
  const which = `From the assessment of ${assessment.as_of ? moment(assessment.as_of) : "the model"}`;
  return panel("Uncertainty", "How far ruin could be off because the claim rate, the claim law and its tail are estimates.",
    ...byHorizon(assessment, ["ruin", "interval"]),
    el("p", { class: "note stamp" }, assessment === current ? `${which}, which is the current one.` : `${which}. The current one is still being worked out.`));
}
