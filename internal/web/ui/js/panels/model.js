// The model behind an assessment, how it was fitted, and the warnings about it.
import { el } from "../dom.js";
import { MEASURES, read, sentence } from "../figures.js";
import { count, money, number } from "../format.js";
import { figure, note, notice, panel, table } from "./parts.js";

/** @import { Assessment, Candidate, Fit } from "../api.d.ts" */
/** @import { Reading } from "../figures.js" */
/** @import { Column } from "./parts.js" */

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

/** @param {Fit} fit */
function candidates({ claims, chosen, fits }) {
  if (!fits?.length) return null;
  const best = Math.min(...fits.map(({ aic }) => aic ?? Infinity));
  /** @param {number | null | undefined} score */
  const write = (score) => [typeof score === "number" ? number(score) : el("span", { class: "absent" }, "No figure")];
  /** @type {Column<Candidate>[]} */
  const columns = [
    { label: "Law", content: (fit) => [familyName(fit.family), fit.family === chosen && " (chosen)", note(sentence(fit.note ?? ""))] },
    { label: "AIC above the best", meaning: "Lower fits better, allowing for parameters.", kind: "number", content: ({ aic }) => write(typeof aic === "number" ? aic - best : null) },
    { label: "Anderson–Darling", meaning: "Distance from the claims; lower is closer.", kind: "number", content: (fit) => write(fit.anderson_darling) },
  ];
  return el("details", { "data-key": "fits" },
    el("summary", {}, `Laws tried on ${count(claims, "claim")}`),
    table(columns, fits, ({ family }) => family, "even"));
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
    assessment.fit && candidates(assessment.fit));
}
