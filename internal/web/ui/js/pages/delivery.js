import { patch } from "../dom.js";
import { follow } from "../live.js";

/** @import { Receiver } from "../../api.d.ts" */

/**
 * Keeps an element showing the health of the receivers.
 * @param {HTMLElement} place @param {(receivers: Receiver[]) => Node | null} render @param {AbortSignal} signal
 */
export function showReceivers(place, render, signal) {
  follow(signal, {
    request: () => ({ path: "receivers" }),
    affectedBy: (change) => change.alerts,
    restMs: 1000,
    /** @param {{receivers: Receiver[]}} answer */
    show: ({ receivers }) => patch(place, render(receivers)),
  });
  return place;
}
