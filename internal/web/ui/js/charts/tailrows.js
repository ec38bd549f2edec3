/** @import { Curves, Shares } from "../../api.d.ts" */

/** The points that log axes have a place for. @param {Shares | null | undefined} shares */
function positive(shares) {
  return (shares?.amount ?? [])
    .map((amount, index) => ({ amount, share: shares?.share[index] ?? 0 }))
    .filter(({ amount, share }) => amount > 0 && share > 0)
    .sort((a, b) => a.amount - b.amount);
}

/**
 * The observed and fitted shares on one list of amounts. Between its own points the fitted share is read off the line as
 * it is drawn, straight on log axes.
 * @param {Curves["tail"]} tail
 */
export function tailRows(tail) {
  const [observed, fitted] = [positive(tail?.observed), positive(tail?.fitted)];
  const seen = new Map(observed.map(({ amount, share }) => [amount, share]));

  /** @param {number} amount */
  function fittedAt(amount) {
    const index = fitted.findIndex((point) => point.amount >= amount);
    const [before, after] = [fitted[index - 1], fitted[index]];
    if (after?.amount === amount) return after.share;
    if (!before || !after) return null;
    return before.share * (after.share / before.share) ** (Math.log(amount / before.amount) / Math.log(after.amount / before.amount));
  }

  return [...new Set([...observed, ...fitted].map(({ amount }) => amount))]
    .sort((a, b) => a - b)
    .map((amount) => ({ amount, observed: seen.get(amount) ?? null, fitted: fittedAt(amount) }));
}
