// Sends again, or dismisses, the notices that receivers have refused.
import { el } from "../dom.js";
import { count } from "../format.js";
import { writer } from "./writer.js";

/** It shows only while `hidden` is cleared, and is never redrawn, so that a token being typed stays. */
export function refusalControls() {
  const { field, post } = writer();
  const outcome = el("span", { class: "quiet", role: "status" });
  /** @param {string} label @param {string} route @param {string} done */
  function button(label, route, done) {
    const control = el("button", { type: "button" }, label);
    control.addEventListener("click", async () => {
      const { status, answer } = await post({ path: `receivers/${route}` });
      outcome.textContent = status === 200 ? `${count(answer.notices, "notice")} ${done}.` : answer.error;
    });
    return control;
  }
  return el("div", { hidden: "" },
    el("div", { class: "row" }, field, button("Send again", "resend", "queued again"), button("Dismiss refused notices", "dismiss", "dismissed"), outcome));
}
