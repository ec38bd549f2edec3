// The answers of a portfolio's summary: are we safe, why did it change, and what would fix it.
import { el } from "../dom.js";
import { MEASURES, leadingHorizon, read, sameHorizon, sentence, within } from "../figures.js";
import { day, fullMoney, money, probability } from "../format.js";
import { NOT_KNOWN, allClear, capitalGap, ruinVerdict, solvencyVerdict } from "../verdict.js";
import { badge, value } from "./parts.js";

/** @import { Assessment, Attribution, Cause, Portfolio } from "../../api.d.ts" */
/** @import { Child } from "../dom.js" */
/** @import { Reading } from "../figures.js" */
/** @import { Verdict } from "../verdict.js" */

/** @type {[Cause, string][]} */
const CAUSES = [["surplus", "surplus"], ["rate", "claim rate"], ["size", "claim size"], ["premium", "premium"]];
/** A smaller change in a probability moves no decision. */
const LEAST_CHANGE = 1e-6;
/** The worst first. */
const TONES = ["danger", "caution", "neutral", "calm"];

/**
 * @param {string} question @param {Reading} lead @param {string} caption says what the lead figure is
 * @param {Verdict} verdict @param {Child[]} detail
 */
function answer(question, lead, caption, verdict, ...detail) {
  return el("section", { class: "panel answer", "aria-label": question, "data-key": question },
    el("div", { class: "row apart" }, el("h2", {}, question), badge(verdict.tone, verdict.label)),
    el("div", {}, el("p", { class: "lead" }, value(lead), " ", lead.aside && el("span", { class: "unit" }, lead.aside)),
      el("p", { class: "note" }, (lead.absent && lead.remark) || caption)),
    el("dl", { class: "lines" }, ...detail));
}

/** One entry of a `dl.lines`. @param {string} label @param {Reading} reading @param {string} [meaning] @param {string} [shown] the lead's reason, not to be repeated */
function line(label, reading, meaning, shown) {
  const reason = reading.absent && reading.remark !== shown && reading.remark;
  return el("div", {}, el("dt", {}, label), el("dd", {}, value(reading)), (reason || meaning) && el("dd", { class: "note" }, reason || meaning));
}

/** @param {Assessment | null} assessment @param {"solvency_ratio" | "one_year_capital"} key */
const forecasted = (assessment, key) => read(assessment, `forecast.${key}`, MEASURES[`forecast.${key}`]);

/** @param {Portfolio} portfolio */
export function safeAnswer({ surplus, assessment }) {
  const reserve = assessment?.reserve?.total ?? 0;
  const floor = assessment?.forecast?.floor;
  const { path, years } = leadingHorizon(assessment);
  const ratio = forecasted(assessment, "solvency_ratio");
  const [solvency, ruin] = [solvencyVerdict(Number(surplus), assessment), ruinVerdict(Number(surplus), assessment)];
  return answer("Are we safe?", { ...ratio, aside: "solvency ratio" }, "Underwriting risk alone.", TONES.indexOf(ruin.tone) < TONES.indexOf(solvency.tone) ? ruin : solvency,
    line(`Ruin ${within(years)}`, read(assessment, `${path}.ruin`, MEASURES["forecast.ruin"]), assessment?.target ? `Target ${probability(assessment.target)}` : "", ratio.remark),
    surplus !== null && line("Surplus", { text: money(Number(surplus) - reserve) }, reserve > 0 ? `Net of a reserve. Booked: ${fullMoney(surplus)}` : ""),
    floor ? line("Floor", { text: money(floor) }) : null);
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
  const [noise, rise] = [Math.max(error, LEAST_CHANGE), split.after - split.before];
  const way = Math.abs(rise) > noise ? Math.sign(rise) : 0;
  const pushes = exact.map((part) => part * way);
  const main = CAUSES[pushes.indexOf(Math.max(...pushes))]?.[1];
  return answer(question, { text: way === 0 ? "No measurable change" : `Mainly ${main}` }, `Since ${day(change.from.as_of)}.`,
    way === 0 ? { tone: "neutral", label: "Steady" } : way > 0 ? { tone: "caution", label: "Risk rose" } : allClear("Risk fell", assessment),
    line("Ruin then", { text: probability(split.before, error) }), line("Now", { text: probability(split.after, error) }));
}

/** @param {Assessment | null} assessment */
export function fixAnswer(assessment) {
  const question = "What would fix it?";
  const { path, years } = leadingHorizon(assessment);
  const capital = forecasted(assessment, "one_year_capital");
  const gap = capitalGap(assessment);
  if (!gap) return answer(question, capital, "", NOT_KNOWN);
  const lead = gap.short ? { text: `Add ${gap.amount}` } : { text: gap.amount, aside: "to spare" };
  return answer(question, lead, gap.error, gap.verdict,
    line("One-year capital", capital),
    gap.short && line("Or yearly premium", read(assessment, `${path}.premium_needed`, MEASURES["forecast.premium_needed"]), sameHorizon(years, 1) ? "In all" : `In all, for ruin ${within(years)}`));
}
