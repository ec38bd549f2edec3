// The log scale on which every chart draws probabilities.
import { percent } from "../format.js";
import { valueAxis } from "./chart.js";

/** @import uPlot from "../../vendor/uPlot.esm.js" */

/** Smaller probabilities move no decision, and may be numerical noise. */
export const FLOOR = 1e-6;

/** The powers of ten from least to most. @param {number} least @param {number} most */
export function decades(least, most) {
  const first = Math.ceil(Math.log10(least) - 1e-9);
  return Array.from({ length: Math.max(0, Math.floor(Math.log10(most) + 1e-9) - first + 1) }, (_, step) => Number(`1e${first + step}`));
}

export function chanceAxis() {
  return valueAxis((chance) => percent(chance), { splits: (_, __, least) => decades(least, 1), filter: (_, ticks) => ticks });
}

/**
 * A scale from 100% down to the data or the floor, with room under each level.
 * @param {() => number[]} levels @param {() => number} floor
 * @returns {uPlot.Scale}
 */
export function chanceScale(levels, floor) {
  return {
    distr: 3,
    range(_, least) {
      const lowest = Math.min(Math.max(least || 1, floor()), 0.01, ...levels().map((level) => level / 2));
      return [Number(`1e${Math.floor(Math.log10(lowest) + 1e-9)}`), 1];
    },
  };
}
