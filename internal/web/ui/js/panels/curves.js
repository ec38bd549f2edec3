// The panels that draw the curves of a forecast or a fitted model: ruin against capital and against horizon, and the tail of the claims.
import { capitalChart, horizonChart } from "../charts/curves.js";
import { tailChart } from "../charts/tail.js";
import { el, patch } from "../dom.js";
import { sameHorizon, sentence, within } from "../figures.js";
import { moment } from "../format.js";
import { headed, note, panel } from "./parts.js";

/** @import { Assessment, Curves } from "../../api.d.ts" */
/** @import { Basis } from "../figures.js" */

/** The distinct notes at or under some paths. @param {Curves} curves @param {string[]} paths */
function reasons({ notes }, ...paths) {
  const under = Object.entries(notes ?? {}).filter(([key]) => paths.some((path) => key === path || key.startsWith(`${path}.`)));
  /** @type {Map<string, Set<string>>} */
  const lines = new Map();
  for (const [key, reason] of under) {
    const name = key.includes("de_vylder") ? "De Vylder" : key.includes("lundberg") ? "Lundberg" : key.endsWith(".ruin") ? "ruin" : "";
    lines.set(reason, (lines.get(reason) ?? new Set()).add(name));
  }
  return [...lines].map(([reason, names]) => (names.has("") ? sentence(reason) : sentence(`where ${[...names].join(" or ")} is not drawn, ${reason}`)));
}

/** @param {Basis} basis @param {HTMLElement} picker chooses the first panel's horizon @param {AbortSignal} signal ends the charts */
export function curvePanels(basis, picker, signal) {
  const [capital, horizon, tail] = [capitalChart(signal), horizonChart(signal), tailChart(signal)];
  const [capitalNotes, horizonNotes, tailNotes] = [el("div"), el("div"), el("div")];

  return {
    capitalPanel: headed(panel("Ruin against capital", "The chance of ruin from each starting surplus, on a log scale.", capital.element, capitalNotes), picker),
    horizonPanel: headed(panel("Ruin against horizon", "The chance of ruin from today's surplus within each length of time.", horizon.element, horizonNotes), null),
    tailPanel: panel("The tail against the claims", "The share of claims that reach each amount, on log axes. Rings above the line are more common than the law expects.", tail.element, tailNotes),
    /** @param {{curves: Curves, assessment: Assessment | null, years: number}} content years is the horizon of the first panel */
    show({ curves, assessment, years }) {
      const { by_capital: byCapital, by_horizon: byHorizon } = curves;
      const target = assessment?.target;
      const dated = `from the ${basis === "forecast" ? "forecast" : "fitted model"}${curves.as_of ? ` of ${moment(curves.as_of)}` : ""}`;
      /** Writes the notes under a chart, or gives them to show in its place. @param {Element} holder @param {unknown} drawn @param {string} caption @param {string[]} paths */
      function explain(holder, drawn, caption, ...paths) {
        const said = reasons(curves, ...paths);
        patch(holder, ...(drawn ? [caption, ...said].map(note) : []));
        if (drawn) return "There is no curve to draw, for the reasons below.";
        return said.join(" ") || sentence(Object.values(curves.notes ?? {})[0] ?? "there is no curve to draw");
      }

      if (basis === "forecast") {
        const { by_capital: across, by_horizon: ahead } = curves.forecast ?? {};
        const curve = across?.horizons.find((each) => sameHorizon(each.years, years));
        capital.show(across && curve ? { along: across.surplus, ruin: curve.ruin, target, now: assessment?.forecast?.surplus } : null,
          explain(capitalNotes, curve, `Ruin ${within(years)}, ${dated}.`, across ? "forecast.by_capital" : "forecast"));
        horizon.show(ahead ? { along: ahead.years, ruin: ahead.ruin, target } : null, explain(horizonNotes, ahead, sentence(dated), ahead ? "forecast.by_horizon" : "forecast"));
        return;
      }

      const index = byCapital?.horizons?.findIndex((each) => sameHorizon(each.years, years)) ?? -1;
      const [path, chosen] = years === Infinity ? ["by_capital.ultimate", byCapital?.ultimate] : [`by_capital.horizons.${index}`, byCapital?.horizons?.[index]];
      capital.show(
        byCapital && chosen ? { along: byCapital.surplus, ruin: chosen.ruin, deVylder: chosen.de_vylder, lundberg: byCapital.ultimate?.lundberg, target, now: assessment?.model.surplus } : null,
        explain(capitalNotes, chosen, `Ruin ${within(years)}, ${dated}.`, ...(byCapital ? [path, "by_capital.ultimate.lundberg"] : ["by_capital"])));
      horizon.show(
        byHorizon && { along: byHorizon.years, ruin: byHorizon.ruin, deVylder: byHorizon.de_vylder, lundberg: byHorizon.years.map(() => byHorizon.lundberg), target },
        explain(horizonNotes, byHorizon, sentence(dated), "by_horizon"));
      tail.show({ tail: curves.tail, threshold: assessment?.fit?.tail?.threshold }, explain(tailNotes, curves.tail, sentence(dated), "tail"));
    },
    /** @param {string} reason why there are no curves */
    clear(reason) {
      for (const holder of [capitalNotes, horizonNotes, tailNotes]) patch(holder);
      for (const chart of [capital, horizon]) chart.show(null, sentence(reason));
      tail.show({ tail: null }, sentence(reason));
    },
  };
}
