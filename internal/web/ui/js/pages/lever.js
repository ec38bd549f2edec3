// One input of a what-if: a slider and a number field that move together.
import { el, patch } from "../dom.js";
import { number } from "../format.js";

/**
 * The values that the slider offers, in order. The field takes any other.
 * @typedef {number[]} Stops
 */

/** @param {number} from @param {number} to @param {number} step @returns {Stops} */
export function evenStops(from, to, step) {
  return Array.from({ length: Math.round((to - from) / step) + 1 }, (_, index) => Number((from + index * step).toPrecision(12)));
}

/** Round values over whole powers of ten, for a quantity whose order of size matters most. @param {number} from @param {number} to @returns {Stops} */
export function roundStops(from, to) {
  const powers = evenStops(Math.floor(Math.log10(from)), Math.ceil(Math.log10(to)), 1);
  return powers.flatMap((power) => [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8].map((lead) => Number(`${lead}e${power}`))).filter((stop) => stop >= from && stop <= to);
}

/**
 * @param {string} name the API's field
 * @param {string} label @param {string} unit
 * @param {Stops} stops
 * @param {{above?: number, least?: number, below?: number, most?: number}} bounds in the field's unit, where the API would answer in another
 */
export function lever(name, label, unit, stops, bounds = {}) {
  const id = `what-if-${name}`;
  const field = el("input", { type: "number", step: "any", id, "aria-describedby": `${id}-unit ${id}-hint ${id}-refusal` });
  const slider = el("input", { type: "range", min: "0", "aria-label": `${label}, slider` });
  const hint = el("span", { class: "note", id: `${id}-hint` });
  const refusal = el("span", { class: "refusal", id: `${id}-refusal`, role: "alert" });

  function placeSlider() {
    const distances = stops.map((stop) => Math.abs(stop - field.valueAsNumber));
    slider.max = String(stops.length - 1);
    if (field.value) slider.value = String(distances.indexOf(Math.min(...distances)));
    slider.ariaValueText = `${field.value} ${unit}`;
  }
  field.addEventListener("input", placeSlider);
  slider.addEventListener("input", () => {
    field.value = String(stops[slider.valueAsNumber]);
    placeSlider();
  });

  return {
    name,
    element: el("div", { class: "lever" },
      el("label", { for: id }, label), field, el("span", { class: "note", id: `${id}-unit` }, unit), slider, hint, refusal),
    value: () => field.valueAsNumber,
    /** What is wrong with the entry, or "". */
    fault() {
      const { above = -Infinity, least = -Infinity, below = Infinity, most = Infinity } = bounds;
      const entry = field.valueAsNumber;
      if (!Number.isFinite(entry)) return "Enter a number.";
      if (entry <= above) return `Enter more than ${number(above)}.`;
      if (entry < least) return `Enter ${number(least)} or more.`;
      if (entry >= below) return `Enter less than ${number(below)}.`;
      return entry > most ? `Enter ${number(most)} or less.` : "";
    },
    /** @param {number} value @param {Stops} offered */
    set(value, offered = stops) {
      stops = offered;
      if (field.valueAsNumber !== value) field.value = String(value);
      placeSlider();
    },
    /** @param {string} text */
    explain: (text) => patch(hint, text),
    /** @param {string} reason or "" to withdraw it */
    refuse(reason) {
      patch(refusal, reason);
      field.ariaInvalid = String(Boolean(reason));
    },
  };
}
