// What people have done about an alert, and the dialog in which they acknowledge or silence it.
import { button, el, enable, patch } from "../dom.js";
import { sentence } from "../figures.js";
import { moment } from "../format.js";
import { writer } from "../pages/writer.js";
import { note, notice } from "./parts.js";

/** @import { Alert, AlertResponse } from "../../api.d.ts" */

const DONE = { acknowledge: "Acknowledged", silence: "Silenced", unsilence: "Silence lifted" };

/** @param {AlertResponse} response @param {Alert} alert */
function account({ action, comment, severity, until, made_at }, alert) {
  const [grade, end] = [severity === alert.severity ? "" : ` as ${severity}`, action === "silence" && until ? ` until ${moment(until)}` : ""];
  return note(`${DONE[action]}${grade} on ${moment(made_at)}${end}${comment ? `: ${comment}` : "."}`);
}

/** @param {Alert} alert */
function openDialog(alert) {
  const { field, post } = writer();
  const [comment, until, said] = [el("textarea", { rows: "3", maxlength: "1000" }), el("input", { type: "date" }), el("div", { class: "stack", role: "status" })];

  /** @param {string} label @param {AlertResponse["action"]} action */
  function control(label, action) {
    const element = button(label, async () => {
      const body = { comment: comment.value, until: action === "silence" ? until.value : undefined };
      enable(element, false);
      const { status, answer } = await post({ path: `alerts/${alert.id}/${action}` }, new Blob([JSON.stringify(body)], { type: "application/json" }));
      enable(element, true);
      if (status === 200) dialog.close();
      else patch(said, notice("danger", "That failed.", sentence(answer.error)));
    });
    return element;
  }

  const dialog = el("dialog", { class: "respond", "aria-label": "Acknowledge or silence" }, el("div", { class: "stack" },
    el("h2", {}, [alert.portfolio, alert.rule].filter(Boolean).join(": ")),
    el("label", {}, "Comment", comment),
    el("div", { class: "row" }, control("Acknowledge", "acknowledge")),
    el("div", { class: "row" }, el("label", {}, "Until (00:00 UTC)", until), control("Silence", "silence"), alert.silenced_until && control("Lift the silence", "unsilence")),
    note("A silence holds back notices of this rule, for this portfolio, at this severity. If the alert still fires at the end, it is told then."),
    field, said,
    el("div", { class: "row" }, button("Cancel", () => dialog.close()))));
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

/** The record of an alert's responses, and a button to add one. @param {Alert} alert */
export function responses(alert) {
  const open = (alert.state !== "resolved" || alert.silenced_until) && button("Acknowledge or silence", () => openDialog(alert));
  if (open) open.dataset.key = `respond ${alert.silenced_until}`; // A kept button would keep its old alert.
  return [...(alert.responses ?? []).map((response) => account(response, alert)), open];
}
