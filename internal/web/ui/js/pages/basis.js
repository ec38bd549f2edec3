import { follow } from "../live.js";

/** @import { Assessment, Change, Portfolio } from "../../api.d.ts" */

/**
 * Follows a portfolio's current assessment, so that a panel asks for a calculation only when there is one to start from.
 * @param {string} name @param {(change: Change) => boolean} affectedBy @param {AbortSignal} signal
 * @param {(assessment: Assessment | null) => void} show
 */
export function followBasis(name, affectedBy, signal, show) {
  follow(signal, {
    request: () => ({ path: `portfolios/${encodeURIComponent(name)}` }),
    affectedBy, restMs: 2000,
    /** @param {Portfolio} answer */
    show: ({ assessment }) => show(assessment),
    refused: () => show(null),
  });
}
