import assert from "node:assert/strict";
import { test } from "node:test";
import { apportion } from "../js/apportion.js";

test("rounded parts add up, and each stays close to its exact value", () => {
  let seed = 5;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  for (let trial = 0; trial < 5000; trial++) {
    const before = 10 ** (-12 * random());
    const size = before * 10 ** (-5 * random());
    const exact = [1, 1, 1, trial % 2].map((used) => (used * size * (random() - 0.5)) / 2);
    const { power, parts, ...ends } = apportion(before, exact.reduce((a, b) => a + b, before), exact);
    assert.equal(parts.reduce((a, b) => a + b, ends.before), ends.after);
    for (const [index, part] of exact.entries()) assert.ok(Math.abs((parts[index] ?? NaN) - part / 10 ** power) <= (part === 0 ? 0 : 1));
  }
});

test("the largest part keeps three digits", () => {
  assert.deepEqual(apportion(0.01, 0.02, [0.003334, 0.003333, 0.003333, 0]), { power: -5, before: 1000, after: 2000, parts: [334, 333, 333, 0] });
});
