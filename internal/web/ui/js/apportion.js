// Rounds a change in a probability and its parts so that the written numbers add up.

/** Parts under this share of the probability, or under the least step, are within its numerical error. */
const FINEST_SHARE = 1e-4;
const LEAST_POWER = -9;

/**
 * Gives whole numbers of steps of 10^power, in which before plus the parts is exactly after. The largest part keeps about three digits.
 * @param {number} before @param {number} after @param {number[]} parts which add up to after less before
 * @param {number} error the parts' numerical error, beyond which no digit is given
 */
export function apportion(before, after, parts, error = 0) {
  const finest = Math.max(Math.max(...parts.map(Math.abs)) / 100, Math.max(before, after) * FINEST_SHARE, error);
  const power = Math.max(LEAST_POWER, Math.floor(Math.log10(finest)));
  const inSteps = (/** @type {number} */ value) => value / 10 ** power;
  const [start, end] = [Math.round(inSteps(before)), Math.round(inSteps(after))];
  const shares = parts.map((part) => ({ exact: inSteps(part), steps: Math.round(inSteps(part)) }));
  // What rounding lost goes to the parts that it moved furthest. One that is exactly zero stays so.
  for (let round = 0; round < parts.length; round++) {
    const way = Math.sign(end - start - shares.reduce((sum, { steps }) => sum + steps, 0));
    const [furthest] = shares.filter(({ exact }) => exact !== 0).sort((a, b) => way * (b.exact - b.steps - (a.exact - a.steps)));
    if (furthest) furthest.steps += way;
  }
  return { power, before: start, after: end, parts: shares.map(({ steps }) => steps) };
}
