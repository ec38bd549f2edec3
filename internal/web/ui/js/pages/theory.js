// What ruin theory gives for a portfolio's fitted model: bounds, approximations, and the models beside the classical one.
import { el, patch, stack } from "../dom.js";
import { boundsPanel } from "../panels/model.js";
import { interestPanel, periodsPanel, renewalPanel, totalClaimsPanel } from "../panels/others.js";
import { liveCurves } from "./curves.js";
import { fittedNotice } from "./fitted.js";

/** @import { View, Visit } from "./portfolio.js" */

/** @param {Visit} visit @returns {View} */
export function theoryView(visit) {
  const [bounds, curves, others] = [stack(), liveCurves(visit, "fitted"), stack()];
  return {
    parts: [fittedNotice(), bounds, el("div", { class: "pair" }, curves.capitalPanel, curves.horizonPanel), others],
    update({ assessment }) {
      patch(bounds, assessment && boundsPanel(assessment));
      patch(others, ...[totalClaimsPanel, periodsPanel, interestPanel, renewalPanel].map((part) => assessment && part(assessment)));
      curves.update(assessment);
    },
  };
}
