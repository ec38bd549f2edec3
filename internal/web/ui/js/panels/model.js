// The model behind an assessment, how it was fitted, and the warnings about it.
import { el } from "../dom.js";
import { MEASURES, read, sentence } from "../figures.js";
import { count, money, number } from "../format.js";
import { figure, notice, panel } from "./parts.js";

/** @import { Assessment, Fit } from "../../api.d.ts" */
/** @import { Reading } from "../figures.js" */

/** @param {string} family */
const familyName = (family) => (family === "table" ? "Empirical" : family.charAt(0).toUpperCase() + family.slice(1));

/** A law written `family:name=value,...`, in words. A list may hold thousands of values, and is only counted. @param {Assessment} assessment @returns {Reading} */
function claimLaw({ model, notes }) {
  const remark = sentence(notes?.["model.claims"] ?? "");
  if (!model.claims) return { text: "No law", absent: true, remark };
  const [family = "", parameters = ""] = model.claims.split(/:(.*)/);
  const written = parameters.split(",").flatMap((parameter) => {
    const [name = "", given = ""] = parameter.split("=");
    if (name === "weights") return [];
    if (name === "values") return [count(given.split("/").length, "amount")];
    const size = Number(given);
    return [`${name} ${Number.isNaN(size) ? given.slice(0, 40) : Math.abs(size) >= 1000 ? money(size) : number(size, 4)}`];
  });
  return { text: familyName(family), aside: written.join(", "), remark };
}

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

/** @param {Assessment} assessment */
export function modelPanel(assessment) {
  /** @param {keyof typeof MEASURES} path */
  const entry = (path) => figure(MEASURES[path], read(assessment, path, MEASURES[path]));
  return panel("Model", "What the forecast assumes, estimated from this portfolio's own events.",
    el("div", { class: "stack tight" }, ...(assessment.warnings ?? []).map((warning) => notice("caution", "Warning.", sentence(warning)))),
    el("dl", { class: "figures" },
      figure({ label: "Claim law", meaning: "How the sizes of claims are spread." }, claimLaw(assessment)),
      entry("model.claim_mean"), entry("model.rate"), entry("model.premium"),
      entry("model.loading"), entry("adjustment_coefficient"), entry("lundberg_bound"), entry("cramer_lundberg")),
    assessment.fit && basis(assessment.fit));
}
