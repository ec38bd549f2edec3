// The ruin probability of past assessments, on a log scale, with its interval and the thresholds that watch it.
import { el, patch } from "../dom.js";
import { sameHorizon, within } from "../figures.js";
import { interval, moment, percent, probability, seconds } from "../format.js";
import { FLOOR, chanceAxis, chanceScale } from "./chances.js";
import { colour } from "./chart.js";
import { drawBand, drawThreshold } from "./draw.js";
import { createTimeline } from "./timeline.js";

/** @import { Interval, PastAssessment, Rule } from "../../api.d.ts" */
/** @import { Basis } from "../figures.js" */
/** @import { Span, TimelineOptions } from "./timeline.js" */

/** @typedef {{time: number, ruin: number | null, error: number, interval: Interval | null}} Point */

/** The measures whose thresholds belong on each chart. */
const WATCHED = { forecast: ["forecast.ruin", "ruin_averaged"], fitted: ["ruin", "interval.1"] };

/** The levels at which rules watch ruin, or its interval's upper end, at a horizon, which may be Infinity. @param {Rule[]} rules @param {Basis} basis @param {number} years */
export function ruinThresholds(rules, basis, years) {
  return rules.flatMap(({ name, measure, horizon, above, below }) => {
    const key = measure.replace(/^ultimate\./, "");
    const watches = WATCHED[basis].includes(key) && sameHorizon(key === measure ? (horizon ?? 0) : Infinity, years);
    const level = above ?? below;
    return watches && level ? [{ name: key === "interval.1" ? `${name} (on the interval's upper end)` : name, level }] : [];
  });
}

/** @param {PastAssessment} past @param {Basis} basis @param {number} years @returns {Point} */
function pointOf(past, basis, years) {
  /** @type {PastAssessment["horizons"] | undefined} */
  const horizons = basis === "forecast" ? past.forecast?.horizons : past.horizons;
  const found = years === Infinity ? { ...past, ruin: past.ultimate } : horizons?.find((each) => sameHorizon(each.years, years));
  return { time: seconds(past.as_of), ruin: found?.ruin ?? null, error: found?.error ?? 0, interval: found?.interval ?? null };
}

/** The band joins the assessments that have an interval, and breaks where ruin has no figure. @param {Point[]} points @param {number} floor */
function bands(points, floor) {
  /** @type {{x: number, low: number, high: number}[][]} */
  const runs = [[]];
  for (const { time, ruin, interval: ends } of points) {
    if (ruin === null) runs.push([]);
    else if (ends) runs.at(-1)?.push({ x: time, low: Math.max(ends[0], floor), high: Math.max(ends[1], floor) });
  }
  return runs.filter((run) => run.length > 0);
}

/** @param {TimelineOptions} [options] */
export function ruinChart(options) {
  /** @type {Point[]} */
  let points = [];
  /** @type {number[]} */
  let levels = [];
  /** The band's lowest point, which the scale makes room for. */
  let lowest = 1;
  let floor = FLOOR;
  let horizon = "";

  const chart = createTimeline({
    ...options,
    label: "Ruin probability over time.",
    height: 260,
    vertical: chanceAxis(),
    readOut(index) {
      const point = points[index];
      if (!point) return "";
      const lead = `${moment(point.time)}: ruin ${horizon}`;
      if (point.ruin === null) return `${lead} had no figure`;
      const ruin = `${lead} ${probability(point.ruin, Math.max(point.error, point.ruin <= floor ? floor : 0))}`;
      return point.interval ? `${ruin} · 90% interval ${interval(point.interval, point.error)}` : ruin;
    },
    plot: {
      series: [{}, { stroke: colour("accent"), width: 1.75, points: { size: 5, fill: colour("accent") } }],
      scales: { y: chanceScale(() => [...levels, 2 * lowest], () => floor) },
      hooks: {
        drawAxes: [(plot) => bands(points, floor).forEach((band) => drawBand(plot, band))],
        draw: [(plot) => levels.forEach((level) => drawThreshold(plot, level, percent(level)))],
      },
    },
  });

  return {
    element: chart.element,
    /** @param {{series: PastAssessment[], rules: Rule[], basis: Basis, years: number, span: Span | null}} content */
    show({ series, rules, basis, years, span }) {
      const thresholds = ruinThresholds(rules, basis, years);
      levels = thresholds.map(({ level }) => level);
      floor = Math.min(FLOOR, ...levels.map((level) => level / 10));
      horizon = within(years);
      points = series.map((past) => pointOf(past, basis, years)).sort((a, b) => a.time - b.time); // A void can set the clock back.
      const band = bands(points, floor).flat();
      lowest = band.reduce((least, { low }) => Math.min(least, low), 1);
      const floored = lowest <= floor || points.some(({ ruin }) => ruin !== null && ruin < floor);
      patch(chart.key,
        el("li", { class: "line" }, `${basis === "forecast" ? "Forecast" : "Fitted model's"} ruin ${horizon}${floored ? `; anything under ${percent(floor)} is drawn at that level` : ""}`),
        band.length > 0 && el("li", { class: "band" }, `90% interval${band.length < 0.9 * points.length ? ", joined between the assessments that have one" : ""}`),
        ...thresholds.map(({ name, level }) => el("li", { class: "threshold" }, `Threshold of ${name}, ${percent(level)}`)));
      chart.show([points.map(({ time }) => time), points.map(({ ruin }) => (ruin === null ? null : Math.max(ruin, floor)))],
        span, "No assessment in this period has a ruin probability.");
    },
  };
}
