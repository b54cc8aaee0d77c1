// Speaking to the manager: a passing message, or a question that waits for her answer.

import { button, byId, html, redraw } from "./dom.js";
import { quoted } from "./words.js";

/**
 * It stays until she does the next thing.
 * @param {string} message
 */
export function warn(message) {
  redraw(byId("alert"), html("p", {}, quoted(message)), button("Dismiss", dismiss));
}

export function dismiss() {
  byId("alert").replaceChildren();
}

/**
 * For screen readers, which do not see the page change.
 * @param {string} message
 */
export function announce(message) {
  if (byId("status").textContent !== message) byId("status").textContent = message;
}

/**
 * @template {string} Choice
 * @param {string} title
 * @param {string | HTMLElement} body
 * @param {Record<Choice, string>} choices The buttons' labels. The first is the usual one, and must lose nothing.
 * @returns {Promise<Choice | undefined>} Nothing if she cancels.
 */
export function choose(title, body, choices) {
  const dialog = html("dialog", { "aria-label": title });
  const buttons = Object.entries(choices).map(([value, label], index) =>
    html("button", { value, class: index === 0 && "primary" }, String(label)),
  );
  const form = html(
    "form",
    { method: "dialog" },
    html("h2", {}, title),
    typeof body === "string" ? html("p", {}, body) : body,
    html(
      "div",
      { class: "buttons" },
      buttons,
      button(buttons.length ? "Cancel" : "Close", () => dialog.close()),
    ),
  );
  dialog.append(form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(/** @type {Choice} */ (dialog.returnValue) || undefined);
    });
  });
}
