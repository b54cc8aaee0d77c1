// Building elements. A string only ever becomes text, never markup.

/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: never) => unknown)>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes A function listens to the event of its name.
 * @param {(Child | Child[])[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, /** @type {EventListener} */ (value));
    else setAttribute(element, name, value);
  }
  element.append(...nodes(children));
  return element;
}

/** @param {(Child | Child[])[]} children */
function nodes(children) {
  return children.flat().flatMap((child) => (typeof child === "number" ? String(child) : child || []));
}

/**
 * @param {Element} element
 * @param {string} name
 * @param {string | number | boolean | null | undefined} value
 */
export function setAttribute(element, name, value) {
  if (value === false || value == null) element.removeAttribute(name);
  else element.setAttribute(name, value === true && !name.startsWith("aria-") ? "" : String(value));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {Child | Child[]} label
 * @param {() => unknown} press
 * @param {Attributes} attributes
 */
export function button(label, press, attributes = {}) {
  return html("button", { type: "button", click: () => press(), ...attributes }, label);
}

/**
 * Replaces an element's children. The focus goes to the control that reads as the focused one did, and folded parts
 * stay as they were.
 * @param {Element} parent
 * @param {(Child | Child[])[]} children
 */
export function redraw(parent, ...children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  const folds = new Map([...parent.querySelectorAll("details")].map((fold) => [fold.dataset.key, fold.open]));
  parent.replaceChildren(...nodes(children));
  for (const fold of parent.querySelectorAll("details")) fold.open = folds.get(fold.dataset.key) ?? fold.open;
  if (!focused) return;
  const twin = [...parent.querySelectorAll(focused.tagName)].find((it) => keyOf(it) === keyOf(focused));
  if (twin instanceof HTMLElement) twin.focus({ preventScroll: true });
}

/** @param {Element} control */
function keyOf(control) {
  return control.getAttribute("data-key") ?? control.getAttribute("aria-label") ?? control.textContent;
}

/**
 * A part that opens when its title is pressed.
 * @param {string} key Tells it from its neighbours when they are drawn again.
 * @param {string} title
 * @param {(Child | Child[])[]} children
 */
export function fold(key, title, ...children) {
  return html("details", { "data-key": key }, html("summary", {}, title), ...children);
}

/** @param {string} id An element of index.html. */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}
