// Which assessment the fitted model's intervals belong to, as they come a moment after it.

import { horizons, isPending } from "./figures.js";

/** @import { Assessment } from "../api.d.ts" */

/** @param {Assessment} assessment */
const isSettled = (assessment) => !horizons(assessment, "fitted").some(({ path }) => isPending(assessment, `${path}.interval`));

/**
 * The assessment whose intervals to show: the current one once they are worked out, and until then the newest earlier one.
 * @param {Assessment | null} current @param {(Assessment | null)[]} earlier newest first among those of as many events
 */
export function newestSettled(current, earlier) {
  if (!current || isSettled(current)) return current;
  const known = earlier.flatMap((each) => (each && isSettled(each) && (each.events ?? 0) <= (current.events ?? 0) ? [each] : []));
  return known.toSorted((a, b) => (b.events ?? 0) - (a.events ?? 0))[0] ?? null;
}
