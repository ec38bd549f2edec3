// Whether alerts are reaching their receivers.
import { el } from "../dom.js";
import { ago, count, moment } from "../format.js";
import { badge, empty, note, notice, table } from "./parts.js";

/** @import { Receiver } from "../../api.d.ts" */
/** @import { Column } from "./parts.js" */

/** @type {Column<Receiver>[]} */
const COLUMNS = [
  { label: "Receiver", content: ({ name, kind }) => [name, note(kind)] },
  {
    label: "State", kind: "wide",
    content: ({ healthy, failures, last_error, delivered_at }) => (healthy
      ? [delivered_at ? badge("calm", "Delivering") : badge("neutral", "Nothing delivered yet")]
      : [badge("danger", "Failing"), note(`${count(failures, "failed attempt")}${last_error ? `: ${last_error}` : ""}`)]),
  },
  { label: "Waiting", content: ({ waiting, waiting_since }) => [waiting > 0 ? count(waiting, "notice") : "Nothing", note(waiting_since && `since ${moment(waiting_since)}`)] },
  { label: "Last delivery", content: ({ delivered_at }) => (delivered_at ? [moment(delivered_at), note(ago(delivered_at, Date.now() / 1000))] : ["None"]) },
];

/** @param {Receiver[]} receivers */
export function receiverTable(receivers) {
  if (receivers.length === 0) return empty("No receiver is set, so alerts are sent nowhere. Add one under “receivers” in the settings file.");
  return table(COLUMNS, receivers, ({ name }) => name, "even");
}

/** Gives nothing while every receiver is healthy. @param {Receiver[]} receivers */
export function deliveryNotice(receivers) {
  const failing = receivers.filter(({ healthy }) => !healthy);
  if (failing.length === 0) return null;
  const line = notice("danger", `Alerts are not reaching ${failing.map(({ name }) => name).join(", ")}.`, "They are kept and sent again. ");
  line.append(el("a", { href: "#/alerts" }, "See the receivers"));
  return line;
}
