// A portfolio's two charts over time, which share one period.
import { fanAfter, widened } from "../charts/fan.js";
import { ruinChart } from "../charts/ruin.js";
import { surplusChart } from "../charts/surplus.js";
import { el, patch } from "../dom.js";
import { horizons, sentence } from "../figures.js";
import { count, seconds } from "../format.js";
import { isBacked } from "../groups.js";
import { address, follow } from "../live.js";
import { download, headed, note, panel } from "../panels/parts.js";
import { horizonPicker } from "./picker.js";
import { createZoom } from "./zoom.js";

/** @import { Alert, Assessment, Cursor, Curves, PastAssessment, Path, Portfolio, Rule } from "../../api.d.ts" */
/** @import { Basis } from "../figures.js" */
/** @import { Visit } from "./portfolio.js" */

const MARKED_ALERTS = 500;

/**
 * @param {Visit} visit @param {Basis} basis whose ruin is drawn; the fitted model's stands alone, without the surplus and its fan
 * @param {boolean} [brief] the surplus alone, with no controls
 */
export function historyPanels({ name, base, affectedBy, signal }, basis, brief = false) {
  /** @type {Path | null} */
  let path = null;
  /** @type {PastAssessment[] | null} */
  let series = null;
  /** @type {Alert[]} */
  let alerts = [];
  /** @type {Rule[]} */
  let rules = [];
  /** @type {Assessment | null} */
  let assessment = null;
  /** @type {Curves | null} */
  let curves = null;
  let backed = false;
  const alone = basis === "fitted";

  const zoom = createZoom(() => {
    refetchPath();
    refetchSeries();
    offerDownloads();
  });
  let span = zoom.shown(); // Follows the zoom only once the path for it has come.
  const surplus = surplusChart({ onZoom: brief ? undefined : zoom.choose, signal });
  const ruin = ruinChart({ onZoom: zoom.choose, signal });
  const [unmarked, fanNote, pathFile, seriesFile] = [el("div", { class: "stack" }), el("div", { class: "stack" }), el("div"), el("div")];
  const picker = horizonPicker("Horizon", drawRuin);

  function drawSurplus() {
    if (path && !alone) surplus.show({ path, alerts, span, fan: fanAfter(curves, span), floor: assessment?.forecast?.floor, backed });
    patch(fanNote, note(curves?.notes?.fan && `${curves.fan ? "" : "There is no forecast fan. "}${sentence(curves.notes.fan)}`));
  }

  function drawRuin() {
    const years = picker.offer(horizons(assessment, basis))?.years ?? 1;
    if (series) ruin.show({ series, rules, basis, years, span: widened(span, fanAfter(curves, span)) });
  }

  function offerDownloads() {
    const query = { ...zoom.query(), format: "csv" };
    patch(pathFile, download("the surplus path", address({ path: `${base}/path`, query })));
    patch(seriesFile, download("ruin over time", address({ path: `${base}/series`, query })));
  }
  offerDownloads();

  const refused = () => {}; // The page says that there is no such portfolio.
  const refetchPath = follow(signal, {
    request: () => ({ path: `${base}/path`, query: { ...zoom.query(), points: 800 } }),
    affectedBy, refused, restMs: 500,
    /** @param {Path} answer */
    show(answer) {
      path = answer;
      const [first, last] = [path.points[0], path.points.at(-1)];
      if (first && last) zoom.extend(seconds(first.time), seconds(last.time));
      span = zoom.shown();
      drawSurplus();
      drawRuin();
    },
  });
  const refetchSeries = follow(signal, {
    request: () => (brief ? null : { path: `${base}/series`, query: { ...zoom.query(), points: 400 } }),
    affectedBy, refused, restMs: 500,
    /** @param {{series: PastAssessment[]}} answer */
    show(answer) {
      series = answer.series;
      drawRuin();
    },
  });
  follow(signal, {
    request: () => (alone ? null : { path: "alerts", query: { portfolio: name, limit: MARKED_ALERTS } }),
    affectedBy: (change) => change.alerts, refused, restMs: 1000,
    /** @param {{alerts: Alert[], next: Cursor}} answer */
    show(answer) {
      alerts = answer.alerts;
      patch(unmarked, answer.next ? note(`Only the latest ${count(alerts.length, "alert")} are marked.`) : null);
      drawSurplus();
    },
  });
  follow(signal, {
    request: () => (alone ? null : { path: `${base}/curves` }),
    affectedBy, restMs: 1500,
    /** @param {Curves} answer */
    show(answer) {
      curves = answer;
      drawSurplus();
      drawRuin();
    },
    refused() {
      curves = null;
      drawSurplus();
    },
  });

  return {
    surplusPanel: brief ? panel("Booked surplus", "", surplus.element, unmarked, fanNote) : headed(panel("Booked surplus", "Capital plus premium, less booked claims, and the range that the forecast gives for each date ahead. Drag to zoom.",
      !alone && zoom.element, surplus.element, unmarked, fanNote), pathFile),
    ruinPanel: headed(panel("Ruin over time", `The chance of ruin, as each ${alone ? "fitted model" : "forecast"} saw it. Each grid line is ten times the one below.`,
      alone && zoom.element, el("div", { class: "row" }, note("Horizon"), picker.element), ruin.element), seriesFile),
    /** @param {Portfolio} portfolio @param {Rule[]} inForce */
    update(portfolio, inForce) {
      [assessment, rules, backed] = [portfolio.assessment, inForce, isBacked(portfolio)];
      if (portfolio.clock) zoom.reach(seconds(portfolio.clock));
      drawSurplus();
      drawRuin();
    },
  };
}
