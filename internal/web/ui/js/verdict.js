// What a portfolio's forecast says against its target.

import { breach } from "./danger.js";
import { leadingHorizon } from "./figures.js";
import { moneyError, roughMoney } from "./format.js";

/** @import { Assessment } from "../api.d.ts" */
/** @import { Tone } from "./danger.js" */

/** @typedef {{tone: Tone, label: string}} Verdict */

/** @type {Verdict} */
export const NOT_KNOWN = { tone: "neutral", label: "Not known" };

/** Good news is green only if no warning stands against it. @param {string} label @param {Assessment | null} assessment @returns {Verdict} */
export function allClear(label, assessment) {
  return assessment?.warnings?.length ? { tone: "caution", label: `${label}?` } : { tone: "calm", label };
}

/** @param {number} surplus the ledger's, which may be newer than the assessment @param {Assessment | null} assessment @returns {Verdict} */
export function solvencyVerdict(surplus, assessment) {
  const below = breach(surplus, assessment);
  if (below) return { tone: "danger", label: below };
  const path = "forecast.solvency_ratio";
  const ratio = assessment?.status?.[path] === "infinite" ? Infinity : assessment?.forecast?.solvency_ratio;
  if (typeof ratio !== "number") return NOT_KNOWN;
  if (Math.abs(ratio - 1) < (assessment?.errors?.[path] ?? 0)) return { tone: "caution", label: "Near 1" };
  return ratio < 1 ? { tone: "danger", label: "Not covered" } : allClear("Covered", assessment);
}

/** @param {number} surplus the ledger's @param {Assessment | null} assessment @returns {Verdict} */
export function ruinVerdict(surplus, assessment) {
  const below = breach(surplus, assessment);
  if (below) return { tone: "danger", label: below };
  const { path, outlook } = leadingHorizon(assessment);
  if (typeof outlook?.ruin !== "number" || !assessment?.target) return NOT_KNOWN;
  if (Math.abs(outlook.ruin - assessment.target) < (assessment.errors?.[`${path}.ruin`] ?? 0)) return { tone: "caution", label: "Near target" };
  return outlook.ruin > assessment.target ? { tone: "danger", label: "Over target" } : allClear("Within target", assessment);
}

/**
 * The capital to add, or that is to spare, with the numerical error of the one-year capital.
 * @param {Assessment | null} assessment
 * @returns {{short: boolean, amount: string, error: string, verdict: Verdict} | null}
 */
export function capitalGap(assessment) {
  const { one_year_capital: capital, surplus } = assessment?.forecast ?? {};
  if (typeof capital !== "number" || typeof surplus !== "number") return null;
  const [gap, error] = [capital - surplus, assessment?.errors?.["forecast.one_year_capital"] ?? 0];
  /** @type {Verdict} */
  const verdict = Math.abs(gap) < error ? { tone: "caution", label: "Near target" } : gap > 0 ? { tone: "caution", label: "Short" } : allClear("No need", assessment);
  return { short: gap > 0, amount: roughMoney(Math.abs(gap), error), error: moneyError(gap, error), verdict };
}
