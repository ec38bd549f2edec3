// The frame of the dashboard: routes, and the sign of whether its figures are current.
import { el, patch } from "./dom.js";
import { denominate, moment } from "./format.js";
import { connect, follow } from "./live.js";
import { alertsPage } from "./pages/alerts.js";
import { showReceivers } from "./pages/delivery.js";
import { catchDrops } from "./pages/drop.js";
import { overviewPage } from "./pages/overview.js";
import { portfolioPage } from "./pages/portfolio.js";
import { rejectsPage } from "./pages/rejects.js";
import { uploadPage } from "./pages/upload.js";
import { VIEWS } from "./pages/views.js";
import { badge } from "./panels/parts.js";
import { deliveryNotice } from "./panels/receivers.js";
import { offerThemes } from "./theme.js";

/** @import { Access } from "../api.d.ts" */
/** @import { Health } from "./live.js" */

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} path @param {URLSearchParams} query @param {AbortSignal} signal */
function route(path, query, signal) {
  const [, name, slug = ""] = /^\/portfolios\/([^/]+)(?:\/([^/]+))?\/?$/.exec(path) ?? [];
  const view = VIEWS.find((each) => each.slug === slug);
  if (name && view) return { title: `${unescaped(name)}${slug && ` · ${view.label}`}`, tab: "#/", content: portfolioPage(unescaped(name), view, signal) };
  if (path === "/upload") return { title: "Upload", tab: "#/upload", content: uploadPage(query, signal) };
  if (path === "/alerts") return { title: "Alerts", tab: "#/alerts", content: alertsPage(query, signal) };
  if (path === "/rejects") return { title: "Rejected events", tab: "#/rejects", content: rejectsPage(query, signal) };
  if (path === "/" || path === "") return { title: "Portfolios", tab: "#/", content: overviewPage(query, signal) };
  return { title: "No such page", tab: "", content: el("div", { class: "stack" }, el("h1", {}, "No such page"), el("a", { href: "#/" }, "See all portfolios")) };
}

/** @param {string} segment */
function unescaped(segment) {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

let visit = new AbortController();

function showPage() {
  visit.abort();
  visit = new AbortController();
  denominate();
  const [path = "", query] = location.hash.slice(1).split("?");
  const { title, tab, content } = route(path, new URLSearchParams(query), visit.signal);
  document.title = `${title} · ruinwatch`;
  part("page").replaceChildren(content);
  for (const link of document.querySelectorAll(".top nav a")) link.ariaCurrent = link.getAttribute("href") === tab ? "page" : null;
}

/** @param {Health} health */
function showHealth(health) {
  if (health.state !== "stale") {
    patch(part("connection"), health.state === "live" ? badge("calm", "Live") : badge("neutral", "Connecting"));
    patch(part("stale"));
    return;
  }
  const age = health.since ? `Figures were last current on ${moment(health.since.toISOString())} UTC.` : "Figures may be out of date.";
  patch(part("connection"), badge("caution", "Stale"));
  patch(part("stale"), el("strong", {}, age), ` ${health.reason} Trying again.`);
}

/** @param {Access} access */
function showAccess(access) {
  part("sign-out").hidden = !access.signed_in;
  document.body.dataset.posting = access.write_token ? "token" : access.read_token ? "closed" : "open";
}

offerThemes(/** @type {HTMLSelectElement} */ (part("theme")));
part("skip").addEventListener("click", () => part("page").focus());
addEventListener("hashchange", () => {
  showPage();
  part("page").focus({ preventScroll: true });
  scrollTo(0, 0);
});
addEventListener("keydown", (event) => {
  const search = document.querySelector("input[type=search]");
  if (event.key !== "/" || event.target instanceof HTMLInputElement || !(search instanceof HTMLElement)) return;
  event.preventDefault();
  search.focus();
});
catchDrops();
showPage();
showReceivers(part("delivery"), deliveryNotice, new AbortController().signal);
follow(new AbortController().signal, { request: () => ({ path: "access" }), affectedBy: () => false, show: showAccess });
connect(showHealth);
