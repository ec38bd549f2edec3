// A portfolio's two charts over time, which share one period.
import { ruinChart } from "../charts/ruin.js";
import { surplusChart } from "../charts/surplus.js";
import { el, patch } from "../dom.js";
import { horizons, leadingHorizon } from "../figures.js";
import { count, duration, seconds } from "../format.js";
import { follow } from "../live.js";
import { note, panel } from "../panels/parts.js";
import { createZoom } from "./zoom.js";

/** @import { Alert, Assessment, Change, Cursor, PastAssessment, Path, Portfolio, Rule } from "../../api.d.ts" */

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
  /** The horizon that the user picked. @type {number | null} */
  let picked = null;

  const zoom = createZoom(() => {
    refetchPath();
    refetchSeries();
  });
  let span = zoom.shown(); // Follows the zoom only once the path for it has come.
  const surplus = surplusChart({ onZoom: zoom.choose, signal });
  const ruin = ruinChart({ onZoom: zoom.choose, signal });
  const unmarked = el("div", { class: "stack" });
  const picker = el("div", { class: "buttons", role: "group", "aria-label": "Horizon" });
  picker.addEventListener("click", ({ target }) => {
    if (target instanceof HTMLButtonElement) picked = Number(target.value);
    drawRuin();
  });

  function drawSurplus() {
    if (path) surplus.show({ path, alerts, span });
  }

  function drawRuin() {
    const years = picked ?? leadingHorizon(assessment).years;
    patch(picker, ...horizons(assessment).map((horizon) =>
      el("button", { type: "button", value: String(horizon.years), "aria-pressed": String(horizon.years === years) },
        horizon.years === Infinity ? "Ever" : duration(horizon.years))));
    if (series) ruin.show({ series, rules, years, span });
  }

  const base = `portfolios/${encodeURIComponent(name)}`;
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

  return {
    surplusPanel: panel("Surplus", "Capital plus premium earned, less claims, in currency. Drag across either chart to zoom.", zoom.element, surplus.element, unmarked),
    ruinPanel: panel("Ruin over time", "The chance of going below zero, as each assessment saw it. Each grid line is ten times the one below.", picker, ruin.element),
    /** @param {Portfolio} portfolio @param {Rule[]} inForce */
    update(portfolio, inForce) {
      [assessment, rules] = [portfolio.assessment, inForce];
      if (portfolio.clock) zoom.reach(seconds(portfolio.clock));
      drawRuin();
    },
  };
}
