// Keeps a portfolio's four answers and its table of intervals current.
import { el, patch } from "../dom.js";
import { seconds } from "../format.js";
import { follow } from "../live.js";
import { changeAnswer, fixAnswer, safeAnswer, sureAnswer } from "../panels/answers.js";
import { uncertaintyPanel } from "../panels/solvency.js";
import { newestSettled } from "../verdict.js";

/** @import { Assessment, Attribution, Change, Portfolio } from "../../api.d.ts" */

const CHANGE_SECONDS = 30.4375 * 86400;
/** On a busy portfolio only some assessments get an interval. The first is sought further back than the next. */
const LOOK_BACK = { first: 100, next: 20 };

/** @param {string} name @param {(change: Change) => boolean} affectedBy @param {AbortSignal} signal */
export function answerPanels(name, affectedBy, signal) {
  /** @type {Portfolio | null} */
  let portfolio = null;
  /** @type {Assessment[]} */
  let recent = [];
  /** @type {Assessment | null} */
  let settled = null;
  /** @type {Attribution | string} */
  let change = "still being worked out";

  const cards = el("div", { class: "answers" });
  const uncertainty = el("div", { class: "stack" });

  function render() {
    if (!portfolio) return;
    const { assessment } = portfolio;
    settled = newestSettled(assessment, [settled, ...recent]);
    patch(cards, safeAnswer(portfolio), sureAnswer(assessment, settled), changeAnswer(assessment, change), fixAnswer(assessment));
    patch(uncertainty, assessment && uncertaintyPanel(assessment, settled));
  }

  /** Starts once there is an assessment, whose date sets the period of the change. */
  function start() {
    const base = `portfolios/${encodeURIComponent(name)}`;
    follow(signal, {
      request: () => ({ path: `${base}/assessments`, query: { brief: "true", limit: settled ? LOOK_BACK.next : LOOK_BACK.first } }),
      affectedBy, refused: () => {}, restMs: 500,
      /** @param {{assessments: Assessment[]}} answer */
      show(answer) {
        recent = answer.assessments;
        render();
      },
    });
    /** @param {Attribution | string} answer */
    function show(answer) {
      change = answer;
      render();
    }
    const since = () => new Date((seconds(portfolio?.assessment?.as_of ?? "") - CHANGE_SECONDS || 0) * 1000).toISOString();
    follow(signal, { request: () => ({ path: `${base}/change`, query: { since: since() } }), affectedBy, show, refused: show, restMs: 1000 });
  }

  let started = false;
  return {
    cards,
    uncertainty,
    /** @param {Portfolio} latest */
    update(latest) {
      portfolio = latest;
      if (!latest.assessment) change = "not assessed yet";
      else if (!started) {
        [started, change] = [true, "still being worked out"];
        start();
      }
      render();
    },
  };
}
