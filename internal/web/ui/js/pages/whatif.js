// The what-if panel of a portfolio.
import { button, el, enable, patch } from "../dom.js";
import { MEASURES, read, sentence } from "../figures.js";
import { isBacked } from "../groups.js";
import { follow } from "../live.js";
import { comparison } from "../panels/comparison.js";
import { empty, panel } from "../panels/parts.js";
import { followBasis } from "./basis.js";
import { retentionPanel } from "./retention.js";
import { scenarioForm } from "./scenario.js";

/** @import { WhatIf } from "../../api.d.ts" */
/** @import { View, Visit } from "./portfolio.js" */

const CORRECT_IT = "Correct the marked field to see the figures.";

/** @param {Visit} visit @returns {View} */
export function whatIfView({ name, base, affectedBy, signal }) {
  let backed = false;
  const retention = retentionPanel(base, affectedBy, signal);
  /** The last scenario that was fit to send. @type {object} */
  let body = {};
  let modelled = false;
  const form = scenarioForm(ask);
  const controls = el("div", { class: "stack", hidden: "" }, form.element);
  const results = el("div", { class: "stack outcome" }, empty("Loading…"));
  const reset = button("Reset", () => {
    form.reset();
    ask();
  });
  enable(reset, false);
  controls.append(el("div", {}, reset));

  function ask() {
    enable(reset, form.touched());
    if (!form.check()) return withhold(CORRECT_IT);
    body = form.body();
    retention.update(form.layer());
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
    if (!modelled || !form.check()) return;
    form.explain(answer);
    patch(results, ...comparison(answer, backed));
    results.ariaBusy = String(superseded);
  }

  const refetch = follow(signal, {
    request: () => (modelled ? { path: `${base}/what-if`, body } : null),
    affectedBy, restMs: 2000,
    /** @param {WhatIf} answer */
    show: (answer) => show(answer, false),
    preview: (answer) => show(answer, true), // Keeps the figures moving during a drag.
    refused: (reason, field) => form.check() && withhold(form.refuse(field, reason) ? CORRECT_IT : sentence(reason)),
  });
  followBasis(name, affectedBy, signal, (assessment) => {
    const before = modelled;
    modelled = typeof assessment?.model.loading === "number";
    controls.hidden = !modelled;
    if (!modelled) withhold(`There is no model to start from. ${read(assessment, "model.loading", MEASURES["model.loading"]).remark}`);
    else if (!before) ask();
  });
  const trial = panel("What if", "Try changes on the live forecast. Nothing is saved, and no alert is raised.",
    el("div", { class: "what-if" }, controls, results));
  return {
    parts: [trial, retention.element],
    update(portfolio) {
      if (backed === isBacked(portfolio)) return;
      backed = !backed;
      refetch();
    },
  };
}
