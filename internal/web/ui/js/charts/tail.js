// The share of claims that reach each amount, as observed and as fitted, on log axes.
import { el, patch } from "../dom.js";
import { currency, money, probability, shortMoney } from "../format.js";
import { FLOOR, chanceAxis, chanceScale, decades } from "./chances.js";
import { axis, colour, createChart } from "./chart.js";
import { drawUpright } from "./draw.js";
import { tailRows } from "./tailrows.js";

/** @import { Curves } from "../../api.d.ts" */

/** Powers of ten, with steps between them where they are few. @param {number} least @param {number} most */
function amountTicks(least, most) {
  const ratio = most / least;
  const steps = ratio > 500 ? [1] : ratio > 30 ? [1, 3] : ratio > 5 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 5, 6, 8];
  const powers = decades(least / 10, most);
  const stride = Math.ceil(powers.length / 7);
  return powers.filter((_, index) => index % stride === 0).flatMap((power) => steps.map((step) => step * power)).filter((tick) => tick >= least && tick <= most);
}

/** @param {AbortSignal} [signal] */
export function tailChart(signal) {
  /** @type {ReturnType<typeof tailRows>} */
  let rows = [];
  /** @type {number | undefined} */
  let threshold;

  const chart = createChart({
    label: "Share of claims that reach each amount, observed and fitted.",
    height: 300,
    signal,
    rest: () => rows.findLastIndex(({ observed }) => observed !== null),
    readOut(index) {
      const row = rows[index];
      if (!row) return "";
      const shares = [row.observed !== null && `${probability(row.observed)} of the claims seen`, row.fitted !== null && `${probability(row.fitted)} under the fitted law`];
      return `${money(row.amount)} or more: ${shares.filter(Boolean).join(" · ")}`;
    },
    plot: {
      padding: [18, 20, 0, 0],
      series: [
        {},
        { stroke: colour("ink"), paths: () => null, points: { show: true, size: 6, width: 1, fill: "transparent" } },
        { stroke: colour("accent"), width: 2, pxAlign: 0, points: { show: false } },
      ],
      scales: { x: { time: false, distr: 3, range: (_, least, most) => [(least || 1) / 1.15, (most || 10) * 1.15] }, y: chanceScale(() => [], () => FLOOR) },
      axes: [
        axis({ splits: (_, __, least, most) => amountTicks(least, most), filter: (_, ticks) => ticks, values: (_, ticks) => ticks.map(shortMoney), size: 28, label: `Claim${currency && `, in ${currency}`}` }),
        chanceAxis(),
      ],
      hooks: { draw: [(plot) => threshold && drawUpright(plot, threshold, "Largest claims")] },
    },
  });
  patch(chart.key, el("li", { class: "ring" }, "Claims seen"), el("li", { class: "line" }, "Fitted law"));

  return {
    element: chart.element,
    /** @param {{tail: Curves["tail"], threshold?: number}} content @param {string} whenEmpty */
    show(content, whenEmpty) {
      rows = tailRows(content.tail);
      threshold = content.threshold;
      chart.show([rows.map(({ amount }) => amount), rows.map(({ observed }) => observed), rows.map(({ fitted }) => fitted)], whenEmpty);
    },
  };
}
