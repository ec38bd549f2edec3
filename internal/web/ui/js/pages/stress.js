// The reverse stress test, which takes many forecasts and so is run on request.

import { button, patch, stack } from "../dom.js";
import { sentence } from "../figures.js";
import { moment } from "../format.js";
import { follow } from "../live.js";
import { empty, headed, note, panel } from "../panels/parts.js";
import { stressFigures } from "../panels/scenarios.js";

/** @import { Assessment, Stress } from "../../api.d.ts" */
/** @import { Visit } from "./portfolio.js" */

/** @param {Visit} visit */
export function stressPanel({ base, signal }) {
  /** @type {Assessment | null} */
  let latest = null;
  /** The assessment that stood when the test was asked for. @type {Assessment | null} */
  let tested = null;
  const [results, age] = [stack(), stack()];
  const refetch = follow(signal, {
    request: () => tested && { path: `${base}/stress` },
    affectedBy: () => false,
    /** @param {Stress} answer */
    show: (answer) => patch(results, stressFigures(answer)),
    refused: (reason) => patch(results, empty(sentence(reason))),
  });
  const run = button("Run the test", () => {
    tested = latest;
    patch(results, empty(tested ? "Working it out…" : "Not assessed yet."));
    patch(age);
    refetch();
  });
  return {
    element: headed(panel("Reverse stress test", "The smallest shock of each kind that takes the solvency ratio under 1.", results, age), run),
    /** @param {Assessment | null} assessment */
    update(assessment) {
      latest = assessment;
      patch(age, note(tested?.as_of && tested.events !== latest?.events && `The book has moved since this test of ${moment(tested.as_of)}. Run it again.`));
    },
  };
}
