// A portfolio's charts. The two over time share one period, and ruin over time and against capital share one horizon.
import { fanAfter, widened } from "../charts/fan.js";
import { ruinChart } from "../charts/ruin.js";
import { surplusChart } from "../charts/surplus.js";
import { el, patch } from "../dom.js";
import { horizons, leadingHorizon, sentence } from "../figures.js";
import { count, duration, seconds } from "../format.js";
import { address, follow } from "../live.js";
import { curvePanels } from "../panels/curves.js";
import { download, headed, note, panel } from "../panels/parts.js";
import { createZoom } from "./zoom.js";

/** @import { Alert, Assessment, Change, Cursor, Curves, PastAssessment, Path, Portfolio, Rule } from "../../api.d.ts" */

const MARKED_ALERTS = 500;

/** @param {string} name @param {(change: Change) => boolean} affectedBy @param {AbortSignal} signal */
export function historyPanels(name, affectedBy, signal) {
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
  /** The horizon that the user picked. @type {number | null} */
  let picked = null;

  const zoom = createZoom(() => {
    refetchPath();
    refetchSeries();
    offerDownloads();
  });
  let span = zoom.shown(); // Follows the zoom only once the path for it has come.
  const surplus = surplusChart({ onZoom: zoom.choose, signal });
  const ruin = ruinChart({ onZoom: zoom.choose, signal });
  const [unmarked, fanNote, pathFile, seriesFile] = [el("div", { class: "stack" }), el("div", { class: "stack" }), el("div"), el("div")];
  const pickers = ["Horizon", "Horizon against capital"].map((label) => el("div", { class: "buttons", role: "group", "aria-label": label }));
  for (const picker of pickers) {
    picker.addEventListener("click", ({ target }) => {
      if (target instanceof HTMLButtonElement) picked = Number(target.value);
      drawRuin();
      drawCurves();
    });
  }
  const model = curvePanels({ picker: pickers[1], signal });
  const horizonYears = () => picked ?? leadingHorizon(assessment).years;

  function drawSurplus() {
    if (path) surplus.show({ path, alerts, span, fan: fanAfter(curves, span) });
    patch(fanNote, note(curves?.notes?.fan && `${curves.fan ? "" : "There is no forecast fan. "}${sentence(curves.notes.fan)}`));
  }

  function drawRuin() {
    const years = horizonYears();
    for (const picker of pickers) {
      patch(picker, ...horizons(assessment).map((horizon) =>
        el("button", { type: "button", value: String(horizon.years), "aria-pressed": String(horizon.years === years) },
          horizon.years === Infinity ? "Ever" : duration(horizon.years))));
    }
    if (series) ruin.show({ series, rules, years, span: widened(span, fanAfter(curves, span)) });
  }

  function drawCurves() {
    if (curves) model.show({ curves, assessment, years: horizonYears() });
  }

  const base = `portfolios/${encodeURIComponent(name)}`;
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
    request: () => ({ path: `${base}/series`, query: { ...zoom.query(), points: 400 } }),
    affectedBy, refused, restMs: 500,
    /** @param {{series: PastAssessment[]}} answer */
    show(answer) {
      series = answer.series;
      drawRuin();
    },
  });
  follow(signal, {
    request: () => ({ path: "alerts", query: { portfolio: name, limit: MARKED_ALERTS } }),
    affectedBy: (change) => change.alerts, refused, restMs: 1000,
    /** @param {{alerts: Alert[], next: Cursor}} answer */
    show(answer) {
      alerts = answer.alerts;
      patch(unmarked, answer.next ? note(`Only the latest ${count(alerts.length, "alert")} are marked.`) : null);
      drawSurplus();
    },
  });
  follow(signal, {
    request: () => ({ path: `${base}/curves` }),
    affectedBy, restMs: 1500,
    /** @param {Curves} answer */
    show(answer) {
      curves = answer;
      drawSurplus();
      drawRuin();
      drawCurves();
    },
    refused(reason) {
      curves = null;
      model.clear(reason);
      drawSurplus();
    },
  });

  return {
    surplusPanel: headed(panel("Surplus", "Capital plus premium earned, less claims, in currency, and where it may go. Drag across the chart to zoom.",
      zoom.element, surplus.element, unmarked, fanNote), pathFile),
    ruinPanel: headed(panel("Ruin over time", "The chance of going below zero, as each assessment saw it. Each grid line is ten times the one below.",
      pickers[0], ruin.element), seriesFile),
    capitalPanel: model.capitalPanel,
    horizonPanel: model.horizonPanel,
    tailPanel: model.tailPanel,
    /** @param {Portfolio} portfolio @param {Rule[]} inForce */
    update(portfolio, inForce) {
      [assessment, rules] = [portfolio.assessment, inForce];
      if (portfolio.clock) zoom.reach(seconds(portfolio.clock));
      drawRuin();
    },
  };
}
