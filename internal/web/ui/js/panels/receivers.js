// Whether alerts are reaching their receivers.
import { el } from "../dom.js";
import { ago, count, moment } from "../format.js";
import { badge, empty, note, notice, table } from "./parts.js";

/** @import { Receiver } from "../../api.d.ts" */
/** @import { Column } from "./parts.js" */

const SHOWN_REFUSALS = 10;

/** @type {Column<Receiver>[]} */
const COLUMNS = [
  { label: "Receiver", content: ({ name, kind }) => [name, note(kind)] },
  {
    label: "State", kind: "wide",
    content: ({ healthy, gone, failures, last_error, delivered_at, refused, set_aside }) => (healthy
      ? [delivered_at ? badge("calm", "Delivering") : badge("neutral", "Nothing delivered yet")]
      : [
        badge("danger", gone ? "Gone" : failures > 0 ? "Failing" : "Refusing"),
        note(failures > 0 ? `${count(failures, "failed attempt")}${last_error ? `: ${last_error}` : ""}` : ""),
        note(refused > 0 ? `${count(refused, "notice")} set aside` : ""),
        ...set_aside.slice(0, SHOWN_REFUSALS).map(({ summary, made_at, answer }) => note(`${moment(made_at)}, ${summary} (${answer})`)),
      ]),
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
  const line = notice("danger", `Alerts are not reaching ${failing.map(({ name }) => name).join(", ")}.`, "They are kept. ");
  line.append(el("a", { href: "#/alerts" }, "See the receivers"));
  return line;
}
