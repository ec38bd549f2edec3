// Building and updating elements. A string is always text, never markup.

/** @typedef {Node | string | null | undefined | false} Child */

/** @param {Child[]} children */
const present = (children) => children.flatMap((child) => (child ? [child] : []));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | undefined>} attributes
 * @param {Child[]} children
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

/** Parts one under another. @param {Child[]} parts */
export const stack = (...parts) => el("div", { class: "stack" }, ...parts);

/** @param {string} label @param {() => void} action */
export function button(label, action) {
  const element = el("button", { type: "button" }, label);
  element.addEventListener("click", () => element.getAttribute("aria-disabled") === "true" || action());
  return element;
}

/** Disables a button without taking the focus from it, as `disabled` would. @param {HTMLElement} control @param {boolean} enabled */
export function enable(control, enabled) {
  control.setAttribute("aria-disabled", String(!enabled));
}

/**
 * Makes the content of parent equal to children by changing only what differs, so that focus, scroll, selected text
 * and open details survive a live update. Elements are matched by `data-key`, or else by position. A matched element
 * keeps its old listeners, so controls whose action changes belong outside patched content.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function patch(parent, ...children) {
  const focused = document.activeElement;
  reconcile(parent, present(children).map((child) => (typeof child === "string" ? new Text(child) : child)));
  if (focused instanceof HTMLElement && focused.isConnected && focused !== document.activeElement) {
    focused.focus({ preventScroll: true }); // Moving a row drops its focus.
  }
}

/** @param {Node} node @param {number} position */
function identity(node, position) {
  const key = node instanceof HTMLElement ? node.dataset.key : undefined;
  return key === undefined ? `${node.nodeName}@${position}` : `${node.nodeName}#${key}`;
}

/** @param {Element} parent @param {Node[]} wanted */
function reconcile(parent, wanted) {
  const old = new Map([...parent.childNodes].map((node, position) => [identity(node, position), node]));
  const nodes = wanted.map((fresh, position) => {
    const key = identity(fresh, position);
    const kept = old.get(key);
    old.delete(key);
    if (kept && !kept.isEqualNode(fresh)) update(kept, fresh);
    return kept ?? fresh;
  });
  const staying = new Set(nodes);
  for (const node of [...parent.childNodes]) if (!staying.has(node)) node.remove();
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/** @param {Node} kept @param {Node} fresh */
function update(kept, fresh) {
  if (!(kept instanceof Element && fresh instanceof Element)) {
    kept.nodeValue = fresh.nodeValue;
    return;
  }
  for (const name of kept.getAttributeNames()) {
    if (name !== "open" && !fresh.hasAttribute(name)) kept.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (kept.getAttribute(name) !== value) kept.setAttribute(name, value);
  }
  reconcile(kept, [...fresh.childNodes]);
}
