// The four answers at the top of a portfolio: are we safe, how likely is ruin, what would fix it, and why did it change.
import { apportion } from "../apportion.js";
import { el } from "../dom.js";
import { MEASURES, leadingHorizon, read, sameHorizon, sentence, within } from "../figures.js";
import { count, day, fullMoney, money, probability } from "../format.js";
import { NOT_KNOWN, allClear, capitalGap, ruinVerdict, solvencyVerdict } from "../verdict.js";
import { badge, note, value } from "./parts.js";

/** @import { Assessment, Attribution, Cause, Portfolio } from "../../api.d.ts" */
/** @import { Child } from "../dom.js" */
/** @import { Reading } from "../figures.js" */
/** @import { Verdict } from "../verdict.js" */

/** @type {[Cause, string][]} */
const CAUSES = [["surplus", "Surplus"], ["rate", "Claim rate"], ["size", "Claim size"], ["premium", "Premium"]];
/** A smaller change in a probability moves no decision. */
const LEAST_CHANGE = 1e-6;
/** A lead of more characters is set smaller, to stay on its line. */
const LONG_LEAD = 17;

/**
 * @param {string} question @param {Reading} lead @param {string} caption says what the lead figure is
 * @param {Verdict} verdict @param {Child[]} detail
 */
function answer(question, lead, caption, verdict, ...detail) {
  return el("section", { class: "panel answer", "aria-label": question, "data-key": question },
    el("div", { class: "row apart" }, el("h2", {}, question), badge(verdict.tone, verdict.label)),
    el("div", {}, el("p", { class: lead.text.length > LONG_LEAD ? "lead long" : "lead" }, value(lead), " ", lead.aside && el("span", { class: "unit" }, lead.aside)),
      el("p", { class: "note caption" }, (lead.absent && lead.remark) || caption)),
    el("div", { class: "detail" }, ...detail));
}

/** One entry of a `dl.lines`. @param {string} label @param {Reading} reading @param {string} [meaning] @param {string} [shown] the lead's reason, not to be repeated */
function line(label, reading, meaning, shown) {
  const reason = reading.absent && reading.remark !== shown && reading.remark;
  return el("div", {}, el("dt", {}, label), el("dd", {}, value(reading)), (reason || meaning) && el("dd", { class: "note" }, reason || meaning));
}

/** @param {Assessment | null} assessment @param {"solvency_ratio" | "one_year_capital" | "premium" | "expected_claims"} key */
const forecasted = (assessment, key) => read(assessment, `forecast.${key}`, MEASURES[`forecast.${key}`]);

/** @param {Portfolio} portfolio */
export function safeAnswer({ surplus, assessment }) {
  const warnings = assessment?.warnings?.length ?? 0;
  const reserve = assessment?.reserve?.total ?? 0;
  const floor = assessment?.forecast?.floor;
  return answer("Are we safe?", { ...forecasted(assessment, "solvency_ratio"), aside: "solvency ratio" },
    "The surplus over the one-year capital. It covers underwriting risk alone.", solvencyVerdict(Number(surplus), assessment),
    el("dl", { class: "lines" },
      surplus !== null && (reserve > 0
        ? line("Surplus", { text: money(Number(surplus) - reserve) }, `Net of a reserve of ${money(reserve)}. Booked: ${fullMoney(surplus)}.`)
        : line("Surplus", { text: money(Number(surplus)) }, `In full, ${fullMoney(surplus)}.`)),
      floor ? line("Floor", { text: money(floor) }, "The ratio counts surplus and capital above it.") : null,
      line("Checks", { text: warnings > 0 ? count(warnings, "warning") : assessment?.model.claims ? "No warning" : "Not made" }, warnings > 0 ? "See “Fitted model”." : "")));
}

/** @param {Portfolio} portfolio */
export function ruinAnswer({ surplus, assessment }) {
  const { path, years } = leadingHorizon(assessment);
  const ruin = read(assessment, `${path}.ruin`, MEASURES["forecast.ruin"]);
  const target = assessment?.target ? ` The target is ${probability(assessment.target)}.` : "";
  const floor = assessment?.forecast?.floor;
  return answer("How likely is ruin?", ruin, `The chance of a surplus below ${floor ? `the floor of ${money(floor)}` : "zero"} ${within(years)}.${target}`, ruinVerdict(Number(surplus), assessment),
    el("dl", { class: "lines" },
      line("Premium", forecasted(assessment, "premium"), "Earned in the coming year.", ruin.remark),
      line("Expected claims", forecasted(assessment, "expected_claims"), "Averaged over all futures.", ruin.remark)));
}

/** @param {Assessment | null} assessment @param {Attribution | string} change a string says why there is none */
export function changeAnswer(assessment, change) {
  const question = "Why did it change?";
  const { years } = leadingHorizon(assessment);
  /** @param {string} reason */
  const none = (reason) => answer(question, { text: "No figure", absent: true, remark: sentence(reason) }, "", NOT_KNOWN);
  if (typeof change === "string") return none(change);

  const index = change.forecast?.horizons.findIndex((each) => sameHorizon(each.years, years)) ?? -1;
  const split = change.forecast?.horizons[index];
  const reason = change.notes?.forecast ?? change.notes?.[`forecast.horizons.${index}.parts`] ?? "the two assessments cannot be compared";
  const exact = CAUSES.flatMap(([cause]) => split?.parts?.[cause] ?? []);
  if (!change.from || !change.to || !split || split.before === null || split.after === null || exact.length < CAUSES.length) return none(reason);
  if (change.from.id === change.to.id) return none("there is no earlier assessment to compare with");

  const error = split.error ?? 0;
  const { power, before, after, parts } = apportion(split.before, split.after, exact, Math.max(error, LEAST_CHANGE));
  const points = (/** @type {number} */ steps) =>
    steps === 0 ? "0" : `${steps > 0 ? "+" : "−"}${(Math.abs(steps) * 10 ** (power + 2)).toFixed(Math.max(0, -power - 2))}`;
  const way = Math.max(...exact.map(Math.abs)) > error ? Math.sign(after - before) : 0;
  const pushes = parts.map((steps) => steps * way);
  const main = CAUSES[pushes.indexOf(Math.max(...pushes))]?.[1].toLowerCase();
  const ends = way === 0 ? "" : `: ${probability(split.before, error)} to ${probability(split.after, error)}`;
  return answer(question, { text: points(after - before), aside: "percentage points" }, `Ruin ${within(years)}, ${day(change.from.as_of)} to ${day(change.to.as_of)}${ends}.`,
    way === 0 ? { tone: "neutral", label: "Steady" } : way > 0 ? { tone: "caution", label: "Risen" } : allClear("Fallen", assessment),
    el("dl", { class: "lines close" }, ...CAUSES.map(([, label], position) => line(label, { text: points(parts[position] ?? 0) }))),
    note(way === 0 ? "In points. No measurable change in all." : `In points. Mainly ${main}.`));
}

/** @param {Assessment | null} assessment */
export function fixAnswer(assessment) {
  const { path, years } = leadingHorizon(assessment);
  const capital = forecasted(assessment, "one_year_capital");
  const goal = `ruin within 1 year ${assessment?.target ? `at ${probability(assessment.target)}` : "at the target"}`;
  const gap = capitalGap(assessment);
  /** @type {[Reading, string, Verdict]} */
  const [lead, caption, verdict] =
    gap === null ? [capital, "", NOT_KNOWN]
    : gap.short ? [{ text: `Add ${gap.amount}` }, `More capital would put ${goal}.`, gap.verdict]
    : [{ text: gap.amount, aside: "to spare" }, `Capital beyond what puts ${goal}.`, gap.verdict];
  return answer("What would fix it?", lead, gap?.error ? `${caption} Numerical error: ${gap.error}.` : caption, verdict,
    el("dl", { class: "lines" },
      line("One-year capital", capital, "The surplus in all, at today's premium.", lead.remark),
      line("Or premium", read(assessment, `${path}.premium_needed`, MEASURES["forecast.premium_needed"]),
        `A year, at today's surplus${sameHorizon(years, 1) ? "" : `, for ruin ${within(years)}`}.`, lead.remark)));
}
