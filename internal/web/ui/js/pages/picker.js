// The buttons that choose a horizon.

import { el, patch } from "../dom.js";
import { nearest } from "../figures.js";
import { duration } from "../format.js";

/** @param {string} label @param {() => void} onPick */
export function horizonPicker(label, onPick) {
  let wanted = 1;
  const element = el("div", { class: "buttons", role: "group", "aria-label": label });
  element.addEventListener("click", ({ target }) => {
    if (target instanceof HTMLButtonElement) wanted = Number(target.value);
    onPick();
  });
  return {
    element,
    /** Shows some horizons, and gives the one nearest to the user's choice. @template {{years: number}} Horizon @param {Horizon[]} offered */
    offer(offered) {
      const shown = nearest(offered, wanted);
      patch(element, ...offered.map(({ years }) =>
        el("button", { type: "button", value: String(years), "aria-pressed": String(years === shown?.years) }, years === Infinity ? "Ever" : duration(years))));
      return shown;
    },
  };
}
