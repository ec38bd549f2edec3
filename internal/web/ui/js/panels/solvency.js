// A portfolio's figures: the headline, what was observed and what is expected.
import { el } from "../dom.js";
import { MEASURES, horizons, leadingHorizon, read, within } from "../figures.js";
import { duration, fullMoney, moment, money } from "../format.js";
import { figure, note, panel, table, value } from "./parts.js";

/** @import { Assessment, Portfolio } from "../../api.d.ts" */
/** @import { Measure } from "../figures.js" */
/** @import { Column } from "./parts.js" */

/** The figures that answer "are we safe?". @param {Portfolio} portfolio */
export function headline({ surplus, assessment }) {
  const leading = leadingHorizon(assessment);
  const ruins = horizons(assessment).filter(({ path }) => path === leading.path || path === "ultimate");
  return el("dl", { class: "figures large" },
    figure(MEASURES.surplus, { text: money(Number(surplus)), aside: fullMoney(surplus) }),
    ...ruins.map(({ path, years }) => figure(
      { label: `Ruin ${within(years)}`, unit: "probability", meaning: path !== leading.path ? "The same chance, with no time limit." : "The chance of going below zero." },
      read(assessment, `${path}.ruin`, MEASURES.ruin))),
    figure({ ...MEASURES["model.loading"], unit: "of expected claims" }, read(assessment, "model.loading", MEASURES["model.loading"])));
}

/** @param {Portfolio} portfolio */
export function observedPanel({ observed }) {
  const figures = /** @type {const} */ (["lowest", "spells", "time_below", "recovery_cost"]).map((key) => {
    const measure = MEASURES[`observed.${key}`];
    return figure(measure, { text: measure.write(Number(observed[key])) });
  });
  return panel("Observed", "What has happened since the first event, exactly, from the ledger.", el("dl", { class: "figures" }, ...figures));
}

/** @param {Assessment} assessment */
export function expectedPanel(assessment) {
  const rows = horizons(assessment);
  const keys = /** @type {const} */ (["ruin", "time_below", "recovery_cost", "de_vylder"]);

  // A reason is written once under the table, and each cell that it explains points to it.
  const reasons = [...new Set(rows.flatMap(({ path }) => keys.flatMap((key) => read(assessment, `${path}.${key}`, MEASURES[key]).remark || [])))];

  /** @type {Column<(typeof rows)[number]>[]} */
  const columns = keys.map((key) => {
    /** @type {Measure} */
    const measure = MEASURES[key];
    return {
      label: measure.unit ? `${measure.label} (${measure.unit})` : measure.label,
      meaning: measure.meaning,
      kind: "number",
      content({ path }) {
        const reading = read(assessment, `${path}.${key}`, measure);
        return [value(reading), note(reading.aside), note(reading.remark && `see note ${reasons.indexOf(reading.remark) + 1}`)];
      },
    };
  });
  columns.unshift({ label: "Horizon", content: ({ years }) => [years === Infinity ? "Ever" : duration(years)] });

  const { model, as_of } = assessment;
  const start = `${model.surplus === null ? "" : ` from a surplus of ${money(model.surplus)}`}${as_of ? ` on ${moment(as_of)}` : ""}`;
  return panel("Expected", `What the model forecasts${start}.`,
    table(columns, rows, ({ path }) => path, "even"),
    reasons.length > 0 && el("div", {}, ...reasons.map((reason, index) => note(`Note ${index + 1}: ${reason}`))));
}
