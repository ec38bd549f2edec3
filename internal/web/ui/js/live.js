// The only module that talks to the server: it keeps what is on the page current, and knows when it is not.

/** @import { Change } from "../api.d.ts" */

/** The server beats every 5 s, so this much silence is two missed beats. */
const SILENCE_MS = 12_000;
const RETRY_MS = 2_000;
const TIMEOUT_MS = 20_000;
const UPLOAD_TIMEOUT_MS = 30 * 60_000;
const REFUSALS = [400, 404, 409, 422];

/** A request with a body is posted. @typedef {{path: string, query?: Record<string, string | string[] | number | null | undefined>, body?: object}} Request */

/**
 * @template Answer
 * @typedef {object} Watch
 * @property {() => Request | null} request asked anew for each fetch; null while there is nothing to ask
 * @property {(change: Change) => boolean} affectedBy
 * @property {(answer: Answer) => void} show
 * @property {(answer: Answer) => void} [preview] takes an answer to a request that the user has since changed
 * @property {(reason: string, field?: string) => void} [refused] takes a refusal, which asking again would not cure
 * @property {number | (() => number)} [restMs] the least pause between live updates
 */

/** @typedef {{state: "connecting" | "live"} | {state: "stale", reason: string, since: Date | null}} Health */

/** @type {Set<{affectedBy: (change: Change) => boolean, update: () => void, failure: string}>} */
const feeds = new Set();
/** @type {(health: Health) => void} */
let report = () => {};
/** @type {"connecting" | "open" | "lost" | "no database"} */
let link = "connecting";
/** When the page was last known to be current. @type {Date | null} */
let confirmed = null;

function reportHealth() {
  const reason =
    link === "lost" ? "The monitor cannot be reached."
    : link === "no database" ? "The monitor cannot reach its database."
    : [...feeds].find(({ failure }) => failure)?.failure;
  if (reason) return report({ state: "stale", reason, since: confirmed });
  if (link === "open") confirmed = new Date();
  report({ state: link === "open" ? "live" : "connecting" });
}

/** @param {Request} request */
export function address({ path, query = {} }) {
  const given = Object.entries(query).flatMap(([name, values]) => [values].flat().flatMap((value) => (value || value === 0 ? [[name, String(value)]] : [])));
  return `api/v1/${path}${given.length > 0 ? `?${new URLSearchParams(given)}` : ""}`;
}

/** Posts a change once, with the write token if there is one. @param {Request} request @param {string} token @param {Blob} [file] */
export async function write(request, token, file) {
  try {
    const signal = AbortSignal.timeout(request.path.startsWith("uploads") ? UPLOAD_TIMEOUT_MS : TIMEOUT_MS);
    const response = await fetch(address(request), { method: "POST", headers: token ? { Authorization: `Bearer ${token}` } : {}, body: file, signal });
    const answer = await response.json().catch(() => null);
    return answer ? { status: response.status, answer } : { status: 0, answer: { error: `No usable answer (status ${response.status}).` } };
  } catch {
    return { status: 0, answer: { error: `The monitor cannot be reached${file ? ", or the file is too large or has changed since it was chosen" : ""}.` } };
  }
}

/** Signing in leads back to the page that was open. @param {Response} response */
function signInIfAsked(response) {
  if (response.status === 401) location.replace(`sign-in?ended${location.hash}`);
}

/**
 * Fetches a request now and whenever it may have changed, with at most one in flight, until signal ends it.
 * @template Answer
 * @param {AbortSignal} signal
 * @param {Watch<Answer>} watch
 * @returns {() => void} to call when the user has changed the request
 */
export function follow(signal, { request, affectedBy, show, preview, refused, restMs = 250 }) {
  let wanted = false;
  let running = false;
  let wake = () => {};
  let edition = 0; // Counts the user's changes to the request.
  const feed = { affectedBy, update, failure: "" };

  /** @param {number} asked the edition */
  async function fetchOnce(asked) {
    const wish = request();
    if (!wish) return;
    const { body, ...where } = wish;
    const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    const response = await fetch(address(where), { ...post, signal: AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT_MS)]), cache: "no-store" });
    signInIfAsked(response);
    const answer = await response.json().catch(() => null);
    if (signal.aborted) return;
    if (response.ok && answer) return asked === edition ? show(answer) : preview?.(answer);
    if (asked !== edition) return; // The user has moved on.
    const reason = answer?.error ?? `no usable answer (status ${response.status})`;
    if (refused && REFUSALS.includes(response.status)) return refused(reason, answer?.field);
    throw new Error(reason);
  }

  async function update() {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted && !signal.aborted) {
      wanted = false;
      const asked = edition;
      try {
        await fetchOnce(asked);
        feed.failure = "";
      } catch (error) {
        feed.failure = `An update failed: ${error instanceof Error ? error.message : error}.`;
        wanted = true;
      }
      reportHealth();
      if (asked !== edition) continue; // The user is waiting.
      await new Promise((resolve) => {
        wake = () => resolve(null);
        setTimeout(wake, feed.failure ? RETRY_MS : typeof restMs === "number" ? restMs : restMs());
      });
    }
    running = false;
  }

  feeds.add(feed);
  signal.addEventListener("abort", () => feeds.delete(feed));
  update();
  return () => {
    edition++;
    update();
    wake();
  };
}

/** Opens the server's stream and keeps it open. @param {(health: Health) => void} onHealth */
export function connect(onHealth) {
  report = onHealth;
  /** @type {EventSource | undefined} */
  let stream;
  let timer = 0;

  /** @param {() => void} action @param {number} delayMs */
  function next(action, delayMs) {
    clearTimeout(timer);
    timer = window.setTimeout(action, delayMs);
  }

  // EventSource gives up after a proxy's error page and never notices a silent link, so we reconnect ourselves.
  function lose() {
    stream?.close();
    link = "lost";
    reportHealth();
    next(open, RETRY_MS);
  }

  function open() {
    stream = new EventSource("api/v1/stream");
    next(lose, SILENCE_MS);
    stream.addEventListener("error", () => {
      const refused = stream?.readyState === EventSource.CLOSED;
      lose();
      // EventSource hides a refusal's status, and the cause may be that the session has ended.
      if (refused) fetch(address({ path: "access" }), { signal: AbortSignal.timeout(RETRY_MS) }).then(signInIfAsked, () => {});
    });
    stream.addEventListener("beat", (event) => {
      const before = link;
      link = JSON.parse(event.data).ready ? "open" : "no database";
      if (link === "open" && before !== "open") for (const feed of feeds) feed.update(); // Changes may have been missed.
      next(lose, SILENCE_MS);
      reportHealth();
    });
    stream.addEventListener("change", (event) => {
      const change = JSON.parse(event.data);
      for (const feed of feeds) if (feed.affectedBy(change)) feed.update();
    });
  }

  // A browser allows six connections to a server, so hidden tabs give theirs up.
  function matchVisibility() {
    stream?.close();
    clearTimeout(timer);
    if (link === "open") link = "connecting";
    reportHealth();
    if (!document.hidden) open();
  }
  document.addEventListener("visibilitychange", matchVisibility);
  matchVisibility();
}
