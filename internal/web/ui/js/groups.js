// Which portfolios stand on a group's capital, and where members go in a list.

/** @import { Portfolio } from "../api.d.ts" */

/** Whether it is a member with no capital of its own, whose surplus and ruin say nothing of solvency. @param {Portfolio} portfolio */
export const isBacked = ({ backed }) => Boolean(backed);

/**
 * Puts each member under its first group. A group takes the place of the first of itself and its members.
 * @param {Portfolio[]} ordered
 * @returns {Portfolio[]}
 */
export function underGroups(ordered) {
  const groups = ordered.filter(({ members }) => members?.length);
  const parents = new Map(ordered.map((each) => [each, groups.find(({ members }) => members?.includes(each.portfolio))]));
  /** @type {Set<Portfolio>} */
  const placed = new Set();
  /** @param {Portfolio} portfolio */
  function place(portfolio) {
    if (placed.has(portfolio)) return;
    placed.add(portfolio);
    if (portfolio.members?.length) ordered.filter((each) => parents.get(each) === portfolio).forEach(place);
  }
  for (const portfolio of ordered) {
    const chain = new Set([portfolio]);
    for (const link of chain) chain.add(parents.get(link) ?? link);
    [...chain].reverse().forEach(place);
  }
  return [...placed];
}
