// The sub-pages of a portfolio.

import { el, patch, stack } from "../dom.js";
import { isBacked } from "../groups.js";
import { address, follow } from "../live.js";
import { alertTable, ruleList } from "../panels/alerts.js";
import { claimTable } from "../panels/claims.js";
import { assumptionsPanel, buildUpPanel, horizonsPanel } from "../panels/forecast.js";
import { linePanel, membersPanel } from "../panels/group.js";
import { download, empty, headed, panel } from "../panels/parts.js";
import { reinsurancePanel } from "../panels/reinsurance.js";
import { scenariosPanel } from "../panels/scenarios.js";
import { observedPanel } from "../panels/solvency.js";
import { answerCards } from "./answers.js";
import { changePanel } from "./change.js";
import { liveCurves } from "./curves.js";
import { fittedView } from "./fitted.js";
import { historyPanels } from "./history.js";
import { listing } from "./listing.js";
import { reservesView } from "./reserves.js";
import { stressPanel } from "./stress.js";
import { whatIfView } from "./whatif.js";

/** @import { Alert, Cursor, LargestClaims } from "../../api.d.ts" */
/** @import { View, Visit } from "./portfolio.js" */

/** Each is at `#/portfolios/NAME/SLUG`. @type {{slug: string, label: string, open: (visit: Visit) => View}[]} */
export const VIEWS = [
  { slug: "", label: "Forecast", open: forecastView },
  { slug: "horizons", label: "Horizons", open: horizonsView },
  { slug: "change", label: "Why it changed", open: changeView },
  { slug: "what-if", label: "What if", open: whatIfView },
  { slug: "reserves", label: "Reserves", open: reservesView },
  { slug: "alerts", label: "Alerts", open: alertsView },
  { slug: "model", label: "Fitted model", open: fittedView },
];

/** @param {Visit} visit @returns {View} */
function forecastView(visit) {
  const [answers, history, stress] = [answerCards(visit), historyPanels(visit, "forecast"), stressPanel(visit)];
  const [programme, buildUp, assumptions, observed] = [stack(), stack(), stack(), stack()];
  const company = el("div", { class: "beside" });
  return {
    parts: [answers.element, company, programme, stress.element, el("div", { class: "pair" }, buildUp, assumptions), history.surplusPanel, history.ruinPanel, observed],
    update(portfolio, rules) {
      const { assessment } = portfolio;
      const backed = isBacked(portfolio);
      for (const onSolvency of [answers.element, stress.element, history.ruinPanel, observed]) onSolvency.hidden = backed;
      answers.update(portfolio);
      stress.update(assessment);
      patch(company, backed && linePanel(portfolio), membersPanel(portfolio), !backed && assessment && scenariosPanel(assessment));
      patch(programme, reinsurancePanel(portfolio));
      patch(buildUp, assessment && buildUpPanel(assessment));
      patch(assumptions, assessment && assumptionsPanel(assessment));
      patch(observed, observedPanel(portfolio));
      history.update(portfolio, rules ?? []);
    },
  };
}

/** @param {Visit} visit @returns {View} */
function horizonsView(visit) {
  const [figures, curves] = [stack(), liveCurves(visit, "forecast")];
  return {
    parts: [figures, el("div", { class: "pair" }, curves.capitalPanel, curves.horizonPanel)],
    update({ assessment }) {
      patch(figures, assessment && horizonsPanel(assessment));
      curves.update(assessment);
    },
  };
}

/** @param {Visit} visit @returns {View} */
function changeView({ name, base, affectedBy, signal }) {
  const claims = stack(empty("Loading…"));
  follow(signal, {
    request: () => ({ path: `${base}/claims` }),
    affectedBy, refused: () => {}, restMs: 2000,
    /** @param {LargestClaims} answer */
    show: (answer) => patch(claims, ...claimTable(answer)),
  });
  return { parts: [changePanel(name, affectedBy, signal), panel("Largest recent claims", "The single claims that cost the most.", claims)] };
}

/** @param {Visit} visit @returns {View} */
function alertsView({ name, signal }) {
  const alerts = listing(signal, {
    path: "alerts",
    limit: 10,
    filters: () => ({ portfolio: name }),
    affectedBy: (change) => change.alerts,
    /** @param {{alerts: Alert[], next: Cursor}} answer */
    render: (answer) => (answer.alerts.length > 0 ? alertTable(answer.alerts) : empty("This portfolio has raised no alert.")),
  });
  const inForce = el("div");
  const file = download("the alerts", address({ path: "alerts", query: { portfolio: name, format: "csv" } }));
  return {
    parts: [headed(panel("Alerts", "Newest first, on this portfolio's clock.", alerts.element, inForce), file)],
    update: (_, rules) => patch(inForce, rules && ruleList(rules)),
  };
}
