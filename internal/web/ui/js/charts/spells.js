/** @import { Span } from "./timeline.js" */

/**
 * The spans in which a path of straight lines lies below zero.
 * @param {{time: number, surplus: number}[]} points in order of time
 * @returns {Span[]}
 */
export function spellsBelowZero(points) {
  /** @type {Span[]} */
  const spells = [];
  points.forEach((point, index) => {
    const before = points[index - 1] ?? point;
    const crosses = before.surplus < 0 !== point.surplus < 0;
    const edge = crosses ? before.time + ((point.time - before.time) * before.surplus) / (before.surplus - point.surplus) : point.time;
    const open = index > 0 && before.surplus < 0 ? spells.at(-1) : undefined;
    if (open) open.to = edge;
    else if (point.surplus < 0) spells.push({ from: edge, to: point.time });
  });
  return spells;
}
