// The one-year capital against the retention of a layer.

import { money, shortMoney } from "../format.js";
import { axis, colour, createChart, valueAxis } from "./chart.js";
import { drawUpright } from "./draw.js";

/** @import { RetentionCurve } from "../../api.d.ts" */

/** 1 and 3 times each power of ten between two amounts. @param {number} low @param {number} high */
function roundTicks(low, high) {
  const first = Math.floor(Math.log10(low));
  return Array.from({ length: Math.ceil(Math.log10(high)) - first }, (_, index) => 10 ** (first + index))
    .flatMap((power) => [power, 3 * power]).filter((tick) => tick >= low && tick <= high);
}

/** @param {AbortSignal} signal */
export function retentionChart(signal) {
  /** @type {RetentionCurve["points"]} */
  let points = [];
  let chosen = 0;
  const chart = createChart({
    label: "One-year capital against retention.", signal,
    height: 240,
    rest: () => points.findIndex(({ retention }) => retention >= chosen),
    readOut(index) {
      const { retention = 0, capital } = points[index] ?? {};
      return `Retention ${money(retention)}: ${typeof capital === "number" ? `capital ${money(capital)}` : "no figure"}`;
    },
    plot: {
      padding: [18, 16, 0, 0],
      series: [{}, { stroke: colour("accent"), width: 2 }],
      scales: { x: { time: false, distr: 3, range: (_, low, high) => [low ?? 1, high ?? 10] } },
      axes: [
        axis({
          splits: (_, __, low, high) => roundTicks(low, high), filter: (_, ticks) => ticks, values: (_, ticks) => ticks.map(shortMoney),
          size: 28, label: "Retention, on a log scale", grid: { show: false },
        }),
        valueAxis(shortMoney),
      ],
      hooks: { draw: [(plot) => drawUpright(plot, chosen, "This layer")] },
    },
  });
  return {
    element: chart.element,
    /** @param {RetentionCurve["points"]} curve @param {number} retention the one being tried @param {string} whenEmpty */
    show(curve, retention, whenEmpty) {
      [points, chosen] = [curve, retention];
      chart.show([points.map((point) => point.retention), points.map((point) => point.capital)], whenEmpty);
    },
  };
}
