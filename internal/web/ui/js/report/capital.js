// The capital that each forecast stated, against the deepest fall that followed it.
import { colour, valueAxis } from "../charts/chart.js";
import { createTimeline } from "../charts/timeline.js";
import { el, patch } from "../dom.js";
import { day, duration, money, seconds, shortMoney } from "../format.js";

/** @import { Chapter } from "../../api.d.ts" */

/** @param {Chapter["capital"]} horizon */
export function capitalChart({ years, windows }) {
  // A young book's capital stands so high that it would flatten the falls.
  const stated = windows.map(({ capital }) => capital).sort((a, b) => a - b);
  const highest = stated.at(-1) ?? 0;
  const top = 1.06 * Math.max(Math.min(highest, 3 * (stated[stated.length >> 1] ?? 0)), ...windows.map(({ fall }) => fall)) || 1;
  const chart = createTimeline({
    label: "The capital stated, against the fall that followed.",
    height: 260,
    vertical: valueAxis(shortMoney, { space: 44 }),
    readOut(index) {
      const tried = windows[Math.min(index, windows.length - 1)];
      return tried ? `${day(tried.from)}: capital ${money(tried.capital)} · fall ${money(tried.fall)}` : "";
    },
    plot: {
      series: [{}, { stroke: colour("danger"), width: 1.5, dash: [8, 4], points: { show: false } }, { stroke: colour("accent"), width: 1.75 }],
      scales: { y: { range: () => [0, top] } },
    },
  });
  patch(chart.key,
    el("li", { class: "threshold" }, `Capital stated for ${duration(years)}${highest > top ? ", at times above the chart" : ""}`),
    el("li", { class: "line" }, "Deepest fall that followed"));
  const [first, last] = [windows[0], windows.at(-1)];
  // The last window runs on to its end, so that even one alone makes a line.
  const drawn = last ? [...windows, { ...last, from: last.to }] : [];
  chart.show([drawn.map(({ from }) => seconds(from)), drawn.map(({ capital }) => capital), drawn.map(({ fall }) => fall)],
    first && last ? { from: seconds(first.from), to: seconds(last.to) } : null, "No stated capital was followed by enough history.");
  return chart.element;
}
