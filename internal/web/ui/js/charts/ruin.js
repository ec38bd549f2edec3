// The ruin probability of past assessments, on a log scale, against the thresholds that watch it.
import { el, patch } from "../dom.js";
import { within } from "../figures.js";
import { moment, odds, probability, seconds } from "../format.js";
import { canvasFont, colour, drawLevel, valueAxis } from "./chart.js";
import { createTimeline } from "./timeline.js";

/** @import uPlot from "../../vendor/uPlot.esm.js" */
/** @import { PastAssessment, Rule } from "../../api.d.ts" */
/** @import { Span, TimelineOptions } from "./timeline.js" */

/** Smaller probabilities are drawn here: they move no decision, and may be numerical noise. */
const FLOOR = 1e-6;

/** @param {number} a @param {number} b */
const sameHorizon = (a, b) => a === b || Math.abs(a - b) < 1e-9;

/** The levels at which rules watch ruin at a horizon, which may be Infinity. @param {Rule[]} rules @param {number} years */
export function ruinThresholds(rules, years) {
  return rules.flatMap(({ name, measure, horizon, above, below }) => {
    const watches = measure === "ultimate.ruin" ? years === Infinity : measure === "ruin" && sameHorizon(horizon ?? 0, years);
    const level = above ?? below;
    return watches && level ? [{ name, level }] : [];
  });
}

/** @param {uPlot} plot @param {number} level */
function drawThreshold(plot, level) {
  const { ctx, bbox } = plot;
  drawLevel(plot, level, colour("danger")(), [6, 4]);
  const place = /** @type {const} */ ([probability(level), bbox.left + 4 * devicePixelRatio, plot.valToPos(level, "y", true) - 3 * devicePixelRatio]);
  ctx.save();
  Object.assign(ctx, { font: canvasFont(), textAlign: "left", textBaseline: "bottom", lineJoin: "round", lineWidth: 3 * devicePixelRatio });
  ctx.strokeStyle = colour("card")();
  ctx.strokeText(...place);
  ctx.fillStyle = colour("danger")();
  ctx.fillText(...place);
  ctx.restore();
}

/** @param {TimelineOptions} [options] */
export function ruinChart(options) {
  /** @type {{time: number, ruin: number | null}[]} */
  let points = [];
  /** @type {number[]} */
  let levels = [];
  let floor = FLOOR;
  let horizon = "";

  const chart = createTimeline({
    ...options,
    label: "Ruin probability over time.",
    height: 260,
    vertical: valueAxis((chance) => probability(chance), {
      splits(_, __, least) {
        const decades = Math.round(-Math.log10(least));
        return Array.from({ length: decades + 1 }, (_, step) => Number(`1e${step - decades}`));
      },
      filter: (_, ticks) => ticks,
    }),
    readOut(index) {
      const point = points[index];
      if (!point) return "";
      const lead = `${moment(point.time)}: ruin ${horizon}`;
      if (point.ruin === null) return `${lead} had no figure`;
      return [`${lead} ${probability(point.ruin, point.ruin <= floor ? floor : 0)}`, odds(point.ruin, floor)].filter(Boolean).join(" · ");
    },
    plot: {
      series: [{}, { stroke: colour("accent"), width: 1.75, points: { size: 5, fill: colour("accent") } }],
      scales: { y: { distr: 3, range: (_, least) => [10 ** Math.floor(Math.log10(Math.min(least || 1, 0.01, ...levels.map((level) => level / 2)))), 1] } },
      hooks: { draw: [(plot) => levels.forEach((level) => drawThreshold(plot, level))] },
    },
  });

  return {
    element: chart.element,
    /** @param {{series: PastAssessment[], rules: Rule[], years: number, span: Span | null}} content */
    show({ series, rules, years, span }) {
      const thresholds = ruinThresholds(rules, years);
      levels = thresholds.map(({ level }) => level);
      floor = Math.min(FLOOR, ...levels.map((level) => level / 10));
      horizon = within(years);
      points = series
        .map((past) => ({
          time: seconds(past.as_of),
          ruin: years === Infinity ? past.ultimate : (past.horizons?.find((each) => sameHorizon(each.years, years))?.ruin ?? null),
        }))
        .sort((a, b) => a.time - b.time); // A void can set the clock back.
      const floored = points.some(({ ruin }) => ruin !== null && ruin < floor);
      patch(chart.key,
        el("li", { class: "line" }, `Ruin ${horizon}${floored ? `; anything under ${probability(floor)} is drawn at that level` : ""}`),
        ...thresholds.map(({ name, level }) => el("li", { class: "threshold" }, `Threshold of ${name}, ${probability(level)}`)));
      chart.show([points.map(({ time }) => time), points.map(({ ruin }) => (ruin === null ? null : Math.max(ruin, floor)))],
        span, "No assessment in this period has a ruin probability.");
    },
  };
}
