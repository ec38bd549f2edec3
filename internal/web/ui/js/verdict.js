// What a portfolio's figures say against its target, and which assessment its intervals belong to.
import { MEASURES, horizons, isPending, leadingHorizon, read } from "./figures.js";
import { day, moneyError, roughMoney } from "./format.js";

/** @import { Assessment } from "../api.d.ts" */
/** @import { Tone } from "./danger.js" */
/** @typedef {{tone: Tone, label: string}} Verdict */

/** @param {number} surplus the ledger's, which may be newer than the assessment @param {Assessment | null} assessment @returns {Verdict} */
export function ruinVerdict(surplus, assessment) {
  if (surplus < 0) return { tone: "danger", label: "Below zero" };
  const { path, forecast } = leadingHorizon(assessment);
  if (typeof forecast?.ruin !== "number" || !assessment?.target) return { tone: "neutral", label: "Not known" };
  if (Math.abs(forecast.ruin - assessment.target) < (assessment.errors?.[`${path}.ruin`] ?? 0)) return { tone: "caution", label: "Near target" };
  return forecast.ruin > assessment.target ? { tone: "danger", label: "Over target" } : { tone: "calm", label: "Within target" };
}

/**
 * Whether the whole interval lies on one side of the target. An earlier one that the current figure has left says nothing of it.
 * @param {Assessment | null} assessment has the interval @param {Assessment | null} current
 * @returns {Verdict}
 */
export function intervalVerdict(assessment, current) {
  const ends = leadingHorizon(assessment).forecast?.interval;
  if (!ends || !assessment?.target) return { tone: "neutral", label: "Not known" };
  const { path, forecast } = leadingHorizon(current);
  const [ruin, error] = [forecast?.ruin ?? NaN, current?.errors?.[`${path}.ruin`] ?? 0];
  if (assessment !== current && !(ruin >= ends[0] - error && ruin <= ends[1] + error)) return { tone: "neutral", label: "Out of date" };
  if (ends[1] <= assessment.target) return { tone: "calm", label: "Clearly within" };
  return ends[0] > assessment.target ? { tone: "danger", label: "Clearly over" } : { tone: "caution", label: "Spans target" };
}

/**
 * The capital to add, or that is to spare, with the numerical error of the capital needed.
 * @param {Assessment | null} assessment
 * @returns {{short: boolean, amount: string, error: string, verdict: Verdict} | null}
 */
export function capitalGap(assessment) {
  const { path, forecast } = leadingHorizon(assessment);
  const surplus = assessment?.model.surplus;
  if (typeof forecast?.capital_needed !== "number" || typeof surplus !== "number") return null;
  const [gap, error] = [forecast.capital_needed - surplus, assessment?.errors?.[`${path}.capital_needed`] ?? 0];
  /** @type {Verdict} */
  const verdict = Math.abs(gap) < error ? { tone: "caution", label: "Near target" } : gap > 0 ? { tone: "caution", label: "Short" } : { tone: "calm", label: "No need" };
  return { short: gap > 0, amount: roughMoney(Math.abs(gap), error), error: moneyError(gap, error), verdict };
}

/** @param {Assessment} assessment */
const isSettled = (assessment) => !horizons(assessment).some(({ path }) => isPending(assessment, `${path}.interval`));

/**
 * The assessment whose intervals to show: the current one once they are worked out, and until then the newest earlier one.
 * @param {Assessment | null} current @param {(Assessment | null)[]} earlier newest first among those of as many events
 */
export function newestSettled(current, earlier) {
  if (!current || isSettled(current)) return current;
  const known = earlier.flatMap((each) => (each && isSettled(each) && (each.events ?? 0) <= (current.events ?? 0) ? [each] : []));
  return known.toSorted((a, b) => (b.events ?? 0) - (a.events ?? 0))[0] ?? null;
}

/** Says which assessment an interval belongs to. @param {Assessment} current @param {Assessment} settled */
export function settledFor(current, settled) {
  const ruin = read(settled, `${leadingHorizon(settled).path}.ruin`, MEASURES.ruin).text;
  const which = `For the assessment${settled.as_of ? ` of ${day(settled.as_of)}` : ""} (ruin ${ruin})`;
  return settled === current ? `${which}, which is the current one.` : `${which}. The next is still being worked out.`;
}
