// A live list that the API gives a page at a time.
import { button, el, enable, patch } from "../dom.js";
import { sentence } from "../figures.js";
import { follow } from "../live.js";
import { empty } from "../panels/parts.js";

/** @import { Change, Cursor } from "../../api.d.ts" */

/**
 * @template {{next: Cursor}} Answer
 * @param {AbortSignal} signal
 * @param {object} list
 * @param {string} list.path
 * @param {number} list.limit rows on a page
 * @param {() => Record<string, string>} list.filters
 * @param {(change: Change) => boolean} list.affectedBy
 * @param {(answer: Answer, first: boolean) => Node} list.render is told whether this is the first page
 */
export function listing(signal, { path, limit, filters, affectedBy, render }) {
  /** The cursors that led to this page. @type {Cursor[]} */
  let trail = [];
  /** @type {Cursor} */
  let next = null;
  let redraw = () => {};

  /** @param {Cursor[]} cursors */
  function turnTo(cursors) {
    [trail, next] = [cursors, null];
    enable(older, false);
    refetch();
  }

  const rows = el("div", {}, empty("Loading…"));
  const newer = button("Newer", () => turnTo(trail.slice(0, -1)));
  const older = button("Older", () => turnTo([...trail, next]));
  const position = el("span", { class: "note", role: "status" });
  const pager = el("div", { class: "row", hidden: "" }, el("div", { class: "buttons" }, newer, older), position);

  const refetch = follow(signal, {
    request: () => ({ path, query: { ...filters(), limit, cursor: trail.at(-1) } }),
    affectedBy,
    /** @param {Answer} answer */
    show(answer) {
      next = answer.next;
      const first = trail.length === 0;
      redraw = () => patch(rows, render(answer, first));
      redraw();
      patch(position, `Page ${trail.length + 1}`);
      enable(newer, trail.length > 0);
      enable(older, Boolean(next));
      pager.hidden = trail.length === 0 && !next;
    },
    refused(reason) {
      redraw = () => {};
      patch(rows, empty(sentence(reason)));
      pager.hidden = true;
    },
  });
  return { element: el("div", { class: "stack" }, rows, pager), restart: () => turnTo([]), redraw: () => redraw() };
}

/** @param {URLSearchParams} query */
export function portfolioFilter(query) {
  return el("input", { type: "search", placeholder: "A portfolio's exact name", "aria-label": "Portfolio", "aria-keyshortcuts": "/", value: query.get("portfolio") ?? "" });
}
