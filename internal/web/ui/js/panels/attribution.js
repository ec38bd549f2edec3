// A change in ruin probability, split by cause: a sentence, and a sum with a bar for each part.
import { apportion } from "../apportion.js";
import { el } from "../dom.js";
import { within } from "../figures.js";
import { TINY, moment, money, number, probability } from "../format.js";
import { note, shape } from "./parts.js";

/** @import { Cause, Inputs, Split } from "../../api.d.ts" */

/**
 * The phrases do not say which way a cause moved: a law's mean and its tail can pull apart.
 * @type {{key: Cause, label: string, phrase: string, input: "surplus" | "rate" | "claim_mean" | "premium", unit: string}[]}
 */
const CAUSES = [
  { key: "surplus", label: "Surplus", phrase: "the surplus", input: "surplus", unit: "" },
  { key: "rate", label: "Claim rate", phrase: "the claim rate", input: "rate", unit: " a year" },
  { key: "size", label: "Claim size", phrase: "the size of claims", input: "claim_mean", unit: " on average" },
  { key: "premium", label: "Premium", phrase: "the premium", input: "premium", unit: " a year" },
];

/** "120 to 131 a year". @param {(typeof CAUSES)[number]} cause @param {Inputs[]} ends */
function movement({ input, unit }, ends) {
  const [first, last] = ends.map(({ [input]: value }) => (value === null ? "no figure" : input === "rate" ? number(value, 4) : money(value)));
  return (first === last ? first : `${first} to ${last}`) + unit;
}

/** @param {number} share of the half-width, signed */
function bar(share) {
  return shape("svg", { class: `signed ${share > 0 ? "danger" : "calm"}`, "aria-hidden": "true" },
    shape("rect", { x: `${50 + 50 * Math.min(0, share)}%`, y: "15%", width: `${50 * Math.abs(share)}%`, height: "70%", rx: "2" }),
    shape("line", { x1: "50%", x2: "50%", y1: "0", y2: "100%" }));
}

/**
 * Gives nothing if a figure of the split is missing.
 * @param {Split} split @param {number} years
 * @param {Inputs & {as_of: string}} from @param {Inputs & {as_of: string}} to
 */
export function attribution(split, years, from, to) {
  const exact = CAUSES.flatMap(({ key }) => split.parts?.[key] ?? []);
  if (split.before === null || split.after === null || exact.length < CAUSES.length) return null;
  const dates = { from: moment(from.as_of), to: moment(to.as_of) };
  const error = split.error ?? 0;
  const { power, before, after, parts } = apportion(split.before, split.after, exact, error);
  const change = after - before;
  const digits = (/** @type {number} */ steps) => (Math.abs(steps) * 10 ** (power + 2)).toFixed(Math.max(0, -power - 2));
  const signed = (/** @type {number} */ steps) => `${steps > 0 ? "+" : steps < 0 ? "−" : ""}${digits(steps)}`;
  const widest = Math.max(...parts.map(Math.abs), Math.abs(change));
  if (widest === 0 || Math.max(...exact.map(Math.abs)) <= error) {
    const chance = probability(split.after, Math.max(error, 1e-9));
    return [el("p", { class: "finding" }, `Ruin ${within(years)} is ${chance}, with no measurable change from ${dates.from} to ${dates.to}.`)];
  }

  const level = (/** @type {number} */ steps) => (Math.max(steps, 0.5) * 10 ** power < TINY.chance ? TINY.words : steps === 0 ? `under ${digits(1)}%` : `${digits(steps)}%`);
  const pushes = parts.map((steps) => steps * Math.sign(change));
  const finding = change === 0
    ? `Ruin ${within(years)} is still ${level(after)}, as its causes cancelled out.`
    : `Ruin ${within(years)} ${change > 0 ? "rose" : "fell"} from ${level(before)} to ${level(after)}, mainly through a change in ${CAUSES[pushes.indexOf(Math.max(...pushes))]?.phrase}.`;

  /** @param {string} kind @param {string} label @param {string} meaning @param {string} text @param {number} [steps] */
  const line = (kind, label, meaning, text, steps) => el("tr", { class: kind },
    el("th", { scope: "row" }, label, " ", note(meaning)), el("td", {}, steps !== undefined && bar(steps / widest)), el("td", { class: "number nowrap" }, text));
  return [
    el("p", { class: "finding" }, finding),
    el("table", { class: "compact sum" },
      el("thead", {}, el("tr", {}, el("td"), el("th", { scope: "col" }, "← safer · riskier →"), el("th", { scope: "col", class: "number" }, "Percentage points"))),
      el("tbody", {},
        line("end", "Before", dates.from, digits(before)),
        ...CAUSES.map((cause, index) => line("part", cause.label, movement(cause, [from, to]), signed(parts[index] ?? 0), parts[index])),
        line("total", "Change", "The four parts together.", signed(change), change),
        line("end", "After", dates.to, digits(after)))),
  ];
}
