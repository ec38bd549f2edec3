// The named scenarios beside the book, and the smallest shocks that break it.

import { el } from "../dom.js";
import { MEASURES, horizons, read, sameHorizon, sentence } from "../figures.js";
import { money, percent } from "../format.js";
import { badge, figure, note, panel, table, value } from "./parts.js";

/** @import { Assessment, Stress } from "../../api.d.ts" */
/** @import { Reading } from "../figures.js" */

/** @param {Assessment} assessment */
export function scenariosPanel(assessment) {
  const named = Object.entries(assessment.scenarios ?? {});
  if (named.length === 0) return null;
  const year = horizons(assessment, "forecast").find(({ years }) => sameHorizon(years, 1));
  const [ratio, ruin] = [MEASURES["forecast.solvency_ratio"], MEASURES.ruin];
  const rows = [
    {
      name: "The book as it is", short: (assessment.forecast?.solvency_ratio ?? 1) < 1, ratio: read(assessment, "forecast.solvency_ratio", ratio),
      ruin: year ? read(assessment, `${year.path}.ruin`, ruin) : { text: "No figure", absent: true, remark: "One year is not among its horizons." },
    },
    ...named.map(([name, result]) => ({
      name, short: (result?.solvency_ratio ?? 1) < 1,
      ratio: read(assessment, `scenarios.${name}.solvency_ratio`, ratio), ruin: read(assessment, `scenarios.${name}.ruin`, ruin),
    })),
  ];
  /** @param {Reading} reading */
  const cell = (reading) => [value(reading), note(reading.remark)];
  return panel("Scenarios", "Each is assessed with the book, as if it happened now.", table([
    { label: "Scenario", content: ({ name, short }) => [name, " ", short && badge("caution", "Not covered")] },
    { label: "Solvency ratio", kind: "number", content: (row) => cell(row.ratio) },
    { label: "Ruin within 1 year", kind: "number", content: (row) => cell(row.ruin) },
  ], rows, (row) => rows.indexOf(row), "close"));
}

/** @param {Stress} stress */
export function stressFigures(stress) {
  const rise = (/** @type {number} */ factor) => `+${percent(factor - 1)}`;
  /** @param {"loss" | "rate_factor" | "size_factor"} key @param {string} label @param {string} meaning @param {(value: number) => string} write */
  function shock(key, label, meaning, write) {
    const [size, remark] = [stress[key], sentence(stress.notes?.[key] ?? "")];
    return figure({ label, meaning }, typeof size === "number" ? { text: write(size), remark } : { text: "No figure", absent: true, remark });
  }
  return el("dl", { class: "figures three" },
    shock("loss", "One loss", "Now, before this portfolio's own treaties.", money),
    shock("rate_factor", "Claim rate", "For the coming year.", rise),
    shock("size_factor", "Claim size", "Of every claim.", rise));
}
