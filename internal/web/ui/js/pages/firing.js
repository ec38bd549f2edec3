// A list of alerts that starts with those firing, however old they are.
import { follow } from "../live.js";
import { listing } from "./listing.js";

/** @import { Alert, Change, Cursor } from "../../api.d.ts" */
/** @typedef {{alerts: Alert[], next: Cursor}} Answer */

const STATES = ["firing", "pending", "resolved"];
/** Any more keep their places in the history. */
const MOST_PINNED = 200;

/** @param {AbortSignal} signal @param {{limit: number, filters: () => Record<string, string>, render: (answer: Answer) => Node}} list */
export function alertListing(signal, { limit, filters, render }) {
  /** @type {Alert[]} */
  let firing = [];
  const affectedBy = (/** @type {Change} */ change) => change.alerts;
  const list = listing(signal, {
    path: "alerts", limit, filters, affectedBy,
    /** @param {Answer} answer @param {boolean} first */
    render({ alerts, next }, first) {
      const older = first ? firing.filter(({ id }) => !alerts.some((alert) => alert.id === id)) : [];
      return render({ alerts: [...alerts, ...older].sort((a, b) => STATES.indexOf(a.state) - STATES.indexOf(b.state)), next });
    },
  });
  const refetch = follow(signal, {
    request: () => (filters().state ? null : { path: "alerts", query: { ...filters(), state: "firing", limit: MOST_PINNED } }),
    affectedBy, refused: () => {}, // The list says why.
    /** @param {Answer} answer */
    show(answer) {
      firing = answer.alerts;
      list.redraw();
    },
  });
  return {
    element: list.element,
    restart() {
      firing = [];
      refetch();
      list.restart();
    },
  };
}
