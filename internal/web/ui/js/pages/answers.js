// Keeps a portfolio's three answers current.

import { el, patch } from "../dom.js";
import { seconds } from "../format.js";
import { follow } from "../live.js";
import { changeAnswer, fixAnswer, safeAnswer } from "../panels/answers.js";

/** @import { Attribution, Portfolio } from "../../api.d.ts" */
/** @import { Visit } from "./portfolio.js" */

const CHANGE_SECONDS = 30.4375 * 86400;

/** @param {Visit} visit */
export function answerCards({ base, affectedBy, signal }) {
  /** @type {Portfolio | null} */
  let portfolio = null;
  /** @type {Attribution | string} */
  let change = "still being worked out";
  const element = el("div", { class: "answers" });

  function render() {
    if (!portfolio) return;
    const { assessment } = portfolio;
    patch(element, safeAnswer(portfolio), changeAnswer(assessment, assessment ? change : "not assessed yet"), fixAnswer(assessment));
  }

  /** @param {Attribution | string} answer */
  function show(answer) {
    change = answer;
    render();
  }

  const refetch = follow(signal, {
    request() {
      const clock = portfolio?.assessment?.as_of;
      return clock ? { path: `${base}/change`, query: { since: new Date((seconds(clock) - CHANGE_SECONDS) * 1000).toISOString() } } : null;
    },
    affectedBy, show, refused: show, restMs: 1000,
  });
  return {
    element,
    /** @param {Portfolio} latest */
    update(latest) {
      const first = !portfolio?.assessment && latest.assessment;
      portfolio = latest;
      if (first) refetch();
      render();
    },
  };
}
