// What charts draw on their canvas besides their series.
import { canvasFont, colour, dashes } from "./chart.js";

/** @import uPlot from "../../vendor/uPlot.esm.js" */

/** Draws within the plot's frame, and leaves the canvas's settings as they were. @param {uPlot} plot @param {() => void} draw */
function clipped({ ctx, bbox }, draw) {
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.beginPath();
  draw();
  ctx.restore();
}

/** @param {uPlot} plot @param {[x: number, y: number][]} pixels @param {string} tone a colour of the theme @param {number[]} dash */
function drawLine(plot, pixels, tone, dash, width = 1) {
  const { ctx } = plot;
  clipped(plot, () => {
    Object.assign(ctx, { strokeStyle: colour(tone)(), lineWidth: width * devicePixelRatio });
    ctx.setLineDash(dashes(...dash));
    for (const [x, y] of pixels) ctx.lineTo(x, y);
    ctx.stroke();
  });
}

/** Writes text that stays legible over lines. @param {uPlot} plot @param {string} text @param {number} x @param {number} y @param {string} tone */
function drawLabel({ ctx, bbox }, text, x, y, tone) {
  ctx.save();
  Object.assign(ctx, { font: canvasFont(), textAlign: "left", textBaseline: "bottom", lineJoin: "round", lineWidth: 3 * devicePixelRatio });
  const left = Math.max(bbox.left + 4 * devicePixelRatio, Math.min(x, bbox.left + bbox.width - ctx.measureText(text).width));
  Object.assign(ctx, { strokeStyle: colour("card")(), fillStyle: colour(tone)() });
  ctx.setLineDash([]);
  ctx.strokeText(text, left, y);
  ctx.fillText(text, left, y);
  ctx.restore();
}

/** Draws a level across the plot. @param {uPlot} plot @param {number} value @param {string} tone @param {number[]} dash */
export function drawLevel(plot, value, tone, dash = []) {
  const y = Math.round(plot.valToPos(value, "y", true));
  drawLine(plot, [[plot.bbox.left, y], [plot.bbox.left + plot.bbox.width, y]], tone, dash);
}

/** @param {uPlot} plot @param {{x: number, y: number}[]} points @param {string} tone @param {number[]} dash */
export function drawCurve(plot, points, tone, dash) {
  drawLine(plot, points.map(({ x, y }) => [plot.valToPos(x, "x", true), plot.valToPos(y, "y", true)]), tone, dash, 1.5);
}

/** @param {uPlot} plot @param {number} level @param {string} label @param {"left" | "right"} side */
export function drawThreshold(plot, level, label, side = "left") {
  drawLevel(plot, level, "danger", [6, 4]);
  drawLabel(plot, label, side === "left" ? 0 : Infinity, plot.valToPos(level, "y", true) - 3 * devicePixelRatio, "danger");
}

/** Marks a place on the horizontal axis, and names it above the plot. @param {uPlot} plot @param {number} value @param {string} label */
export function drawUpright(plot, value, label) {
  const { left, top, width, height } = plot.bbox;
  const x = Math.round(plot.valToPos(value, "x", true));
  if (!(x >= left && x <= left + width)) return;
  drawLine(plot, [[x, top], [x, top + height]], "edge", []);
  drawLabel(plot, label, x + 6 * devicePixelRatio, top - 2 * devicePixelRatio, "quiet");
}

/** Shades from low to high. A band of one point is a narrow bar. @param {uPlot} plot @param {{x: number, low: number, high: number}[]} band */
export function drawBand(plot, band) {
  const { ctx } = plot;
  const half = band.length === 1 ? 3 * devicePixelRatio : 0;
  const edges = band.flatMap(({ x, low, high }) => (half ? [-half, half] : [0]).map((shift) =>
    ({ x: plot.valToPos(x, "x", true) + shift, low: plot.valToPos(low, "y", true), high: plot.valToPos(high, "y", true) })));
  clipped(plot, () => {
    for (const { x, high } of edges) ctx.lineTo(x, high);
    for (const { x, low } of edges.toReversed()) ctx.lineTo(x, low);
    ctx.fillStyle = colour("band")();
    ctx.fill();
  });
}
