// Where the surplus may go: the part of a forecast's quantiles that fits after a stretch of the path.
import { seconds, toSeconds } from "../format.js";

/** @import { Curves } from "../../api.d.ts" */
/** @import { Span } from "./timeline.js" */

/** The quantiles of the surplus at one time, by their probability. @typedef {{time: number, at: Map<number, number>}} FanPoint */

/** The fan is at most this share of the period before it, so that it never squeezes the path. */
const REACH = 0.4;
/** Straight lines through fewer points would misstate the fan's shape. */
const FEWEST_POINTS = 3;

/** @param {Pick<Curves, "as_of" | "fan"> | null} curves @param {Span | null} span @returns {FanPoint[]} */
export function fanAfter(curves, span) {
  if (!curves?.fan || !curves.as_of || !span) return [];
  const { years, quantiles } = curves.fan;
  const start = seconds(curves.as_of);
  if (start > span.to + (span.to - span.from) / 20) return []; // The period ends in the past.
  const points = years
    .map((ahead, index) => ({
      time: start + toSeconds(ahead),
      at: new Map(quantiles.flatMap(({ probability, surplus }) => (typeof surplus[index] === "number" ? [[probability, surplus[index]]] : []))),
    }))
    .filter(({ time, at }) => at.size > 0 && time <= span.to + REACH * (span.to - span.from));
  return points.filter(({ time }) => time > span.to).length >= FEWEST_POINTS - 1 ? points : [];
}

/** The period with its fan. @param {Span | null} span @param {FanPoint[]} fan */
export function widened(span, fan) {
  return span && { from: span.from, to: Math.max(span.to, fan.at(-1)?.time ?? span.to) };
}
