// Alerts and rules, as tables.
import { el } from "../dom.js";
import { describe, sentence, watched } from "../figures.js";
import { count, duration, moment, money, seconds, toYears } from "../format.js";
import { badge, empty, note, table } from "./parts.js";
import { responses } from "./responses.js";

/** @import { Alert, Rule } from "../../api.d.ts" */
/** @import { Child } from "../dom.js" */
/** @import { Column } from "./parts.js" */

/** What each built-in alert means, and how its value is written. @type {Record<string, {meaning: string, write: (value: number) => string}>} */
const BUILT_IN = {
  "watchdog.silence": { meaning: "No event has arrived for too long.", write: (years) => `${duration(years)} silent` },
  "watchdog.rejects": { meaning: "Events were rejected, and count in no figure.", write: (total) => count(total, "event") },
  "watchdog.failure": { meaning: "An assessment failed, so the forecast is out of date.", write: () => "Failed" },
  "watchdog.delivery": { meaning: "Notices are not reaching a receiver.", write: () => "Failing" },
  "watchdog.lag": { meaning: "The forecast has fallen behind the events.", write: (years) => `${duration(years)} behind` },
  "watchdog.blind": { meaning: "A rule has no figure to watch.", write: (total) => count(total, "rule") },
  "watchdog.claims_silence": { meaning: "Claims have stopped for longer than this book's history can explain.", write: (times) => `${times.toFixed(1)} times too long` },
};

/** The capital is for the stricter of the target and the rule's clear level, so it may differ from the one-year capital. @param {Alert} alert */
function advice(alert) {
  if (typeof alert.capital_needed !== "number") return alert.remedy ?? "";
  const level = typeof alert.clear === "number" ? ` (its rule clears at ${watched(alert).write(alert.clear)})` : "";
  return `Advice when it fired${level}: ${alert.remedy || `a surplus of ${money(alert.capital_needed)} in all.`}`;
}

/** What crossed what, then the main cause and the capital needed where they are known. @param {Alert} alert */
function story(alert) {
  // A summary starts with its portfolio, which the page already names.
  const summary = alert.summary?.replace(new RegExp(`^${alert.portfolio || "no portfolio"}: `, "i"), "");
  const [reason, told] = [alert.reason ?? "", `${summary} ${alert.cause}`];
  return [
    sentence(summary || BUILT_IN[alert.measure]?.meaning || describe(alert)),
    sentence(told.includes(reason) ? "" : reason),
    sentence(alert.cause ?? ""),
    advice(alert),
  ].filter(Boolean);
}

/** @param {Alert} alert */
function subject(alert) {
  const [summary, ...rest] = story(alert);
  const rejects = alert.measure === "watchdog.rejects" && `#/rejects${alert.portfolio && `?${new URLSearchParams({ portfolio: alert.portfolio })}`}`;
  return [alert.rule, el("span", { class: "story" }, summary, rejects && " ", rejects && el("a", { href: rejects }, "See them")), note(rest.join(" ")), ...responses(alert)];
}

/** @param {Alert} alert */
function worst(alert) {
  const builtIn = BUILT_IN[alert.measure];
  if (builtIn) return [builtIn.write(alert.value ?? 0)];
  return [alert.value === null ? "Infinite" : watched(alert).write(alert.value), note(watched(alert).unit)];
}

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
    { label: "Rule", content: subject },
    { label: "State", content: state },
    { label: "Severity", content: (alert) => [alert.severity, note(alert.measure in BUILT_IN && "built in")] },
    { label: "Since", content: (alert) => [moment(alert.since)] },
    { label: "Until", content: ({ since, until }) => (until ? [moment(until), note(`lasted ${duration(toYears(seconds(until) - seconds(since)))}`)] : ["Still open"]) },
    { label: "Worst value", kind: "number", content: worst },
  ];
  if (portfolioCell) columns.splice(1, 0, { label: "Portfolio", content: (alert) => [alert.portfolio ? portfolioCell(alert.portfolio) : el("span", { class: "absent" }, "None")] });
  return el("div", { class: "alerts" }, table(columns, alerts, (alert) => alert.id));
}

/** @param {Rule[]} rules */
export function ruleList(rules) {
  if (rules.length === 0) return empty("No rule watches this portfolio, so it cannot raise an alert.");
  /** @type {Column<Rule>[]} */
  const columns = [
    { label: "Rule", content: (rule) => [rule.name] },
    { label: "Condition", kind: "wide", content: (rule) => [describe(rule)] },
    { label: "Fires", content: (rule) => [rule.for ? `after ${duration(rule.for)}` : "at once", rule.min_claims ? `, given ${rule.min_claims} claims` : ""] },
    { label: "Clears", content: (rule) => [typeof rule.clear === "number" ? `at ${watched(rule).write(rule.clear)}` : "at the threshold"] },
    { label: "Severity", content: (rule) => [rule.severity] },
  ];
  return el("details", { "data-key": "rules" }, el("summary", {}, `Rules in force (${rules.length})`), table(columns, rules, (rule) => rule.name));
}
