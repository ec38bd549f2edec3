// The name, unit, explanation and spelling of each figure, and how to read one from an assessment.
import { count, duration, interval, money, moneyError, number, odds, percent, probability, roughMoney } from "./format.js";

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
const NOT_YET = "still being worked out";

/** Shows a quantity that is lost in its numerical error as a bound. @param {Measure["write"]} write */
const bounded = (write) => (/** @type {number} */ value, error = 0) =>
  error > 0 && value <= error ? `< ${write(error).replace("< ", "")}` : write(value, error);

const chance = { write: probability, restate: odds };
const coefficient = { write: (/** @type {number} */ value) => number(value), unit: "per unit of currency" };
const amount = { write: bounded(money), unit: "in currency" };
/** An amount that may come from a simulation. */
const estimate = { ...amount, write: bounded(roughMoney), restate: (/** @type {number} */ value, error = 0) => (value > error ? moneyError(value, error) : "") };

/** Measures by the names that rules use: a JSON path, or a key of a horizon. @satisfies {Record<string, Measure>} */
export const MEASURES = {
  surplus: { ...amount, label: "Surplus", meaning: "Capital plus premium earned, less claims." },
  "observed.lowest": { ...amount, label: "Lowest surplus", meaning: "The lowest point of the whole path." },
  "observed.spells": { label: "Spells below zero", unit: "so far", meaning: "Separate stretches with a negative surplus.", write: (spells) => number(spells, 15) },
  "observed.time_below": { label: "Time below zero", meaning: "The length of all those spells together.", write: duration },
  "observed.recovery_cost": { label: "Recovery cost", unit: "currency × years", meaning: "The deficit, summed over the time it lasted.", write: money },
  ruin: { ...chance, label: "Ruin probability", meaning: "The chance that the surplus goes below zero." },
  de_vylder: { ...chance, label: "De Vylder approximation", meaning: "A three-moment check on the ruin probability." },
  ruin_averaged: { ...chance, label: "Averaged ruin", meaning: "Ruin averaged over the plausible models." },
  "interval.0": { ...chance, label: "Lower end of the ruin interval", meaning: "Where the 90% interval starts." },
  "interval.1": { ...chance, label: "Upper end of the ruin interval", meaning: "Where the 90% interval ends." },
  capital_needed: { ...estimate, label: "Capital needed", meaning: "The surplus in all that meets the target." },
  premium_needed: { ...estimate, label: "Premium needed", unit: "a year", meaning: "The premium in all that meets it instead." },
  time_below: { label: "Expected time below zero", meaning: "Time in deficit, averaged over all futures.", write: bounded(duration) },
  recovery_cost: { ...estimate, label: "Expected recovery cost", unit: "currency × years", meaning: "Deficit × time, averaged over all futures." },
  "model.rate": { label: "Claim rate", unit: "claims a year", meaning: "How often claims have come of late.", write: (rate) => number(rate, 4) },
  "model.claim_mean": { ...amount, label: "Mean claim", meaning: "The average claim under the fitted law." },
  "model.premium": { ...amount, label: "Premium", unit: "a year", meaning: "The income that the forecast assumes." },
  "model.loading": { label: "Loading", meaning: "Premium's margin over expected claims.", write: (loading) => percent(loading) },
  adjustment_coefficient: { ...coefficient, label: "Adjustment coefficient", meaning: "How fast ruin fades as surplus grows." },
  lundberg_bound: { ...chance, label: "Lundberg bound", meaning: "A ceiling on the chance of ruin ever." },
  cramer_lundberg: { ...chance, label: "Cramér–Lundberg", meaning: "Approximates ruin ever, for a large surplus." },
  refined_bound: { ...chance, label: "Refined bound", meaning: "A tighter ceiling on ruin ever than Lundberg's." },
  "model.interest": { label: "Force of interest", unit: "a year", meaning: "The return, compounded continuously.", write: (force) => percent(force) },
  "interest.bound1": { ...chance, label: "First bound", meaning: "A ceiling on ruin ever that allows for interest." },
  "interest.bound2": { ...chance, label: "Second bound", meaning: "Another such ceiling; the lower one counts." },
  "interest.r1": { ...coefficient, label: "First coefficient", meaning: "How fast the first bound fades as surplus grows." },
  "interest.r2": { ...coefficient, label: "Second coefficient", meaning: "How fast the second bound fades as surplus grows." },
  "periods.ultimate.ruin": { ...chance, label: "Ruin at any date", meaning: "The chance of a deficit at some date, ever." },
  "aggregate.mean": { ...amount, label: "Expected total claims", meaning: "The claim rate times the mean claim." },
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
  return { text: remark === NOT_YET ? "Not yet" : "No figure", absent: true, remark: sentence(remark) };
}

/** Whether a figure is only late, as intervals are for a moment. @param {Assessment} assessment @param {string} path */
export const isPending = (assessment, path) => assessment.notes?.[path] === NOT_YET;

/** Reads the interval of the horizon at a path, such as "horizons.0". @param {Assessment | null} assessment @param {string} path @returns {Reading} */
export function readInterval(assessment, path) {
  const ends = horizons(assessment).find((horizon) => horizon.path === path)?.forecast?.interval;
  if (!ends) return read(assessment, `${path}.interval`, MEASURES.ruin);
  return { text: interval(ends, assessment?.errors?.[`${path}.ruin`]), remark: sentence(assessment?.notes?.[`${path}.interval`] ?? "") };
}

/**
 * A law written `family:name=value,...`, in words. A list may hold thousands of values, and is only counted.
 * @param {Assessment} assessment @param {"claims" | "waits"} key
 * @returns {Reading}
 */
export function readLaw({ model, notes }, key) {
  const remark = sentence(notes?.[`model.${key}`] ?? "");
  const law = model[key];
  if (!law) return { text: "No law", absent: true, remark };
  const [family = "", parameters = ""] = law.split(/:(.*)/);
  const written = parameters.split(",").flatMap((parameter) => {
    const [name = "", given = ""] = parameter.split("=");
    if (name === "weights") return [];
    if (name === "values") return [count(given.split("/").length, "amount")];
    const size = Number(given);
    return [`${name} ${Number.isNaN(size) ? given.slice(0, 40) : Math.abs(size) >= 1000 ? money(size) : number(size, 4)}`];
  });
  return { text: family === "table" ? "Empirical" : family.charAt(0).toUpperCase() + family.slice(1), aside: written.join(", "), remark };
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

/** @param {number} a @param {number} b in years, or Infinity */
export const sameHorizon = (a, b) => a === b || Math.abs(a - b) < 1e-9;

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
