// What every chart shares: size, theme, keyboard and the line of text that reads out the cursor.
import uPlot from "../../vendor/uPlot.esm.js";
import { el, patch } from "../dom.js";

/** A colour of the theme, looked up each time it is drawn. @param {string} name */
export const colour = (name) => () => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

const FONT = "Inter, system-ui, sans-serif";

/** The font for text drawn on a canvas. */
export const canvasFont = () => `${12 * devicePixelRatio}px ${FONT}`;

/** A dash pattern in screen pixels. @param {number[]} lengths */
export const dashes = (...lengths) => lengths.map((length) => length * devicePixelRatio);

/** @param {uPlot.Axis} [options] @returns {uPlot.Axis} */
export function axis(options) {
  return { font: `12px ${FONT}`, labelFont: `12px ${FONT}`, labelSize: 18, stroke: colour("quiet"), grid: { stroke: colour("rule"), width: 1 }, ticks: { show: false }, ...options };
}

/** A vertical axis as wide as its labels. @param {(value: number) => string} write @param {uPlot.Axis} [options] */
export function valueAxis(write, options) {
  return axis({
    values: (_, ticks) => ticks.map(write),
    size: (_, labels) => Math.max(64, 12 + 7.2 * Math.max(0, ...(labels ?? []).map((label) => label.length))),
    ...options,
  });
}

/**
 * @typedef {object} ChartOptions
 * @property {string} label what the chart shows, for a screen reader
 * @property {number} height
 * @property {Omit<uPlot.Options, "width" | "height">} plot
 * @property {(index: number) => string} readOut the point at an index, in words
 * @property {() => number} [rest] the index that is read out until another is chosen; the last, without it or if it gives -1
 * @property {AbortSignal} [signal] ends the chart
 */

/** @param {ChartOptions} options */
export function createChart({ label, height, plot: options, readOut, rest, signal }) {
  const frame = el("div", { class: "chart", tabindex: "0", role: "application", "aria-label": `${label} Arrow keys read its points.` });
  const cover = el("p", { class: "empty" }, "Loading…");
  const readout = el("p", { class: "readout" });
  const key = el("ul", { class: "key" });

  /** The keyboard keeps its own place, since the two ends of a jump share one position on the screen. @type {number | null} */
  let chosen = null;

  function resting() {
    const index = rest?.() ?? -1;
    return index < 0 ? Infinity : index;
  }

  /** Reads out the point under the cursor, or else the one at rest. @param {uPlot} plot */
  function say(plot) {
    const index = Math.min(chosen ?? plot.cursor.idx ?? resting(), plot.data[0].length - 1);
    patch(readout, index >= 0 && cover.hidden && readOut(index));
  }

  const plot = new uPlot({
    ...options, width: 300, height, legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, ...options.cursor },
    plugins: [{ hooks: { setCursor: say } }],
  }, [[], ...options.series.slice(1).map(() => [])], frame);
  frame.append(cover);

  frame.addEventListener("pointermove", () => (chosen = null));
  frame.addEventListener("keydown", (event) => {
    const last = plot.data[0].length - 1;
    const stride = event.shiftKey ? Math.ceil(last / 20) : 1;
    const from = Math.min(chosen ?? resting(), last);
    const to = { ArrowLeft: from - stride, ArrowRight: from + stride, Home: 0, End: last }[event.key];
    if (to === undefined || last < 0 || event.altKey || event.metaKey) return;
    event.preventDefault();
    chosen = Math.max(0, Math.min(last, to));
    readout.setAttribute("aria-live", "polite");
    plot.setCursor({ left: Math.max(0, plot.valToPos(plot.data[0][chosen] ?? 0, "x")), top: 0 });
  });
  frame.addEventListener("blur", () => {
    chosen = null;
    readout.removeAttribute("aria-live");
    plot.setCursor({ left: -10, top: -10 });
  });

  function fit() {
    if (frame.clientWidth > 0 && frame.clientWidth !== plot.width) plot.setSize({ width: frame.clientWidth, height });
  }
  const resized = new ResizeObserver(fit);
  resized.observe(frame);
  // Nothing that waits for the next frame reaches the paper, so a repaint also fits the chart, and draws at once.
  const repaint = () => plot.batch(() => {
    fit();
    plot.redraw(false);
  });
  const themed = new MutationObserver(repaint);
  themed.observe(document.documentElement, { attributeFilter: ["data-theme"] });
  matchMedia("print").addEventListener("change", repaint, { signal });
  signal?.addEventListener("abort", () => {
    resized.disconnect();
    themed.disconnect();
    plot.destroy();
  });

  return {
    element: el("div", {}, readout, frame, key),
    key,
    /** @param {uPlot.AlignedData} data @param {string} whenEmpty shown in place of a chart with no values */
    show(data, whenEmpty) {
      cover.textContent = whenEmpty;
      cover.hidden = data.slice(1).some((values) => [...values].some((value) => value !== null));
      key.hidden = !cover.hidden;
      plot.setData(data);
      say(plot);
    },
  };
}
