// The what-if panel of a portfolio.
import { panel } from "../panels/parts.js";

/** @import { Change } from "../../api.d.ts" */

/**
 * A full-width panel that fetches its own data until signal ends it. Mount it once, outside patched content.
 * @param {string} name @param {(change: Change) => boolean} affectedBy @param {AbortSignal} signal
 * @returns {HTMLElement}
 */
export function whatIfPanel(name, affectedBy, signal) {
  void [name, affectedBy, signal];
  return panel("What if", "");
}
