// A chart over time in UTC, which asks for another span when it is dragged across.
import uPlot from "../../vendor/uPlot.esm.js";
import { axis, createChart } from "./chart.js";

/** @import { ChartOptions } from "./chart.js" */

/** A stretch of time, in seconds since 1970. @typedef {{from: number, to: number}} Span */

/**
 * @typedef {object} TimelineOptions
 * @property {(span: Span | null) => void} [onZoom] is asked for a span, or null for everything; without it there is no zoom
 * @property {AbortSignal} [signal] ends the chart
 */

const DAY = 86400;

/** Tick labels by the least step that they suit: the usual label, then the one for a new year, month and day. */
const TICKS = [
  [365 * DAY, "{YYYY}", null, null, null, null, null, null, 1],
  [28 * DAY, "{MMM}", "\n{YYYY}", null, null, null, null, null, 1],
  [DAY, "{D} {MMM}", "\n{YYYY}", null, null, null, null, null, 1],
  [60, "{HH}:{mm}", "\n{D} {MMM} {YYYY}", null, "\n{D} {MMM}", null, null, null, 1],
  [0.001, "{HH}:{mm}:{ss}", "\n{D} {MMM} {YYYY}", null, "\n{D} {MMM}", null, null, null, 1],
];

/** @param {ChartOptions & TimelineOptions & {vertical: uPlot.Axis}} options */
export function createTimeline({ onZoom, vertical, plot, ...options }) {
  /** @type {Span} */
  let shown = { from: 0, to: DAY };

  /** @param {uPlot} self */
  function zoomToSelection(self) {
    const { left, width } = self.select;
    self.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width > 4) onZoom?.({ from: self.posToVal(left, "x"), to: self.posToVal(left + width, "x") });
  }

  const chart = createChart({
    ...options,
    plot: {
      ...plot,
      padding: [18, 16, 0, 0],
      tzDate: (time) => uPlot.tzDate(new Date(time * 1000), "Etc/UTC"),
      scales: { ...plot.scales, x: { time: true, range: () => [shown.from, shown.to] } },
      axes: [axis({ values: TICKS, space: 64, size: 46, gap: 9, grid: { show: false } }), vertical],
      cursor: { drag: { x: Boolean(onZoom), y: false, setScale: false }, bind: { dblclick: () => () => (onZoom?.(null), null) } },
      hooks: { ...plot.hooks, setSelect: [zoomToSelection] },
    },
  });

  return {
    ...chart,
    /** @param {uPlot.AlignedData} data @param {Span | null} span null fits the data @param {string} whenEmpty */
    show(data, span, whenEmpty) {
      const [times] = data;
      const { from, to } = span ?? { from: times[0] ?? 0, to: times[times.length - 1] ?? 0 };
      shown = from < to ? { from, to } : { from: from - DAY, to: to + DAY };
      chart.show(data, whenEmpty);
    },
  };
}
