// The history of alerts, and the health of their receivers.
import { el } from "../dom.js";
import { address } from "../live.js";
import { alertTable } from "../panels/alerts.js";
import { download, empty, panel } from "../panels/parts.js";
import { receiverTable } from "../panels/receivers.js";
import { portfolioLink, remember } from "./address.js";
import { showReceivers } from "./delivery.js";
import { alertListing } from "./firing.js";
import { portfolioFilter } from "./listing.js";
import { refusalControls } from "./refusals.js";

/** @import { Alert, Cursor } from "../../api.d.ts" */

/** @param {URLSearchParams} query @param {AbortSignal} signal */
export function alertsPage(query, signal) {
  const portfolio = portfolioFilter(query);
  const state = el("select", {}, ...["", "firing", "pending", "resolved"].map((value) => new Option(value || "any", value, false, value === query.get("state"))));
  const withdrawn = el("input", { type: "checkbox", checked: query.get("withdrawn") === "true" ? "" : undefined });
  const filters = () => ({ portfolio: portfolio.value.trim(), state: state.value, withdrawn: withdrawn.checked ? "true" : "" });

  const list = alertListing(signal, {
    limit: 50,
    filters,
    /** @param {{alerts: Alert[], next: Cursor}} answer */
    render: ({ alerts }) =>
      alerts.length > 0 ? alertTable(alerts, portfolioLink) : empty(filters().portfolio || state.value ? "No alert matches these filters." : "No alert has been raised."),
  });

  const controls = el("div", { class: "row" }, portfolio, el("label", {}, "State", state), el("label", {}, withdrawn, "Include withdrawn"));
  const csv = () => address({ path: "alerts", query: { ...filters(), format: "csv" } });
  const file = download("these alerts", csv());
  controls.addEventListener("input", () => {
    file.href = csv();
    remember(filters());
    list.restart();
  });
  const refusals = refusalControls();
  const receivers = showReceivers(el("div"), (all) => {
    refusals.hidden = all.every(({ healthy }) => healthy);
    return receiverTable(all);
  }, signal);
  return el("div", { class: "stack" },
    el("div", {}, el("h1", {}, "Alerts"), el("p", { class: "quiet" }, "Firing first, then the newest. Times are on each portfolio's own clock, and on the wall clock for built-in alerts.")),
    panel("Receivers", "Where alerts are sent. A notice waits until its receiver takes it.", el("div", { class: "stack" }, receivers, refusals)),
    el("section", { class: "panel", "aria-label": "History" }, el("div", { class: "row apart" }, controls, file), list.element));
}
