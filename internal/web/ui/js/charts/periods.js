// Each period's total claims, against the quantiles that were forecast at its start.
import { el, patch } from "../dom.js";
import { day, money, seconds, shortMoney } from "../format.js";
import { colour, valueAxis } from "./chart.js";
import { drawCurve } from "./draw.js";
import { createTimeline } from "./timeline.js";

/** @import uPlot from "../../vendor/uPlot.esm.js" */
/** @import { Period } from "../../api.d.ts" */

/** @type {{key: "median" | "q95" | "q995", label: string, kind: string, tone: string, dash: number[]}[]} */
const QUANTILES = [
  { key: "median", label: "Forecast median", kind: "dotted", tone: "ink", dash: [2, 3] },
  { key: "q95", label: "95% quantile", kind: "dashed", tone: "caution", dash: [5, 3] },
  { key: "q995", label: "99.5% quantile", kind: "threshold", tone: "danger", dash: [8, 4] },
];

/** @param {uPlot} plot @param {Period[]} periods */
function drawBars(plot, periods) {
  const { ctx } = plot;
  const zero = plot.valToPos(0, "y", true);
  ctx.save();
  for (const { from, to, actual, breach } of periods) {
    const [left, right] = [plot.valToPos(seconds(from), "x", true), plot.valToPos(seconds(to), "x", true)];
    const width = Math.max(0.7 * (right - left), devicePixelRatio);
    Object.assign(ctx, { fillStyle: colour(breach ? "danger" : "accent")(), globalAlpha: breach ? 1 : 0.6 });
    ctx.fillRect((left + right - width) / 2, zero, width, plot.valToPos(actual, "y", true) - zero);
  }
  ctx.restore();
}

/** Draws each quantile as steps, which break where a period has no forecast. @param {uPlot} plot @param {Period[]} periods */
function drawQuantiles(plot, periods) {
  for (const { key, tone, dash } of QUANTILES) {
    /** @type {{x: number, y: number}[][]} */
    const runs = [];
    for (const { from, to, [key]: y } of periods) {
      if (runs.at(-1)?.at(-1)?.x !== seconds(from)) runs.push([]);
      runs.at(-1)?.push({ x: seconds(from), y }, { x: seconds(to), y });
    }
    for (const run of runs) drawCurve(plot, run, tone, dash);
  }
}

/** @param {Period[]} periods in order of time */
export function periodsChart(periods) {
  const most = (/** @type {"actual" | "q95" | "q995"} */ key) => periods.reduce((high, period) => Math.max(high, period[key]), 0);
  // In a heavy tail the upper quantiles stand so high that they would flatten the bars.
  const wanted = Math.max(most("actual"), most("q95"), most("q995"));
  const usual = periods.map(({ q995 }) => q995).sort((a, b) => a - b)[periods.length >> 1] ?? 0;
  const top = 1.06 * Math.min(wanted, 1.4 * Math.max(most("actual"), Math.min(usual, 3 * most("actual"))) || wanted) || 1;
  const bottom = periods.reduce((low, { actual }) => Math.min(low, actual), 0);

  const chart = createTimeline({
    label: "Total claims of each period, against their forecast.",
    height: 260,
    vertical: valueAxis(shortMoney, { space: 44 }),
    readOut(index) {
      const period = periods[index];
      if (!period) return "";
      const forecast = QUANTILES.map(({ key, label }) => `${label.toLowerCase()} ${money(period[key])}`);
      return [`${day(period.from)} to ${day(period.to)}: claims ${money(period.actual)}`, ...forecast].join(" · ");
    },
    plot: {
      series: [{}, { paths: () => null, points: { show: false } }], // It only carries the cursor.
      scales: { y: { range: () => [bottom, top] } },
      hooks: { draw: [(plot) => drawBars(plot, periods), (plot) => drawQuantiles(plot, periods)] },
    },
  });
  patch(chart.key,
    el("li", { class: "bar" }, "Actual claims"),
    el("li", { class: "breach" }, "Over the 95% quantile"),
    ...QUANTILES.map(({ key, kind, label }) =>
      el("li", { class: kind }, periods.some((period) => period[key] > top) ? `${label}, at times above the chart` : label)));
  const [first, last] = [periods[0], periods.at(-1)];
  chart.show([periods.map(({ from, to }) => (seconds(from) + seconds(to)) / 2), periods.map(({ actual }) => actual)],
    first && last ? { from: seconds(first.from), to: seconds(last.to) } : null, "No period has both a forecast and its outcome.");
  return chart.element;
}
