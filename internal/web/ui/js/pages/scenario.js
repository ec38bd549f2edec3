// The controls of a what-if, and the request that they stand for.
import { el } from "../dom.js";
import { sentence } from "../figures.js";
import { currency, money, number, odds } from "../format.js";
import { evenStops, lever, roundStops } from "./lever.js";

/** @import { Assessment, WhatIf } from "../../api.d.ts" */

/** A reinsurer charges more than it expects to pay, so a price of nothing would flatter every treaty. */
const USUAL_MARGIN = 25;

/** @param {number} percentage */
const fraction = (percentage) => Number((percentage / 100).toPrecision(12));
/** The least of 1, 2, 5, 10, 20 and so on that reaches a size. @param {number} size */
const roundUp = (size) => [1, 2, 5, 10].map((lead) => lead * 10 ** Math.floor(Math.log10(size))).find((round) => round >= size) ?? 1;

/** @param {string} id @param {string} label @param {Record<string, string>} options */
function choice(id, label, options) {
  const select = el("select", { id }, ...Object.entries(options).map(([value, text]) => new Option(text, value)));
  return { select, element: el("div", { class: "choice" }, el("label", { for: id }, label), select) };
}

/** @param {() => void} onInput */
export function scenarioForm(onInput) {
  const capital = lever("add_capital", "Add capital", currency, [0]);
  const premium = lever("premium_factor", "Premium", "% change", evenStops(-50, 50, 1), { least: -100 });
  const rate = lever("rate_factor", "Claim rate", "% change", evenStops(-50, 50, 1), { above: -100 });
  const size = lever("size_factor", "Claim size", "% change", evenStops(-50, 50, 1), { above: -100 });
  const limit = lever("limit", "Cap on each claim", currency, [1]);
  const share = lever("share", "Share kept", "%", evenStops(5, 100, 1), { above: 0, most: 100 });
  const loss = lever("loss", "One loss now", currency, [0], { least: 0 });
  const cover = lever("layer", "Layer's cover", currency, [1], { above: 0 });
  const retention = lever("retention", "Layer's retention", currency, [1], { least: 0 });
  const reinstatements = lever("reinstatements", "Reinstatements", "a year", evenStops(0, 10, 1), { least: 0 });
  const stopCover = lever("stop_loss", "Stop loss's cover", "a year", [1], { above: 0 });
  const priority = lever("priority", "Stop loss's priority", "a year", [1], { least: 0 });
  const margin = lever("reinsurance_loading", "Reinsurer's margin", "%", evenStops(0, 100, 1), { least: -100 });
  const price = lever("reinsurance_price", "Price", "a year", [0]);
  const target = lever("target", "Target for ruin", "%", roundStops(0.01, 20), { above: 0, below: 90 });
  const levers = [capital, premium, rate, size, loss, limit, share, cover, retention, reinstatements, stopCover, priority, margin, price, target];
  const treaty = choice("what-if-treaty", "Reinsurance", {
    none: "None", layer: "A layer", stop_loss: "A stop loss", both: "Layer and stop loss", limit: "A cap", share: "A share",
  });
  const terms = choice("what-if-terms", "Layer's use", { unlimited: "Unlimited", limited: "With reinstatements" });
  const pricing = choice("what-if-pricing", "Priced as", { margin: "A margin", price: "An amount a year" });

  /** The portfolio as it stands, which sets the sliders' ranges. @type {Assessment | null} */
  let base = null;
  /** Once the user has moved something, live updates leave the controls alone. */
  let touched = false;

  function showRelevant() {
    const kind = treaty.select.value;
    limit.element.hidden = kind !== "limit";
    share.element.hidden = kind !== "share";
    for (const one of [cover, retention, terms]) one.element.hidden = kind !== "layer" && kind !== "both";
    reinstatements.element.hidden = terms.element.hidden || terms.select.value !== "limited";
    for (const one of [stopCover, priority]) one.element.hidden = kind !== "stop_loss" && kind !== "both";
    pricing.element.hidden = kind === "none";
    margin.element.hidden = kind === "none" || pricing.select.value !== "margin";
    price.element.hidden = kind === "none" || pricing.select.value !== "price";
  }

  function reset() {
    touched = false;
    const mean = base?.model.claim_mean || 1;
    const yearly = base?.forecast?.premium || mean;
    const surplus = base?.forecast?.surplus ?? 0;
    const needed = base?.forecast?.one_year_capital ?? 0;
    const reach = roundUp(Math.max(Math.abs(surplus), 1.5 * (needed - surplus), yearly / 4));
    capital.set(0, evenStops(-reach, reach, reach / 100));
    for (const change of [premium, rate, size]) change.set(0);
    limit.set(roundUp(5 * mean), roundStops(mean / 2, mean * 200));
    share.set(75);
    loss.set(0, evenStops(0, reach, reach / 100));
    cover.set(roundUp(20 * mean), roundStops(mean, mean * 1000));
    retention.set(roundUp(5 * mean), roundStops(mean / 2, mean * 200));
    reinstatements.set(1);
    stopCover.set(roundUp(yearly / 4), roundStops(yearly / 50, yearly * 5));
    priority.set(Number(yearly.toPrecision(2)), roundStops(yearly / 2, yearly * 5));
    margin.set(USUAL_MARGIN);
    price.set(roundUp(yearly) / 20, evenStops(0, roundUp(yearly), roundUp(yearly) / 200));
    target.set(Number(((base?.target ?? 0.005) * 100).toPrecision(12)));
    [treaty.select.value, terms.select.value, pricing.select.value] = ["none", "unlimited", "margin"];
    showRelevant();
  }

  const inUse = () => levers.filter(({ element }) => !element.hidden);
  const element = el("div", { class: "levers", role: "group", "aria-label": "Changes to try" },
    ...[capital, premium, rate, size, loss, treaty, limit, share, cover, retention, terms, reinstatements, stopCover, priority, pricing, margin, price, target].map((control) => control.element));
  element.addEventListener("input", () => {
    touched = true;
    showRelevant();
    onInput();
  });
  reset();

  return {
    element,
    reset,
    touched: () => touched,
    layer: () => (cover.element.hidden ? null : { cover: cover.value(), retention: retention.value() }),
    /** Marks the entries that cannot be sent, and tells whether all can. */
    check() {
      for (const one of levers) one.refuse(one.fault());
      return inUse().every((one) => !one.fault());
    },
    body() {
      if (!touched) return {};
      const sent = inUse().filter((one) => one !== retention && one !== priority && (one !== loss || loss.value() > 0));
      return Object.fromEntries(sent.map((one) => {
        if (one === cover) return [one.name, [`${cover.value()}xs${retention.value()}`]];
        if (one === stopCover) return [one.name, `${stopCover.value()}xs${priority.value()}`];
        if ([premium, rate, size].includes(one)) return [one.name, fraction(100 + one.value())];
        return [one.name, [share, margin, target].includes(one) ? fraction(one.value()) : one.value()];
      }));
    },
    /** Shows the API's reason beside its field, and tells whether there is one. @param {string | undefined} field @param {string} reason */
    refuse(field, reason) {
      const named = inUse().find(({ name }) => name === field);
      named?.refuse(sentence(reason.replace(`${field}: `, "")));
      return Boolean(named);
    },
    /** Says what each control comes to in an answer. @param {WhatIf} answer */
    explain({ before, after, reinsurance }) {
      base = before;
      if (!touched) reset();
      const { surplus, premium: earned, expected_claims: cost, model } = before.forecast ?? {};
      const inputs = { surplus, premium: earned, rate: model?.rate, claim_mean: cost && model && cost / model.rate };
      /** @param {keyof inputs} key @param {(value: number) => string} say */
      const now = (key, say) => (typeof inputs[key] === "number" ? say(inputs[key]) : "");
      const added = capital.value();
      capital.explain(now("surplus", (value) => `${added ? `${money(Math.abs(added))} ${added > 0 ? "added to" : "taken from"} a` : "Now a"} surplus of ${money(value)}.`));
      premium.explain(now("premium", (value) => `Now ${money(value)} a year.`));
      rate.explain(now("rate", (value) => `Now ${number(value, 4)} claims a year.`));
      size.explain(now("claim_mean", (value) => `Now ${money(value)} on average.`));
      limit.explain(limit.value() > 0 ? `The reinsurer pays what is above ${money(limit.value())}.` : "");
      loss.explain(loss.value() > 0 ? `A claim of ${money(loss.value())}, before reinsurance.` : "");
      retention.explain(`The reinsurer pays up to ${money(cover.value() || 0)} of each claim, above ${money(retention.value() || 0)}.`);
      priority.explain(`The reinsurer pays up to ${money(stopCover.value() || 0)} of a year's claims, above ${money(priority.value() || 0)}.`);
      share.explain("The reinsurer pays the rest of each claim.");
      for (const one of [margin, price]) {
        one.explain(typeof reinsurance?.price === "number" && typeof reinsurance.ceded === "number"
          ? `${money(reinsurance.price)} a year, for expected claims of ${money(reinsurance.ceded)}.` : "");
      }
      const chance = after.target ? odds(after.target) : "";
      target.explain(`The chance of ruin that you accept${chance && `: ${chance}`}.`);
    },
  };
}
