// Uploading a file: whose it is, how it is read and what it would change, and only then the change itself.
import { button, el, patch, stack } from "../dom.js";
import { sentence } from "../figures.js";
import { follow } from "../live.js";
import { empty, note, notice, panel } from "../panels/parts.js";
import { uploadFigures } from "../panels/uploads.js";
import { portfolioAddress } from "./address.js";
import { dropZone, takeFiles } from "./drop.js";
import { field, readingControls } from "./reading.js";
import { pastUploads } from "./undo.js";
import { writer } from "./writer.js";

/** @import { Portfolio, UploadSummary } from "../../api.d.ts" */

/** The controls that say where a file goes. @param {string} name @param {AbortSignal} signal */
function destination(name, signal) {
  /** @type {Portfolio[]} */
  let known = [];
  const names = el("datalist", { id: "portfolio-names" });
  const portfolio = el("input", { type: "text", name: "portfolio", value: name, list: names.id, autocomplete: "off", maxlength: "64" });
  const surplus = el("input", { type: "text", name: "surplus", inputmode: "decimal", placeholder: "2000000" });
  const premium = el("input", { type: "text", name: "premium", inputmode: "decimal", placeholder: "6000000" });
  const replace = el("input", { type: "checkbox", name: "replace" });
  const asOf = el("input", { type: "date", name: "as_of", max: "9999-12-31" });
  const opening = [
    field("Opening capital", surplus, "The surplus before the first claim."),
    field("Premium a year", premium, "Net of expenses, commission and reinsurance, or the book will look safer than it is."),
  ];
  const dated = field("As of", asOf, "With a date, the past stands, and each difference is booked on it.");
  const found = () => known.find((each) => each.portfolio === portfolio.value.trim());
  // One whose first upload was undone has nothing in it, and starts again.
  const isNew = () => ["0", undefined].includes(found()?.surplus?.replace(/\.0*$/, ""));

  function render() {
    for (const each of opening) each.hidden = Boolean(found()) && !isNew() && !surplus.value && !premium.value;
    dated.hidden = !replace.checked;
  }

  const element = stack(
    el("div", { class: "fields" }, field("Portfolio", portfolio, "A new name or a known one: letters, digits, - and _."), ...opening), names,
    el("label", {}, replace, "Replace: this is a whole new extract, so correct the rows that differ and withdraw those that it lacks"),
    el("div", { class: "fields" }, dated));
  element.addEventListener("input", render);
  render();
  follow(signal, {
    request: () => ({ path: "portfolios", query: { brief: "true", archived: "true" } }),
    affectedBy: (change) => Boolean(change.portfolios?.length), restMs: 5000,
    /** @param {{portfolios: Portfolio[]}} answer */
    show(answer) {
      known = answer.portfolios;
      patch(names, ...known.filter(({ archived }) => !archived).map((each) => el("option", { value: each.portfolio })));
      render();
    },
  });
  return {
    element, portfolio,
    parameters: () => [...[portfolio, surplus, premium].map((input) => [input.name, input.value.trim()]), ...(replace.checked ? [["replace", "true"], ["as_of", asOf.value]] : [])],
    opens: () => Boolean(surplus.value || premium.value),
    caution: () => (found()?.archived ? "This portfolio is archived, and the upload will bring it back."
      : isNew() && !(surplus.value && premium.value) ? "This portfolio is new. Its forecast needs an opening capital and a premium, from above or from a file." : ""),
    /** An opening is booked once, and is not carried to the next file. */
    reset() {
      surplus.value = premium.value = asOf.value = "";
      replace.checked = false;
      render();
    },
  };
}

/** @param {URLSearchParams} query @param {AbortSignal} signal */
export function uploadPage(query, signal) {
  /** @type {File | undefined} */
  let file;
  let edition = 0; // Counts the user's changes. A preview holds only for the edition that it was made from.
  let [wanted, running] = [false, false];
  const [to, reading, { field: token, post }] = [destination(query.get("portfolio") ?? "", signal), readingControls(), writer()];
  const past = pastUploads(signal, () => (file ? preview() : patch(done)));
  const [title, effect, done] = [el("strong"), el("div", { class: "stack", role: "status" }), el("div", { class: "stack", role: "status" })];

  /** @param {File} sent @param {boolean} dry */
  function send(sent, dry) {
    /** @type {Record<string, string[]>} */
    const given = { name: [sent.name], dry_run: dry ? ["true"] : [] };
    for (const [name = "", value = ""] of [...to.parameters(), ...reading.parameters()]) (given[name] ??= []).push(value);
    return post({ path: "uploads", query: given }, sent);
  }

  function outdate() {
    edition++;
    apply.hidden = true;
    effect.ariaBusy = "true";
  }

  /** @param {UploadSummary} summary */
  function showPreview(summary) {
    const { added, changed, withdrawn, portfolio } = summary;
    apply.hidden = added + changed + withdrawn === 0 && Number(summary.surplus_change) === 0 && !to.opens(); // An opening is counted as no row.
    apply.textContent = `Apply to ${portfolio}`;
    patch(effect, ...uploadFigures(summary), to.caution() && notice("caution", "Note:", to.caution()),
      apply.hidden && notice("neutral", "Nothing would change.", `${portfolio} already has all of this file.`));
  }

  async function preview() {
    outdate();
    wanted = true;
    if (running) return;
    running = true;
    while (wanted && file && !signal.aborted) {
      wanted = false;
      const asked = edition;
      if (!to.portfolio.value.trim()) {
        patch(effect, empty("Name the portfolio to see what would change."));
        break;
      }
      if (!effect.querySelector(".figures")) patch(effect, empty("Reading the file…"));
      const { status, answer } = await send(file, true);
      if (asked !== edition) continue;
      effect.ariaBusy = "false";
      reading.show(answer);
      if (status === 200) showPreview(answer);
      else patch(effect, notice(status === 400 ? "caution" : "danger", status === 400 ? "Settle this first." : "No preview.", sentence(answer.error)),
        answer.options?.length > 0 && note("The controls above stand for these flags."));
    }
    running = false;
  }

  const apply = button("Apply", async () => {
    if (!file) return;
    outdate();
    form.inert = zone.inert = true;
    const sent = file;
    patch(effect, empty("Applying…"));
    const { status, answer } = await send(sent, false);
    form.inert = zone.inert = false;
    effect.ariaBusy = "false";
    past.refetch();
    if (status !== 200) return patch(effect, notice("danger", "The upload failed.", `${sentence(answer.error)} Preview it again to see where the portfolio stands.`));
    const link = el("a", { href: portfolioAddress(answer.portfolio) }, `See the forecast of ${answer.portfolio}`);
    done.replaceChildren(panel("Applied", sent.name, ...uploadFigures(answer), el("p", {}, link)));
    link.focus();
    if (file !== sent) return; // Another was dropped meanwhile.
    [file, form.hidden] = [undefined, true];
    to.reset();
  });
  apply.classList.add("primary");

  const zone = dropZone();
  const form = el("div", { class: "stack upload", hidden: "" },
    panel("Whose file is it?", "", title, to.element),
    panel("How it is read", "Change whatever is wrong, and the preview follows.", reading.element),
    panel("What would change", "Nothing is written until you apply it.", effect, el("div", { class: "row" }, token, button("Preview", preview), apply)));
  form.addEventListener("input", outdate);
  form.addEventListener("change", preview);

  takeFiles((taken) => {
    [file, form.hidden, title.textContent] = [taken, false, taken.name];
    reading.reset();
    patch(done);
    patch(effect);
    preview();
  }, signal);

  return stack(
    el("div", {}, el("h1", {}, "Upload"), el("p", { class: "quiet" }, "An upload is all or nothing, the same one twice changes nothing, and it can be undone.")),
    el("p", { class: "notice caution if-closed" }, "To upload, start the monitor with a ", el("code", {}, "--write-token"), "."),
    zone, form, done, past.element);
}
