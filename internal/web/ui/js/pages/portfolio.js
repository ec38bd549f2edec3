// One portfolio: fetches its data and lays out its panels.
import { standing } from "../danger.js";
import { button, el, patch } from "../dom.js";
import { sentence } from "../figures.js";
import { ago, count, moment } from "../format.js";
import { address, follow } from "../live.js";
import { alertTable, ruleList, story } from "../panels/alerts.js";
import { claimTable } from "../panels/claims.js";
import { modelPanel } from "../panels/model.js";
import { interestPanel, periodsPanel, renewalPanel, totalClaimsPanel } from "../panels/others.js";
import { badge, download, empty, headed, note, notice, panel } from "../panels/parts.js";
import { expectedPanel, observedPanel } from "../panels/solvency.js";
import { answerPanels } from "./answers.js";
import { changePanel } from "./change.js";
import { historyPanels } from "./history.js";
import { listing } from "./listing.js";
import { whatIfPanel } from "./whatif.js";

/** @import { Alert, Change, Cursor, LargestClaims, Portfolio, Rule } from "../../api.d.ts" */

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
  ];
  return el("div", {},
    el("div", { class: "row" }, el("h1", {}, portfolio.portfolio), badge(tone, label)),
    description && el("p", { class: "quiet description" }, description),
    note(facts.join(" · ")));
}

/** @param {Portfolio} portfolio @param {Alert[]} firing */
function notices({ failure, assessment }, firing) {
  return [
    failure && notice("caution", "The last assessment failed.", `${sentence(failure)}${assessment?.as_of ? ` The forecast shown is from ${moment(assessment.as_of)}.` : ""}`),
    ...firing.map((alert) => notice("danger", `Firing: ${alert.rule}.`, `${story(alert)[0]} It began ${moment(alert.since)}.`)),
  ];
}

/** Buttons, as the address's fragment is taken by the route. @param {[label: string, target: HTMLElement][]} sections */
function jumps(sections) {
  return el("div", { class: "buttons jumps", role: "group", "aria-label": "Go to a section" }, ...sections.map(([label, target]) => {
    target.tabIndex = -1;
    return button(label, () => {
      target.scrollIntoView();
      target.focus({ preventScroll: true });
    });
  }));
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
  const answers = answerPanels(name, affectedBy, signal);
  /** @param {HTMLElement[]} parts */
  const stack = (...parts) => el("div", { class: "stack" }, ...parts);
  const urgent = el("div", { class: "stack tight" });
  const [figures, model, others, claims, inForce] = [stack(), stack(), stack(), stack(empty("Loading…")), el("div")];
  const alertFile = download("the alerts", address({ path: "alerts", query: { portfolio: name, format: "csv" } }));
  /** @type {[string, HTMLElement][]} */
  const sections = [
    ["History", stack(charts.surplusPanel, charts.ruinPanel)],
    ["Why it changed", stack(changePanel(name, affectedBy, signal))],
    ["What if", stack(whatIfPanel(name, affectedBy, signal))],
    ["Forecast", stack(el("div", { class: "pair" }, charts.capitalPanel, charts.horizonPanel), figures, answers.uncertainty, others)],
    ["Model and warnings", model],
    ["Claims", el("div", { class: "pair" }, charts.tailPanel, panel("Largest recent claims", "The single claims that cost the most.", claims))],
    ["Alerts", headed(panel("Alerts", "Newest first, on this portfolio's clock.", alerts.element, inForce), alertFile)],
  ];
  const body = el("div", { class: "stack", hidden: "" }, answers.cards, urgent, jumps(sections), ...sections.map(([, section]) => section));

  function render() {
    if (!portfolio) return;
    const { assessment } = portfolio;
    body.hidden = false;
    patch(top, heading(portfolio));
    answers.update(portfolio);
    patch(urgent, ...notices(portfolio, firing));
    patch(figures, assessment && expectedPanel(assessment), observedPanel(portfolio));
    patch(model, assessment && modelPanel(assessment));
    patch(others, ...(assessment ? [totalClaimsPanel, periodsPanel, interestPanel, renewalPanel].map((part) => part(assessment)) : []));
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
  follow(signal, {
    request: () => ({ path: `portfolios/${encodeURIComponent(name)}/claims` }),
    affectedBy, refused, restMs: 2000,
    /** @param {LargestClaims} answer */
    show: (answer) => patch(claims, ...claimTable(answer)),
  });
  return stack(top, body);
}
