// The name, unit, explanation and spelling of each figure, and how to read one from an assessment.
import { duration, money, number, odds, percent, probability } from "./format.js";

/** @import { Assessment, Condition, Forecast } from "../api.d.ts" */

/**
 * @typedef {object} Measure
 * @property {string} label
 * @property {string} meaning one line
 * @property {string} [unit] left out where the written value carries its own
 * @property {(value: number, error?: number) => string} write
 * @property {(value: number, error?: number) => string} [restate] the same value put another way
 */

/**
 * A figure ready to show.
 * @typedef {object} Reading
 * @property {string} text the value, or the word that stands in for it
 * @property {boolean} [absent] there is no finite value
 * @property {string} [aside] the value put another way
 * @property {string} [remark] the reason for an absent value, or a caution about a present one
 */

const INFINITE = "infinite: ";

/** Shows a quantity that is lost in its numerical error as a bound. @param {(value: number) => string} write */
const bounded = (write) => (/** @type {number} */ value, error = 0) =>
  error > 0 && value <= error ? `< ${write(error).replace("< ", "")}` : write(value);

const chance = { write: probability, restate: odds };
const amount = { write: bounded(money), unit: "in currency" };

/** Measures by the names that rules use: a JSON path, or a key of a horizon. @satisfies {Record<string, Measure>} */
export const MEASURES = {
  surplus: { ...amount, label: "Surplus", meaning: "Capital plus premium earned, less claims." },
  "observed.lowest": { ...amount, label: "Lowest surplus", meaning: "The lowest point of the whole path." },
  "observed.spells": { label: "Spells below zero", unit: "so far", meaning: "Separate stretches with a negative surplus.", write: (spells) => number(spells, 15) },
  "observed.time_below": { label: "Time below zero", meaning: "The length of all those spells together.", write: duration },
  "observed.recovery_cost": { label: "Recovery cost", unit: "currency × years", meaning: "The deficit, summed over the time it lasted.", write: money },
  ruin: { ...chance, label: "Ruin probability", meaning: "The chance that the surplus goes below zero." },
  de_vylder: { ...chance, label: "De Vylder approximation", meaning: "A three-moment check on the ruin probability." },
  time_below: { label: "Expected time below zero", meaning: "Time in deficit, averaged over all futures.", write: bounded(duration) },
  recovery_cost: { ...amount, label: "Expected recovery cost", unit: "currency × years", meaning: "Deficit × time, averaged over all futures." },
  "model.rate": { label: "Claim rate", unit: "claims a year", meaning: "How often claims have come of late.", write: (rate) => number(rate, 4) },
  "model.claim_mean": { ...amount, label: "Mean claim", meaning: "The average claim under the fitted law." },
  "model.premium": { ...amount, label: "Premium", unit: "a year", meaning: "The income that the forecast assumes." },
  "model.loading": { label: "Loading", meaning: "Premium's margin over expected claims.", write: (loading) => percent(loading) },
  adjustment_coefficient: { label: "Adjustment coefficient", unit: "per unit of currency", meaning: "How fast ruin fades as surplus grows.", write: (coefficient) => number(coefficient) },
  lundberg_bound: { ...chance, label: "Lundberg bound", meaning: "A ceiling on the chance of ruin ever." },
  cramer_lundberg: { ...chance, label: "Cramér–Lundberg", meaning: "Approximates ruin ever, for a large surplus." },
};

/**
 * Reads the figure at a JSON path, such as "horizons.0.ruin".
 * @param {Assessment | null} assessment @param {string} path @param {Measure} measure
 * @returns {Reading}
 */
export function read(assessment, path, measure) {
  if (!assessment) return { text: "No figure", absent: true, remark: "Not assessed yet." };
  /** @type {unknown} */
  let value = assessment;
  for (const key of path.split(".")) value = value && typeof value === "object" ? Reflect.get(value, key) : undefined;
  const remark = assessment.notes?.[path] ?? "";
  if (typeof value === "number") {
    const error = assessment.errors?.[path];
    return { text: measure.write(value, error), aside: measure.restate?.(value, error), remark: sentence(remark) };
  }
  if (remark.startsWith(INFINITE)) return { text: "Infinite", absent: true, remark: sentence(remark.slice(INFINITE.length)) };
  return { text: "No figure", absent: true, remark: sentence(remark) };
}

/** Gives a message from the server its capital and full stop. @param {string} text */
export function sentence(text) {
  return text && text.charAt(0).toUpperCase() + text.slice(1) + (/[.!?]$/.test(text) ? "" : ".");
}

/** Each horizon of an assessment, the infinite one last. @param {Assessment | null} assessment */
export function horizons(assessment) {
  /** @type {{path: string, years: number, forecast: Forecast | null}[]} */
  const finite = (assessment?.horizons ?? []).map((forecast, index) => ({ path: `horizons.${index}`, years: forecast.years, forecast }));
  return [...finite, { path: "ultimate", years: Infinity, forecast: assessment?.ultimate ?? null }];
}

/** The horizon that a summary leads with: the one nearest to a year. @param {Assessment | null} assessment */
export function leadingHorizon(assessment) {
  return horizons(assessment).reduce((best, next) => (Math.abs(Math.log(next.years)) < Math.abs(Math.log(best.years)) ? next : best));
}

/** "within 1 year", "ever". @param {number} years */
export function within(years) {
  return years === Infinity ? "ever" : `within ${duration(years)}`;
}

/** The measure that a rule watches, labelled with its horizon. @param {Condition} condition @returns {Measure} */
export function watched({ measure, horizon }) {
  /** @type {Record<string, Measure>} */
  const known = MEASURES;
  const key = measure.replace(/^ultimate\./, "");
  const found = known[key] ?? { label: measure, meaning: "", write: (value) => number(value, 4) };
  const years = key === measure ? horizon : Infinity;
  return years ? { ...found, label: `${found.label} ${within(years)}` } : found;
}

/** "Ruin probability within 1 year above 0.5%". @param {Condition} condition */
export function describe(condition) {
  const { label, write } = watched(condition);
  if (typeof condition.above === "number") return `${label} above ${write(condition.above)}`;
  return typeof condition.below === "number" ? `${label} below ${write(condition.below)}` : label;
}
