// Keeps the plot of capital against retention current, while a what-if tries a layer.

import { retentionChart } from "../charts/retention.js";
import { sentence } from "../figures.js";
import { follow } from "../live.js";
import { panel } from "../panels/parts.js";

/** @import { Change, RetentionCurve } from "../../api.d.ts" */
/** @typedef {{cover: number, retention: number}} Layer */

/** @param {string} base the portfolio's path in the API @param {(change: Change) => boolean} affectedBy @param {AbortSignal} signal */
export function retentionPanel(base, affectedBy, signal) {
  /** @type {Layer | null} */
  let layer = null;
  /** @type {RetentionCurve["points"]} */
  let points = [];
  let whenEmpty = "";
  const chart = retentionChart(signal);
  const element = panel("Capital against retention", "The one-year capital under a layer of this cover and no other change: of unlimited use, and priced at the book's own loading.", chart.element);
  element.hidden = true;

  /** @param {RetentionCurve["points"]} curve @param {string} reason for a curve with nothing to draw */
  function draw(curve, reason) {
    [points, whenEmpty] = [curve, reason];
    chart.show(points, layer?.retention ?? 0, whenEmpty);
  }

  const refetch = follow(signal, {
    request: () => layer && { path: `${base}/retention`, query: { cover: layer.cover } },
    affectedBy, restMs: 10_000, // Each point is a forecast.
    /** @param {RetentionCurve} answer */
    show: (answer) => draw(answer.points ?? [], "No retention has a figure."),
    refused: (reason) => draw([], sentence(reason)),
  });
  return {
    element,
    /** @param {Layer | null} tried */
    update(tried) {
      const sameCover = tried?.cover === layer?.cover;
      layer = tried;
      element.hidden = !layer;
      if (sameCover) return draw(points, whenEmpty);
      draw([], "Loading…");
      refetch();
    },
  };
}
