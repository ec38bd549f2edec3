// One portfolio: fetches its data and lays out its panels.
import { standing } from "../danger.js";
import { el, patch } from "../dom.js";
import { describe, sentence } from "../figures.js";
import { ago, count, moment } from "../format.js";
import { follow } from "../live.js";
import { alertTable, ruleList } from "../panels/alerts.js";
import { modelPanel } from "../panels/model.js";
import { badge, empty, note, notice, panel } from "../panels/parts.js";
import { expectedPanel, headline, observedPanel } from "../panels/solvency.js";
import { historyPanels } from "./history.js";
import { listing } from "./listing.js";

/** @import { Alert, Change, Cursor, Portfolio, Rule } from "../../api.d.ts" */

/** @param {Portfolio} portfolio */
function heading(portfolio) {
  const { clock, events, assessment, description } = portfolio;
  const { tone, label } = standing(portfolio);
  const behind = events - (assessment?.events ?? 0);
  const facts = [
    clock ? `Latest event ${moment(clock)}` : "No dated event yet",
    count(events, "event"),
    `updated ${ago(portfolio.updated_at, Date.now() / 1000)}`,
    !assessment ? "not assessed yet" : behind > 0 ? `forecast is ${count(behind, "event")} behind` : "forecast is up to date",
    assessment?.warnings?.length && `${count(assessment.warnings.length, "warning")} under Model`,
  ];
  return el("div", {},
    el("div", { class: "row" }, el("h1", {}, portfolio.portfolio), badge(tone, label)),
    description && el("p", { class: "quiet" }, description),
    note(facts.filter(Boolean).join(" · ")));
}

/** @param {Portfolio} portfolio @param {Alert[]} firing */
function notices({ failure, assessment }, firing) {
  return el("div", { class: "stack tight" },
    failure && notice("caution", "The last assessment failed.", `${sentence(failure)}${assessment?.as_of ? ` The forecast shown is from ${moment(assessment.as_of)}.` : ""}`),
    ...firing.map((alert) => notice("danger", `Firing: ${alert.rule}.`, `${describe(alert)}, since ${moment(alert.since)}.`)));
}

/** @param {string} name @param {AbortSignal} signal */
export function portfolioPage(name, signal) {
  /** @type {Portfolio | null} */
  let portfolio = null;
  /** @type {Rule[] | null} */
  let rules = null;
  /** @type {Alert[]} */
  let firing = [];

  /** @param {Change} change */
  const affectedBy = (change) => Boolean(change.portfolios?.includes(name));
  const charts = historyPanels(name, affectedBy, signal);
  const alerts = listing(signal, {
    path: "alerts",
    limit: 10,
    filters: () => ({ portfolio: name }),
    affectedBy: (change) => change.alerts,
    /** @param {{alerts: Alert[], next: Cursor}} answer */
    render: (answer) => (answer.alerts.length > 0 ? alertTable(answer.alerts) : empty("This portfolio has raised no alert.")),
  });

  const top = el("div", { class: "stack" }, el("h1", {}, name), empty("Loading…"));
  const figures = el("div", { class: "stack" });
  const inForce = el("div");
  const body = el("div", { class: "stack", hidden: "" },
    charts.surplusPanel, charts.ruinPanel, figures, panel("Alerts", "Newest first, on this portfolio's clock.", alerts.element, inForce));

  function render() {
    if (!portfolio) return;
    const { assessment } = portfolio;
    body.hidden = false;
    patch(top, heading(portfolio), headline(portfolio), notices(portfolio, firing));
    patch(figures, observedPanel(portfolio), assessment && expectedPanel(assessment), assessment && modelPanel(assessment));
    patch(inForce, rules && ruleList(rules));
    charts.update(portfolio, rules ?? []);
  }
  const ageing = setInterval(render, 30_000);
  signal.addEventListener("abort", () => clearInterval(ageing));

  follow(signal, {
    request: () => ({ path: `portfolios/${encodeURIComponent(name)}` }),
    affectedBy: (change) => change.alerts || affectedBy(change),
    /** @param {Portfolio} answer */
    show(answer) {
      portfolio = answer;
      render();
    },
    refused(reason) {
      portfolio = null;
      body.hidden = true;
      patch(top, el("h1", {}, name), el("p", {}, sentence(reason)), el("a", { href: "#/" }, "See all portfolios"));
    },
  });
  const refused = () => {}; // Said once, above.
  follow(signal, {
    request: () => ({ path: "rules", query: { portfolio: name } }),
    affectedBy: (change) => !rules && affectedBy(change), refused,
    /** @param {{rules: Rule[]}} answer */
    show(answer) {
      rules = answer.rules;
      render();
    },
  });
  follow(signal, {
    request: () => ({ path: "alerts", query: { portfolio: name, state: "firing" } }),
    affectedBy: (change) => change.alerts, refused,
    /** @param {{alerts: Alert[]}} answer */
    show(answer) {
      firing = answer.alerts;
      render();
    },
  });
  return el("div", { class: "stack" }, top, body);
}
