// A portfolio's fitted model: its exact figures, their intervals, and the fit behind them.

import { el, patch, stack } from "../dom.js";
import { follow } from "../live.js";
import { modelPanel } from "../panels/model.js";
import { interestPanel, periodsPanel, renewalPanel, totalClaimsPanel } from "../panels/others.js";
import { notice } from "../panels/parts.js";
import { expectedPanel, uncertaintyPanel } from "../panels/solvency.js";
import { newestSettled } from "../settled.js";
import { liveCurves } from "./curves.js";
import { historyPanels } from "./history.js";

/** @import { Assessment } from "../../api.d.ts" */
/** @import { View, Visit } from "./portfolio.js" */

/** On a busy portfolio only some assessments get an interval. The first is sought further back than the next. */
const LOOK_BACK = { first: 100, next: 20 };

/** @param {Visit} visit @returns {View} */
export function fittedView(visit) {
  /** @type {Assessment | null} */
  let assessment = null;
  /** @type {Assessment[]} */
  let recent = [];
  /** @type {Assessment | null} */
  let settled = null;
  const [history, curves] = [historyPanels(visit, "fitted"), liveCurves(visit, "fitted")];
  const [figures, others] = [stack(), stack()];

  function render() {
    const current = assessment;
    settled = newestSettled(current, [settled, ...recent]);
    patch(figures, ...(current ? [modelPanel(current), expectedPanel(current), uncertaintyPanel(current, settled)] : []));
    patch(others, ...(current ? [totalClaimsPanel, periodsPanel, interestPanel, renewalPanel].map((part) => part(current)) : []));
  }

  follow(visit.signal, {
    request: () => ({ path: `${visit.base}/assessments`, query: { brief: "true", limit: settled ? LOOK_BACK.next : LOOK_BACK.first } }),
    affectedBy: visit.affectedBy, refused: () => {}, restMs: 500,
    /** @param {{assessments: Assessment[]}} answer */
    show(answer) {
      recent = answer.assessments;
      render();
    },
  });
  return {
    parts: [
      notice("neutral", "Exact for the fitted model.", "These figures take its claim law and rate as true and steady. Real books stray from both, so decide on the forecast."),
      figures, curves.tailPanel, el("div", { class: "pair" }, curves.capitalPanel, curves.horizonPanel), history.ruinPanel, others,
    ],
    update(portfolio, rules) {
      assessment = portfolio.assessment;
      render();
      curves.update(assessment);
      history.update(portfolio, rules ?? []);
    },
  };
}
