import { el } from "../dom.js";
import { panel } from "../panels/parts.js";

/** What an empty installation shows: how to send the first event. */
export function welcome() {
  const day = (/** @type {number} */ daysAgo) => new Date(Date.now() - daysAgo * 86_400_000).toISOString().slice(0, 10);
  const events = [
    { id: "opening", type: "capital", time: day(30), amount: "500000" },
    { id: "plan", type: "premium_rate", time: day(30), amount: "1200000" },
    { id: "c-1", type: "claim", time: day(0), amount: "1250.40" },
  ];
  return panel("Send the first event", "A portfolio exists from its first event, and appears here as soon as that arrives.",
    el("p", {}, "1. Save some opening capital, a yearly premium and a claim as ", el("code", {}, "events.jsonl"), "."),
    el("pre", {}, events.map((event) => JSON.stringify(event)).join("\n")),
    el("p", {}, "2. Send them over HTTP:"),
    el("pre", {}, `curl --data-binary @events.jsonl '${new URL("api/v1/events?portfolio=my-book", location.href)}'`),
    el("p", {}, "Or send them over NATS, adding ", el("code", {}, "--nats URL"), " if it is not at its default address:"),
    el("pre", {}, "go run ./cmd/ingest send events.jsonl --portfolio my-book"),
    el("p", { class: "quiet" },
      "Your own systems can publish the same lines to the NATS subject ", el("code", {}, "ruinwatch.events.my-book"),
      ". If nothing appears, look at the ", el("a", { href: "#/rejects" }, "rejected events"), "."));
}
