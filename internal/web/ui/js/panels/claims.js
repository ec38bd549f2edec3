// The largest recent claims, as a table.
import { fullMoney, moment } from "../format.js";
import { empty, note, table } from "./parts.js";

/** @import { Claim, LargestClaims } from "../../api.d.ts" */
/** @import { Column } from "./parts.js" */

/** @param {LargestClaims} largest */
export function claimTable({ since, claims }) {
  const period = since ? ` since ${moment(since)}` : "";
  if (claims.length === 0) return [empty(`There is no claim${period}.`)];
  /** @type {Column<Claim>[]} */
  const columns = [
    { label: "Claim", content: ({ id, ref }) => [id, note(ref && `ref ${ref}`)] },
    { label: "Time", content: ({ time }) => [moment(time)] },
    { label: "Amount", kind: "number", content: ({ amount }) => [fullMoney(amount)] },
  ];
  return [table(columns, claims, ({ id }) => id, "close"), note(`The largest${period}.`)];
}
