// The surplus path, with its spells below zero shaded and its alerts marked.
import { el, patch } from "../dom.js";
import { moment, money, seconds, shortMoney } from "../format.js";
import { colour, drawLevel, valueAxis } from "./chart.js";
import { spellsBelowZero } from "./spells.js";
import { createTimeline } from "./timeline.js";

/** @import uPlot from "../../vendor/uPlot.esm.js" */
/** @import { Alert, Path } from "../../api.d.ts" */
/** @import { Span, TimelineOptions } from "./timeline.js" */

/** @param {uPlot} plot @param {Span[]} spells */
function drawSpells(plot, spells) {
  const { ctx, bbox } = plot;
  const [wash, solid, foot] = [colour("danger-wash")(), colour("danger")(), 3 * devicePixelRatio];
  ctx.save();
  for (const { from, to } of spells) {
    const left = Math.max(bbox.left, plot.valToPos(from, "x", true));
    const right = Math.min(bbox.left + bbox.width, plot.valToPos(to, "x", true));
    if (right < left) continue;
    const width = Math.max(right - left, 1.5 * devicePixelRatio); // However brief, a spell stays visible.
    ctx.fillStyle = wash;
    ctx.fillRect(left, bbox.top, width, bbox.height);
    ctx.fillStyle = solid;
    ctx.fillRect(left, bbox.top + bbox.height - foot, width, foot);
  }
  ctx.restore();
}

/** @param {uPlot} plot @param {number[]} times */
function drawMarks(plot, times) {
  const { ctx, bbox } = plot;
  const half = 4.5 * devicePixelRatio;
  ctx.save();
  ctx.fillStyle = colour("caution")();
  for (const time of times) {
    const x = plot.valToPos(time, "x", true);
    if (x < bbox.left - 1 || x > bbox.left + bbox.width + 1) continue;
    ctx.beginPath();
    ctx.moveTo(x, bbox.top - 2);
    ctx.lineTo(x - half, bbox.top - 2 - 2 * half);
    ctx.lineTo(x + half, bbox.top - 2 - 2 * half);
    ctx.fill();
  }
  ctx.restore();
}

/** @param {TimelineOptions} [options] */
export function surplusChart(options) {
  /** @type {{time: number, surplus: number}[]} */
  let points = [];
  /** @type {(Span & {rule: string})[]} */
  let fired = [];

  const chart = createTimeline({
    ...options,
    label: "Surplus over time.",
    height: 320,
    vertical: valueAxis(shortMoney, { space: 44 }),
    readOut(index) {
      const point = points[index];
      if (!point) return "";
      const rules = new Set(fired.filter(({ from, to }) => from <= point.time && point.time <= to).map(({ rule }) => rule));
      return `${moment(point.time)}: surplus ${money(point.surplus)}${rules.size > 0 ? ` · firing: ${[...rules].join(", ")}` : ""}`;
    },
    plot: {
      series: [{}, { stroke: colour("accent"), width: 1.5, points: { show: (plot) => plot.data[0].length <= 2 } }],
      scales: {
        y: {
          // Zero is always in view, since the distance to it is the point of the chart.
          range(_, least, most) {
            const [low, high] = [Math.min(0, least ?? 0), Math.max(0, most ?? 0)];
            const margin = (high - low) * 0.06 || 1;
            return [low - margin, high + margin];
          },
        },
      },
      hooks: {
        drawAxes: [(plot) => drawSpells(plot, spellsBelowZero(points)), (plot) => drawLevel(plot, 0, colour("edge")())],
        draw: [(plot) => drawMarks(plot, fired.map(({ from }) => from))],
      },
    },
  });

  return {
    element: chart.element,
    /** @param {{path: Path, alerts: Alert[], span: Span | null}} content */
    show({ path, alerts, span }) {
      points = path.points.map(({ time, surplus }) => ({ time: seconds(time), surplus }));
      fired = alerts.flatMap(({ rule, fired_at, until, withdrawn }) =>
        fired_at && !withdrawn ? [{ rule, from: seconds(fired_at), to: until ? seconds(until) : Infinity }] : []);
      patch(chart.key,
        el("li", { class: "line" }, path.thinned ? "Surplus, thinned to its lows and highs" : "Surplus"),
        el("li", { class: "spell" }, "Below zero"),
        el("li", { class: "mark" }, "Alert fired"));
      chart.show([points.map(({ time }) => time), points.map(({ surplus }) => surplus)], span, "There is no surplus path in this period.");
    },
  };
}
