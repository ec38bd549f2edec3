// The what-if panel of a portfolio.
import { button, el, enable, patch } from "../dom.js";
import { sentence } from "../figures.js";
import { follow } from "../live.js";
import { comparison } from "../panels/comparison.js";
import { empty, panel } from "../panels/parts.js";
import { scenarioForm } from "./scenario.js";

/** @import { Change, WhatIf } from "../../api.d.ts" */

const CORRECT_IT = "Correct the marked field to see the figures.";

/**
 * A full-width panel that fetches its own data until signal ends it. Mount it once, outside patched content.
 * @param {string} name @param {(change: Change) => boolean} affectedBy @param {AbortSignal} signal
 * @returns {HTMLElement}
 */
export function whatIfPanel(name, affectedBy, signal) {
  /** The last scenario that was fit to send. @type {object} */
  let body = {};
  const form = scenarioForm(ask);
  const results = el("div", { class: "stack outcome" }, empty("Loading…"));
  const reset = button("Reset", () => {
    form.reset();
    ask();
  });
  enable(reset, false);

  function ask() {
    enable(reset, form.touched());
    if (!form.check()) return withhold(CORRECT_IT);
    body = form.body();
    results.ariaBusy = "true";
    refetch();
  }

  /** Figures for other inputs must not stand beside a refused one. @param {string} reason */
  function withhold(reason) {
    patch(results, empty(reason));
    results.ariaBusy = "false";
  }

  /** @param {WhatIf} answer @param {boolean} superseded */
  function show(answer, superseded) {
    if (!form.check()) return;
    form.explain(answer);
    patch(results, ...comparison(answer));
    results.ariaBusy = String(superseded);
  }

  const refetch = follow(signal, {
    request: () => ({ path: `portfolios/${encodeURIComponent(name)}/what-if`, body }),
    affectedBy, restMs: 2000,
    /** @param {WhatIf} answer */
    show: (answer) => show(answer, false),
    preview: (answer) => show(answer, true), // Keeps the figures moving during a drag.
    refused: (reason, field) => form.check() && withhold(form.refuse(field, reason) ? CORRECT_IT : sentence(reason)),
  });
  return panel("What if", "Try changes on the live model. Nothing is saved, and no alert is raised.",
    el("div", { class: "what-if" }, el("div", { class: "stack" }, form.element, el("div", {}, reset)), results));
}
