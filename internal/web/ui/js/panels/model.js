// The model behind an assessment, how it was fitted, and the warnings about it.
import { el } from "../dom.js";
import { MEASURES, readLaw, sentence, within } from "../figures.js";
import { count, money, number } from "../format.js";
import { figure, figureAt, notice, panel } from "./parts.js";

/** @import { Assessment, Fit, ObservedOnly, Tail } from "../../api.d.ts" */

/** What the law rests on, in a few sentences. @param {Fit} fit */
function basis({ claims, capped, set_apart, below_threshold, observed_mean, mean_error, why }) {
  const mean = observed_mean ? `, with a mean of ${money(observed_mean)}${mean_error ? ` (standard error ${money(mean_error)})` : ""}` : "";
  const sentences = [
    `The fit has ${count(claims, "claim")}${mean}.`,
    capped > 0 && `The limit caps ${count(capped, "claim")}.`,
    below_threshold > 0 && `It leaves out ${count(below_threshold, "claim")} under the recording threshold.`,
    set_apart > 0 && `It leaves out ${count(set_apart, "claim")} with a total of zero or less.`,
    sentence(why),
  ];
  return el("div", {}, el("h3", {}, "The fit"), el("p", { class: "quiet" }, sentences.filter(Boolean).join(" ")));
}

/** A spliced law has a tail of its own, beside which this would be a second. @param {Tail} tail */
function largestClaims({ threshold, claims, shape, shape_error, scale, index }) {
  return el("div", { class: "stack tight", "data-key": "tail" }, el("h3", {}, "A check on the tail: a generalised Pareto law of the largest claims"),
    el("dl", { class: "figures" },
      figure({ label: "Tail starts at", meaning: `With ${count(claims, "claim")} above it.` }, { text: money(threshold) }),
      figure({ label: "Tail shape", meaning: "Above 0 the tail is heavy; from 1 it has no mean." }, { text: number(shape, 2), aside: `standard error ${number(shape_error, 2)}` }),
      figure({ label: "Tail scale", meaning: "The typical excess over the start." }, { text: money(scale) }),
      figure({ label: "Tail index", unit: "1 / shape", meaning: "Moments of this order and over are infinite." },
        index ? { text: number(index, 2) } : { text: "No figure", absent: true, remark: "The tail is not heavy." })));
}

/** @param {Assessment} assessment @param {ObservedOnly} only */
function observedOnly(assessment, { caution, horizons }) {
  const path = "fit.observed_only";
  /** @param {string} at @param {number} years */
  const deVylder = (at, years) => figureAt(assessment, `${at}.de_vylder`, { ...MEASURES.de_vylder, label: `De Vylder ${within(years)}`, meaning: "Approximate ruin, if no claim is ever larger." });
  return el("details", { "data-key": path }, el("summary", {}, "Figures from the observed claims only, blind to larger claims"),
    el("div", { class: "stack" },
      notice("caution", "Blind to larger claims.", sentence(caution)),
      el("dl", { class: "figures" },
        figureAt(assessment, `${path}.adjustment_coefficient`, MEASURES.adjustment_coefficient),
        figureAt(assessment, `${path}.lundberg_bound`, { ...MEASURES.lundberg_bound, meaning: "A ceiling only if no claim is ever larger." }),
        ...(horizons ?? []).map(({ years }, index) => deVylder(`${path}.horizons.${index}`, years)), deVylder(path, Infinity))));
}

/** @param {Assessment} assessment */
function warningList({ warnings }) {
  return el("div", { class: "stack tight" }, ...(warnings ?? []).map((warning) => notice("caution", "Warning.", sentence(warning))));
}

/** @param {Assessment} assessment */
export function modelPanel(assessment) {
  const { fit } = assessment;
  /** @param {keyof typeof MEASURES} path */
  const entry = (path) => figureAt(assessment, path, MEASURES[path]);
  return panel("Model", "One claim law, rate and premium, fitted to this portfolio's own events.",
    warningList(assessment),
    el("dl", { class: "figures" },
      figure({ label: "Claim law", meaning: "How the sizes of claims are spread." }, readLaw(assessment, "claims")),
      entry("model.claim_mean"), entry("model.rate"), entry("model.premium"), entry("model.loading")),
    fit && basis(fit), fit?.tail && !assessment.model.claims?.startsWith("spliced") && largestClaims(fit.tail));
}

/** @param {Assessment} assessment */
export function boundsPanel(assessment) {
  const paths = /** @type {const} */ (["adjustment_coefficient", "lundberg_bound", "cramer_lundberg"]);
  return panel("Bounds and approximations", "For the chance of ruin ever, under the fitted model.",
    el("dl", { class: "figures" }, ...paths.map((path) => figureAt(assessment, path, MEASURES[path]))),
    assessment.fit?.observed_only && observedOnly(assessment, assessment.fit.observed_only));
}
