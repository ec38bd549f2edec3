// The four answers at the top of a portfolio: are we safe, how sure is that, why did it change, and what would fix it.
import { apportion } from "../apportion.js";
import { el } from "../dom.js";
import { MEASURES, leadingHorizon, read, readInterval, sameHorizon, sentence, within } from "../figures.js";
import { count, day, fullMoney, money, probability } from "../format.js";
import { capitalGap, intervalVerdict, ruinVerdict, settledFor } from "../verdict.js";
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

/** @param {Portfolio} portfolio */
export function safeAnswer({ surplus, assessment }) {
  const { path, years } = leadingHorizon(assessment);
  const ruin = read(assessment, `${path}.ruin`, MEASURES.ruin);
  const target = assessment?.target ? ` The target is ${probability(assessment.target)}.` : "";
  return answer("Are we safe?", ruin, `The chance of ruin, a surplus below zero, ${years === Infinity ? "at any time" : within(years)}.${target}`,
    ruinVerdict(Number(surplus), assessment),
    el("dl", { class: "lines" },
      line("Surplus", { text: money(Number(surplus)) }, `In full, ${fullMoney(surplus)}.`),
      path !== "ultimate" && line("Ruin ever", read(assessment, "ultimate.ruin", MEASURES.ruin), "The same chance, with no time limit.", ruin.remark)));
}

/** @param {Assessment | null} current @param {Assessment | null} settled the newest assessment whose intervals are worked out */
export function sureAnswer(current, settled) {
  const assessment = settled ?? current;
  const { path, years } = leadingHorizon(assessment);
  const ends = readInterval(assessment, path);
  const warnings = current?.warnings?.length ?? 0;
  // An interval always stands with the figure and the date that it belongs to, so the words hold still as it catches up.
  return answer("How sure is that?", ends, `The 90% interval of ruin ${within(years)}, for error in the estimates. ${ends.remark}`,
    intervalVerdict(assessment, current),
    el("p", { class: "note stamp" }, settled && current && !ends.absent && settledFor(current, settled)),
    el("dl", { class: "lines" },
      line("Averaged ruin", read(assessment, `${path}.ruin_averaged`, MEASURES.ruin_averaged), MEASURES.ruin_averaged.meaning, ends.remark),
      line("Model checks", { text: warnings > 0 ? count(warnings, "warning") : current?.model.claims ? "No warning" : "Not made" })));
}

/** @param {Assessment | null} assessment @param {Attribution | string} change a string says why there is none */
export function changeAnswer(assessment, change) {
  const question = "Why did it change?";
  const { years } = leadingHorizon(assessment);
  /** @param {string} reason */
  const none = (reason) => answer(question, { text: "No figure", absent: true, remark: sentence(reason) }, "", { tone: "neutral", label: "Not known" });
  if (typeof change === "string") return none(change);

  const index = change.horizons?.findIndex((each) => sameHorizon(each.years, years)) ?? -1;
  const [path, split] = years === Infinity ? ["ultimate", change.ultimate] : [`horizons.${index}`, change.horizons?.[index]];
  const notes = change.notes ?? {};
  const reason = Object.entries(notes).find(([key]) => key.startsWith(path))?.[1] ?? Object.values(notes)[0] ?? "the two assessments cannot be compared";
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
    way === 0 ? { tone: "neutral", label: "Steady" } : way > 0 ? { tone: "caution", label: "Risen" } : { tone: "calm", label: "Fallen" },
    el("dl", { class: "lines close" }, ...CAUSES.map(([, label], position) => line(label, { text: points(parts[position] ?? 0) }))),
    note(way === 0 ? "In points. No measurable change in all." : `In points. Mainly ${main}.`));
}

/** @param {Assessment | null} assessment */
export function fixAnswer(assessment) {
  const { path, years } = leadingHorizon(assessment);
  const capital = read(assessment, `${path}.capital_needed`, MEASURES.capital_needed);
  const premium = assessment?.model.premium;
  const goal = `ruin ${within(years)} ${assessment?.target ? `at ${probability(assessment.target)}` : "at the target"}`;
  const gap = capitalGap(assessment);
  /** @type {[Reading, string, Verdict]} */
  const [lead, caption, verdict] =
    gap === null ? [capital, "", { tone: "neutral", label: "Not known" }]
    : gap.short ? [{ text: `Add ${gap.amount}`, aside: gap.error }, `More capital would put ${goal}.`, gap.verdict]
    : [{ text: gap.amount, aside: `${gap.error} to spare`.trim() }, `Capital beyond what puts ${goal}.`, gap.verdict];
  return answer("What would fix it?", lead, gap?.error ? `${caption} The ± is numerical error.` : caption, verdict,
    el("dl", { class: "lines" },
      line("Capital needed", capital, "The surplus in all, at today's premium.", lead.remark),
      line("Or premium", read(assessment, `${path}.premium_needed`, MEASURES.premium_needed),
        `A year, at today's surplus.${typeof premium === "number" ? ` It is now ${money(premium)}.` : ""}`, lead.remark)));
}
