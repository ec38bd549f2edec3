// The outcome of a what-if: figures before and after, and what would meet the target.
import { el } from "../dom.js";
import { MEASURES, horizons, leadingHorizon, read, sentence, within } from "../figures.js";
import { moment, probability, roughMoney } from "../format.js";
import { note, notice, value } from "./parts.js";
import { treatyTable } from "./treaties.js";

/** @import { Assessment, WhatIf } from "../../api.d.ts" */
/** @import { Measure } from "../figures.js" */

/** @typedef {{path: string, label: string, measure: Measure, against?: "surplus" | "premium"}} Line */

/** How far a needed amount is from what the book has. @param {number} needed @param {number} held @param {number} [error] */
const gap = (needed, held, error) => `${roughMoney(Math.abs(needed - held), error)} ${needed > held ? "short" : "spare"}`;

/** @param {WhatIf} answer */
function verdict({ before, after, reinsurance }) {
  const { years, outlook, path } = leadingHorizon(after);
  const { surplus = null, premium = null } = after.forecast ?? {};
  if (typeof outlook?.ruin !== "number" || !after.target) return null;
  const chance = `Ruin ${within(years)} is ${read(after, `${path}.ruin`, MEASURES.ruin).text}, against a target of ${probability(after.target)}.`;
  if (outlook.ruin <= after.target && before.warnings?.length) return notice("caution", "Meets the target, but see the warnings above.", chance);
  if (outlook.ruin <= after.target) return notice("calm", "Meets the target.", chance);
  const fixes = [
    typeof outlook.capital_needed === "number" && surplus !== null && outlook.capital_needed > surplus &&
      `${roughMoney(outlook.capital_needed - surplus, after.errors?.[`${path}.capital_needed`])} more capital`,
    typeof outlook.premium_needed === "number" && premium !== null && outlook.premium_needed > premium &&
      `${roughMoney(outlook.premium_needed - premium, after.errors?.[`${path}.premium_needed`])} more premium a year${reinsurance ? " at the same price of reinsurance" : ""}`,
  ].filter(Boolean);
  return notice("caution", "Misses the target.", `${chance}${fixes.length > 0 ? ` Meeting it takes ${fixes.join(", or ")}.` : ""}`);
}

/** @param {WhatIf} answer @returns {{title: string, meaning: string, onSolvency?: boolean, lines: Line[]}[]} */
function groups({ after, reinsurance }) {
  /** @param {string} key @param {Measure} measure @param {Line["against"]} [against] */
  const byHorizon = (key, measure, against) => horizons(after, "forecast").map(({ path, years }) => ({ path: `${path}.${key}`, label: within(years), measure, against }));
  const net = reinsurance ? ", net of reinsurance" : "";
  return [
    { title: "Solvency ratio", onSolvency: true, meaning: "The surplus over the one-year capital.", lines: [{ path: "forecast.solvency_ratio", label: "ratio", measure: MEASURES["forecast.solvency_ratio"] }] },
    { title: "Chance of ruin", onSolvency: true, meaning: MEASURES["forecast.ruin"].meaning, lines: byHorizon("ruin", MEASURES.ruin) },
    { title: "Capital needed", meaning: "The surplus that keeps ruin to the target.", lines: byHorizon("capital_needed", MEASURES.capital_needed, "surplus") },
    { title: "Premium needed", onSolvency: true, meaning: `The premium a year that does so instead${net}.`, lines: byHorizon("premium_needed", MEASURES.premium_needed, "premium") },
    {
      title: "The book", meaning: `What the figures rest on${net}.`,
      lines: [
        { path: "forecast.surplus", label: "surplus", measure: MEASURES.surplus },
        { path: "forecast.premium", label: "premium a year", measure: MEASURES["forecast.premium"] },
        { path: "forecast.expected_claims", label: "expected claims", measure: MEASURES["forecast.expected_claims"] },
      ],
    },
  ];
}

/** @param {WhatIf} answer @param {boolean} backed the book has no capital of its own, so there is no verdict on it */
export function comparison(answer, backed) {
  /** The reasons for absent figures, each given once under the table. @type {string[]} */
  const reasons = [];

  /** @param {Assessment} assessment @param {Line} line */
  function cell(assessment, { path, measure, against }) {
    const reading = read(assessment, path, measure);
    if (reading.remark && !reasons.includes(reading.remark)) reasons.push(reading.remark);
    const outlook = horizons(assessment, "forecast").find((horizon) => path.startsWith(`${horizon.path}.`))?.outlook;
    const needed = against === "surplus" ? outlook?.capital_needed : outlook?.premium_needed;
    const held = !backed && against && assessment.forecast?.[against];
    const aside = typeof needed === "number" && typeof held === "number" ? gap(needed, held, assessment.errors?.[path]) : reading.aside;
    const mark = reading.remark && `see note ${reasons.indexOf(reading.remark) + 1}`;
    return el("td", { class: "number" }, value(reading), el("span", { class: "note" }, [aside, mark].filter(Boolean).join(" · ")));
  }

  const table = el("table", { class: "compact", "data-key": "figures" },
    el("thead", {}, el("tr", {}, el("td"), ...["Now", "What if"].map((label) => el("th", { scope: "col", class: "number" }, label)))),
    ...groups(answer).filter(({ onSolvency }) => !(backed && onSolvency)).map(({ title, meaning, lines }) => el("tbody", {},
      el("tr", {}, el("th", { scope: "rowgroup", colspan: "3" }, title, " ", note(meaning))),
      ...lines.map((line) => el("tr", { "data-key": line.path }, el("th", { scope: "row" }, line.label), cell(answer.before, line), cell(answer.after, line))))));
  return [
    !backed && verdict(answer), treatyTable(answer), table,
    reasons.length > 0 && el("ol", { class: "note" }, ...reasons.map((reason) => el("li", {}, reason))),
    note(answer.before.as_of && `“Now” is the forecast of ${moment(answer.before.as_of)}.`),
    ...Object.values(answer.notes ?? {}).map((text) => note(sentence(text))),
  ];
}
