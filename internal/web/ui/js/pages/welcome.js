import { el, stack } from "../dom.js";
import { panel } from "../panels/parts.js";
import { dropZone } from "./drop.js";

/** What an empty installation shows. */
export function welcome() {
  return stack(panel("Start from your own claims", "You will see how the file is read before anything is written.", dropZone()), firstEvent());
}

function firstEvent() {
  const day = (/** @type {number} */ daysAgo) => new Date(Date.now() - daysAgo * 86_400_000).toISOString().slice(0, 10);
  const events = [
    { id: "opening", type: "capital", time: day(30), amount: "500000" },
    { id: "plan", type: "premium_rate", time: day(30), amount: "1200000" },
    { id: "c-1", type: "claim", time: day(0), amount: "1250.40" },
  ];
  const post = `--data-binary @events.jsonl '${new URL("api/v1/events?portfolio=my-book", location.href)}'`;
  return panel("Or send the first event", "A portfolio exists from its first event, and appears here as soon as that arrives.",
    el("p", {}, "1. Save some opening capital, a yearly premium and a claim as ", el("code", {}, "events.jsonl"), "."),
    el("pre", {}, events.map((event) => JSON.stringify(event)).join("\n")),
    el("p", { class: "if-open" }, "2. Send them over HTTP:"),
    el("pre", { class: "if-open" }, `curl ${post}`),
    el("p", { class: "if-token" }, "2. Send them over HTTP, with the write token in ", el("code", {}, "RUINWATCH_WRITE_TOKEN"), ":"),
    el("pre", { class: "if-token" }, `curl -H "Authorization: Bearer $RUINWATCH_WRITE_TOKEN" ${post}`),
    el("p", { class: "if-closed" }, "2. To send them over HTTP, start the monitor with a ", el("code", {}, "--write-token"), "."),
    el("p", {}, "Or send them over NATS, adding ", el("code", {}, "--nats URL"), " if it is not at its default address, and setting ",
      el("code", {}, "RUINWATCH_NATS_PASSWORD"), " if it has a password:"),
    el("pre", {}, "ingest send events.jsonl --portfolio my-book"),
    el("p", { class: "quiet" },
      "Your own systems can publish the same lines to the NATS subject ", el("code", {}, "ruinwatch.events.my-book"),
      ". If nothing appears, look at the ", el("a", { href: "#/rejects" }, "rejected events"), "."));
}
