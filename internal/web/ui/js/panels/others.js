// The models beside the classical one: next year's total claims, and reporting dates, interest and renewal where they are set.
import { el } from "../dom.js";
import { MEASURES, read, readLaw, sentence } from "../figures.js";
import { duration, number, percent, probability } from "../format.js";
import { figure, figureAt, note, panel, readingTable } from "./parts.js";

/** @import { Assessment } from "../../api.d.ts" */

/** A longer list of reporting dates is thinned to so many rows. */
const DATES_SHOWN = 8;

/** A panel for a part that was asked for and could not be made. @param {string} title @param {string | undefined} reason */
const missing = (title, reason) => (reason ? panel(title, `No figure. ${sentence(reason)}`) : null);

/** @param {Assessment} assessment */
export function totalClaimsPanel(assessment) {
  const { aggregate, notes } = assessment;
  const title = "Next year's total claims";
  if (!aggregate) return missing(title, notes?.aggregate);
  const spread = read(assessment, "aggregate.variance", { ...MEASURES.surplus, write: (variance) => MEASURES.surplus.write(Math.sqrt(variance)) });
  return panel(title, "The sum of all claims over the coming year, before premium.",
    el("dl", { class: "figures" },
      figureAt(assessment, "aggregate.mean", MEASURES["aggregate.mean"]),
      figure({ label: "Standard deviation", meaning: "The root of the variance. With a heavy tail, rare years make most of it." }, spread),
      ...(aggregate.quantiles ?? []).flatMap(({ probability: level }, index) => {
        const rarity = `1 in ${number(1 / (1 - level))}`;
        return [
          figureAt(assessment, `aggregate.quantiles.${index}.amount`, { ...MEASURES.surplus, label: `A ${rarity} year`, meaning: `The total stays under this in ${percent(level, 6)} of years.` }),
          figureAt(assessment, `aggregate.quantiles.${index}.tail_mean`, { ...MEASURES.surplus, label: "Mean beyond that", meaning: "The average total in the years that are worse." }),
        ];
      })),
    note(sentence(notes?.aggregate ?? "")));
}

/** @param {Assessment} assessment */
export function periodsPanel(assessment) {
  const { periods, notes } = assessment;
  const title = "At reporting dates";
  if (!periods?.ruin_by_period || !periods.period_years) return missing(title, notes?.periods);
  const span = periods.period_years;
  const dates = periods.ruin_by_period.length;
  const stride = Math.ceil(dates / DATES_SHOWN);
  const shown = periods.ruin_by_period.map((_, index) => index).filter((index) => (index + 1) % stride === 0 || index === 0 || index === dates - 1);
  const { inflation, inflation_law: drawn } = periods.model;
  const growth = drawn ? ` Inflation is drawn from ${drawn}.` : inflation ? ` Inflation is ${percent((1 + inflation) ** (1 / span) - 1)} a year.` : "";
  const last = duration(dates * span);
  return panel(title, `Ruin counts only on the days when accounts are drawn up, ${duration(span)} apart.${growth}`,
    el("dl", { class: "figures" },
      figureAt(assessment, "periods.ultimate.ruin", MEASURES["periods.ultimate.ruin"]),
      figureAt(assessment, "periods.capital_needed", { ...MEASURES.capital_needed, meaning: `Keeps ruin at dates to ${probability(periods.target)} over ${last}.` }),
      figureAt(assessment, "periods.deficit_mean", { ...MEASURES.surplus, label: "Mean deficit", meaning: `The shortfall, given ruin within ${last}.` }),
      figureAt(assessment, "periods.lundberg_bound", { ...MEASURES.lundberg_bound, meaning: "A ceiling on ruin at any date." })),
    ...readingTable("Date",
      [{ label: "Ruin by then", meaning: "The chance of a deficit at that date or an earlier one." }, { label: "Mean surplus", meaning: "At that date, given no ruin so far." }],
      shown.map((index) => ({
        label: `In ${duration((index + 1) * span)} (date ${index + 1})`,
        readings: [read(assessment, `periods.ruin_by_period.${index}`, MEASURES.ruin), read(assessment, `periods.surplus_by_period.${index}.mean`, MEASURES.surplus)],
      }))),
    note(shown.length < dates && `${shown.length} of the ${dates} dates are shown; the API gives them all.`));
}

/** @param {Assessment} assessment */
export function interestPanel(assessment) {
  if (!assessment.model.interest) return null;
  const paths = /** @type {const} */ (["model.interest", "interest.bound1", "interest.bound2", "interest.r1", "interest.r2"]);
  return panel("Interest", "The surplus earns a return, and the fitted model's figures allow for it.",
    el("dl", { class: "figures" }, ...paths.map((path) => figureAt(assessment, path, MEASURES[path]))));
}

/** @param {Assessment} assessment */
export function renewalPanel(assessment) {
  if (!assessment.model.waits) return null;
  return panel("Renewal arrivals", "The waits between claims have a fitted law, and the fitted model's figures allow for it.",
    el("dl", { class: "figures" },
      figure({ label: "Law of the waits", meaning: "How the waits between claims are spread." }, { text: readLaw(assessment, "waits").text }),
      figureAt(assessment, "model.rate", { label: "Mean wait", meaning: "The average time from one claim to the next.", write: (rate) => duration(1 / rate) }),
      "refined_bound" in assessment && figureAt(assessment, "refined_bound", MEASURES.refined_bound)));
}
