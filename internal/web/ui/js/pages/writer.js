// Posts changes, and asks for the write token once the monitor has refused one for the lack of it.
import { el } from "../dom.js";
import { write } from "../live.js";

/** @import { Request } from "../live.js" */

/** Kept while the tab stays open, and stored nowhere. */
let token = "";

/** Mount `field` outside patched content, so that a token being typed stays. */
export function writer() {
  const input = el("input", { type: "password", autocomplete: "off" });
  input.value = token;
  input.addEventListener("input", () => (token = input.value.trim()));
  const field = el("label", { hidden: "" }, "Write token", input);
  return {
    field,
    /** @param {Request} request @param {Blob} [file] */
    async post(request, file) {
      const outcome = await write(request, token, file);
      if (outcome.status === 401 || outcome.status === 403) field.hidden = false;
      return outcome;
    },
  };
}
