// The backtest's report. Its words and scores are in the page already; this adds the charts and the last assessment.
import "./sharp.js";
import { capitalChart } from "./capital.js";
import { periodsChart } from "../charts/periods.js";
import { ruinChart, ruinThresholds } from "../charts/ruin.js";
import { surplusChart } from "../charts/surplus.js";
import { el } from "../dom.js";
import { horizons, leadingHorizon } from "../figures.js";
import { seconds } from "../format.js";
import { assumptionsPanel, buildUpPanel, horizonsPanel } from "../panels/forecast.js";
import { boundsPanel, modelPanel } from "../panels/model.js";
import { expectedPanel, observedPanel } from "../panels/solvency.js";

/** @import { Chapter } from "../../api.d.ts" */

/** Paper has no buttons, so the leading horizon and each that a rule watches have a chart of their own. @param {Chapter} chapter */
function chartedHorizons({ portfolio: { assessment }, rules }) {
  const leading = leadingHorizon(assessment).path;
  return /** @type {const} */ (["forecast", "fitted"]).flatMap((basis) => horizons(assessment, basis)
    .filter(({ path, years }) => path === leading || ruinThresholds(rules, basis, years).length > 0)
    .map(({ years }) => ({ basis, years })));
}

/** @param {Element} section @param {Chapter} chapter */
function fill(section, chapter) {
  const { portfolio, path, alerts, series, rules, periods } = chapter;
  const slot = (/** @type {string} */ name) => section.querySelector(`[data-slot="${name}"]`);
  const [first, last] = [path.points[0], path.points.at(-1)];
  const span = first && last ? { from: seconds(first.time), to: seconds(last.time) } : null;

  slot("capital")?.replaceChildren(capitalChart(chapter.capital));
  const surplus = surplusChart();
  slot("surplus")?.replaceChildren(surplus.element);
  surplus.show({ path, alerts, span });
  slot("ruin")?.replaceChildren(...chartedHorizons(chapter).map(({ basis, years }) => {
    const ruin = ruinChart();
    ruin.show({ series, rules, basis, years, span });
    return ruin.element;
  }));
  slot("periods")?.replaceChildren(periodsChart(periods));
  const { assessment } = portfolio;
  if (assessment) slot("forecast")?.replaceChildren(buildUpPanel(assessment), horizonsPanel(assessment));
  slot("assessment")?.replaceChildren(observedPanel(portfolio), ...(assessment
    ? [el("header", {}, el("h2", {}, "Behind the last forecast")), assumptionsPanel(assessment), modelPanel(assessment), boundsPanel(assessment), expectedPanel(assessment)] : []));
}

for (const section of document.querySelectorAll(".portfolio")) {
  fill(section, JSON.parse(section.querySelector("script")?.textContent ?? ""));
}
