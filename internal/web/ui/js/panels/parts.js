// The pieces that panels are made of.
import { el } from "../dom.js";

/** @import { Tone } from "../danger.js" */
/** @import { Child } from "../dom.js" */
/** @import { Measure, Reading } from "../figures.js" */

/** Each tone has a shape, so that none depends on its colour. */
const SHAPES = { danger: "▲", caution: "◆", calm: "●", neutral: "○" };

/** @param {Tone} tone @param {string} label */
export function badge(tone, label) {
  return el("span", { class: `badge ${tone}` }, el("span", { "aria-hidden": "true" }, SHAPES[tone]), label);
}

/** @param {Tone} tone @param {string} lead @param {string} text */
export function notice(tone, lead, text) {
  return el("p", { class: `notice ${tone}` }, el("strong", {}, lead), " ", text);
}

/** A line of small print, or nothing for no text. @param {string | undefined | null | false} text */
export function note(text) {
  return text ? el("span", { class: "note" }, text) : null;
}

/** @param {string} text */
export function empty(text) {
  return el("p", { class: "empty" }, text);
}

/** @param {string} title @param {string} meaning @param {Child[]} content */
export function panel(title, meaning, ...content) {
  return el("section", { class: "panel", "aria-label": title, "data-key": title }, el("div", {}, el("h2", {}, title), note(meaning)), ...content);
}

/** @param {Reading} reading */
export function value({ text, absent }) {
  return el("span", { class: absent ? "absent" : "nowrap" }, text);
}

/** One entry of a `dl.figures`: name, value, unit and explanation. @param {Omit<Measure, "write">} measure @param {Reading} reading */
export function figure({ label, unit, meaning }, reading) {
  const beside = !reading.absent && (reading.aside || unit);
  return el("div", {},
    el("dt", {}, label),
    el("dd", { class: "value" }, value(reading), " ", beside && el("span", { class: "unit" }, beside)),
    el("dd", { class: "note" }, meaning),
    reading.remark && el("dd", { class: "note remark" }, reading.remark));
}

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} label
 * @property {string} [meaning]
 * @property {"number" | "wide"} [kind] a number is set right; a wide cell takes a whole line on a phone
 * @property {(row: Row) => Child[]} content
 */

/**
 * A table whose first column heads its rows.
 * @template Row
 * @param {Column<Row>[]} columns @param {Row[]} rows @param {(row: Row) => string | number} key
 * @param {"even"} [layout] gives the columns equal widths
 */
export function table(columns, rows, key, layout) {
  const head = columns.map(({ label, meaning, kind }) => el("th", { scope: "col", class: kind }, label, note(meaning)));
  const body = rows.map((row) => el("tr", { "data-key": String(key(row)) }, ...columns.map(({ label, meaning, kind, content }, index) =>
    index === 0
      ? el("th", { scope: "row" }, ...content(row))
      : el("td", { class: kind, "data-label": label, "data-meaning": meaning }, ...content(row)))));
  return el("table", { class: layout }, el("thead", {}, el("tr", {}, ...head)), el("tbody", {}, ...body));
}
