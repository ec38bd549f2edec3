// Archives a portfolio, or brings it back.
import { button, el } from "../dom.js";
import { sentence } from "../figures.js";
import { writer } from "./writer.js";

/** @param {string} base the portfolio's path in the API @param {() => void} onChange */
export function archiveControls(base, onChange) {
  const { field, post } = writer();
  const outcome = el("span", { class: "refusal", role: "status" });
  let [archived, asking] = [false, false];

  /** @param {boolean} now */
  function ask(now) {
    asking = now;
    question.hidden = keep.hidden = !asking;
    act.textContent = archived ? "Bring back" : asking ? "Yes, archive it" : "Archive";
  }

  const question = el("span", { class: "quiet" }, "It will leave the list of portfolios and raise no alerts. Its events stay.");
  const keep = button("Keep it", () => ask(false));
  const act = button("", async () => {
    if (!archived && !asking) return ask(true);
    const { status, answer } = await post({ path: `${base}/${archived ? "unarchive" : "archive"}` });
    outcome.textContent = status === 200 ? "" : sentence(answer.error);
    if (status !== 200) return;
    ask(false);
    onChange();
  });
  return {
    element: el("div", { class: "row archive" }, question, field, act, keep, outcome),
    /** @param {boolean} now whether it is archived */
    update(now) {
      archived = now;
      ask(asking && !archived);
    },
  };
}
