// Alerts and rules, as tables.
import { el } from "../dom.js";
import { describe, watched } from "../figures.js";
import { duration, moment, seconds, toYears } from "../format.js";
import { badge, empty, note, table } from "./parts.js";

/** @import { Alert, Rule } from "../../api.d.ts" */
/** @import { Child } from "../dom.js" */
/** @import { Column } from "./parts.js" */

/** @param {Alert} alert */
function state(alert) {
  if (alert.withdrawn) return [badge("neutral", "Withdrawn"), note("A late or voided event undid it.")];
  if (alert.state === "firing") return [badge("danger", "Firing")];
  if (alert.state === "pending") return [badge("caution", "Pending")];
  return [badge("neutral", "Resolved"), note(alert.history && "Found long after it ended.")];
}

/**
 * @param {Alert[]} alerts
 * @param {(name: string) => Child} [portfolioCell] adds a column for the portfolio
 */
export function alertTable(alerts, portfolioCell) {
  /** @type {Column<Alert>[]} */
  const columns = [
    { label: "Rule", content: (alert) => [alert.rule, note(describe(alert))] },
    { label: "State", content: state },
    { label: "Severity", content: (alert) => [alert.severity] },
    { label: "Since", content: (alert) => [moment(alert.since)] },
    { label: "Until", content: ({ since, until }) => (until ? [moment(until), note(`lasted ${duration(toYears(seconds(until) - seconds(since)))}`)] : ["Still open"]) },
    { label: "Worst value", kind: "number", content: (alert) => [alert.value === null ? "Infinite" : watched(alert).write(alert.value), note(watched(alert).unit)] },
  ];
  if (portfolioCell) columns.splice(1, 0, { label: "Portfolio", content: (alert) => [portfolioCell(alert.portfolio)] });
  return table(columns, alerts, (alert) => alert.id);
}

/** @param {Rule[]} rules */
export function ruleList(rules) {
  if (rules.length === 0) return empty("No rule watches this portfolio, so it cannot raise an alert.");
  /** @type {Column<Rule>[]} */
  const columns = [
    { label: "Rule", content: (rule) => [rule.name] },
    { label: "Condition", kind: "wide", content: (rule) => [describe(rule)] },
    { label: "Fires", content: (rule) => [rule.for ? `after ${duration(rule.for)}` : "at once"] },
    { label: "Clears", content: (rule) => [typeof rule.clear === "number" ? `at ${watched(rule).write(rule.clear)}` : "at the threshold"] },
    { label: "Severity", content: (rule) => [rule.severity] },
  ];
  return el("details", { "data-key": "rules" }, el("summary", {}, `Rules in force (${rules.length})`), table(columns, rules, (rule) => rule.name));
}
