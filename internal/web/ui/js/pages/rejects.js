// Events that were refused, with their reasons.
import { el } from "../dom.js";
import { moment } from "../format.js";
import { empty, note, table } from "../panels/parts.js";
import { remember } from "./address.js";
import { listing, portfolioFilter } from "./listing.js";

/** @import { Cursor, Reject } from "../../api.d.ts" */
/** @import { Column } from "../panels/parts.js" */

/** @type {Column<Reject>[]} */
const COLUMNS = [
  { label: "Portfolio", content: ({ portfolio, received_at }) => [portfolio || el("span", { class: "absent" }, "Unknown"), note(`received ${moment(received_at)}`)] },
  { label: "Reason", kind: "wide", content: ({ reason }) => [reason] },
  { label: "As sent", kind: "wide", content: ({ raw }) => [el("pre", {}, raw)] },
];

/** @param {URLSearchParams} query @param {AbortSignal} signal */
export function rejectsPage(query, signal) {
  const portfolio = portfolioFilter(query);
  const filters = () => ({ portfolio: portfolio.value.trim() });
  const list = listing(signal, {
    path: "rejects",
    limit: 50,
    filters,
    affectedBy: (change) => change.rejects,
    /** @param {{rejects: Reject[], next: Cursor}} answer */
    render: ({ rejects }) =>
      rejects.length > 0 ? table(COLUMNS, rejects, ({ id }) => id, "even") : empty(`No event has been rejected${filters().portfolio && " for this portfolio"}.`),
  });
  portfolio.addEventListener("input", () => {
    remember(filters());
    list.restart();
  });
  return el("div", { class: "stack" },
    el("div", {}, el("h1", {}, "Rejected events"), el("p", { class: "quiet" }, "These count in no figure. Correct each one and send it again.")),
    el("section", { class: "panel" }, el("div", {}, portfolio), list.element));
}
