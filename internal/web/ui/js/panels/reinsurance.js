// A portfolio's programme of reinsurance: net against gross, and the cover left.

import { el } from "../dom.js";
import { day, money, number } from "../format.js";
import { badge, figure, panel, table } from "./parts.js";

/** @import { Portfolio, Treaty } from "../../api.d.ts" */

/** Its name, with the digits of its band grouped. @param {Treaty} treaty */
const inWords = ({ name }) => name.replace(/([\d.]+) xs ([\d.]+)/, (_, cover, excess) => `${number(Number(cover), 15)} xs ${number(Number(excess), 15)}`);

/** @param {Treaty} treaty */
function coverLeft({ in_force, cover_left }) {
  if (!in_force) return badge("neutral", "Not in force");
  if (cover_left === null) return "Unlimited";
  return Number(cover_left) > 0 ? money(Number(cover_left)) : badge("danger", "Used up");
}

/** @param {Portfolio} portfolio */
export function reinsurancePanel({ reinsurance, surplus }) {
  if (!reinsurance) return null;
  const { gross_surplus, gross_claims, recovered, price, treaties } = reinsurance;
  /** @param {string} label @param {string | number | null} amount @param {string} meaning */
  const total = (label, amount, meaning) => figure({ label, meaning }, { text: money(Number(amount)) });
  return panel("Reinsurance", "As booked since the first event. Every other figure of this portfolio is net.",
    el("dl", { class: "figures" },
      total("Gross surplus", gross_surplus, "Without reinsurance."),
      total("Recovered", recovered, `Of gross claims of ${money(Number(gross_claims))}.`),
      total("Price", price, "Premium ceded, less commission."),
      total("Net surplus", surplus, "Gross, plus recovered, less the price.")),
    treaties?.length ? table([
      { label: "Treaty", content: (treaty) => [inWords(treaty)] },
      { label: "Recovered", meaning: "this treaty year", kind: "number", content: (treaty) => [money(Number(treaty.recovered))] },
      { label: "Cover left", kind: "number", content: (treaty) => [coverLeft(treaty)] },
      { label: "Renews", kind: "number", content: ({ renews }) => [renews ? day(renews) : "No date"] },
    ], treaties, (treaty) => treaties.indexOf(treaty)) : null);
}
