// Keeps the curves of the forecast, or of the fitted model, current.

import { horizons } from "../figures.js";
import { follow } from "../live.js";
import { curvePanels } from "../panels/curves.js";
import { horizonPicker } from "./picker.js";

/** @import { Assessment, Curves } from "../../api.d.ts" */
/** @import { Basis } from "../figures.js" */
/** @import { Visit } from "./portfolio.js" */

/** @param {Visit} visit @param {Basis} basis */
export function liveCurves({ base, affectedBy, signal }, basis) {
  /** @type {Assessment | null} */
  let assessment = null;
  /** @type {Curves | null} */
  let curves = null;
  const picker = horizonPicker("Horizon against capital", draw);
  const panels = curvePanels(basis, picker.element, signal);

  function draw() {
    const years = picker.offer(horizons(assessment, basis))?.years ?? 1;
    if (curves) panels.show({ curves, assessment, years });
  }

  follow(signal, {
    request: () => ({ path: `${base}/curves` }),
    affectedBy, restMs: 1500,
    /** @param {Curves} answer */
    show(answer) {
      curves = answer;
      draw();
    },
    refused(reason) {
      curves = null;
      panels.clear(reason);
    },
  });
  return {
    capitalPanel: panels.capitalPanel,
    horizonPanel: panels.horizonPanel,
    tailPanel: panels.tailPanel,
    /** @param {Assessment | null} latest */
    update(latest) {
      assessment = latest;
      draw();
    },
  };
}
