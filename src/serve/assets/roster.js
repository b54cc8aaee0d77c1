// The Roster sheet: what to ask of the solver, the codes, the grid and its legend.

import { ask, isBusy, ward } from "./api.js";
import { cursor, drawCursor, focusGrid, grid } from "./cursor.js";
import { choose } from "./dialogs.js";
import { button, html, redraw } from "./dom.js";
import { listenToMouse } from "./dragging.js";
import { beginSwap, cancelSwap, held, isLocked, planSelection, toggleLock, type } from "./editing.js";
import { takeSickCall } from "./sickness.js";
import { KEYS, listenToKeys } from "./typing.js";

const LEGEND = [
  ["off", "day off", "-"],
  ["hard", "breaks a hard rule"],
  ["soft", "misses a weighted rule"],
  ["locked", "locked"],
  ["wish", "has a request"],
];

const tools = html("div", { class: "tools" });
const legend = html(
  "p",
  { class: "legend" },
  LEGEND.map(([look, words, text]) => html("span", {}, html("span", { class: `key ${look}` }, text), words)),
  html("span", {}, "Cover 2/3: two on duty, three wanted"),
  button("Keys", showKeys, { class: "link" }),
);

export const rosterView = html("div", { class: "sheet" }, tools, grid.element, legend);

export function drawRoster() {
  const hadFocus = grid.table.contains(document.activeElement);
  grid.draw(ward().board);
  grid.element.classList.toggle("proposal", ward().is_proposal);
  drawCursor();
  if (hadFocus && !grid.table.contains(document.activeElement)) focusGrid();
  drawTools();
}

function drawTools() {
  const { blanks, signs = [] } = ward().board;
  const cannotAsk = isBusy() || blanks === undefined;
  redraw(
    tools,
    html(
      "div",
      { class: "buttons", role: "group", "aria-label": "Ask the solver" },
      button("Plan the blanks", () => ask({ ask: "plan" }), { disabled: cannotAsk || !blanks, class: "primary" }),
      button("Plan the selection", planSelection, { disabled: cannotAsk }),
      button("Sick call", takeSickCall, { disabled: cannotAsk || blanks > 0 }),
    ),
    html("div", { class: "buttons codes", role: "group", "aria-label": "Put in the selected cells" }, signs.map(code)),
    html(
      "div",
      { class: "buttons", role: "group", "aria-label": "Change the selected cells" },
      tool("Clear", () => type(""), { title: "Delete" }),
      tool(isLocked() ? "Unlock" : "Lock", toggleLock, { title: "Space" }),
      held ? tool("Choose the other cell, or cancel", cancelSwap) : tool("Swap", beginSwap, { title: "=" }),
    ),
  );
}

/**
 * A button that hands the focus back to the cells that it works on.
 * @param {string} label
 * @param {() => unknown} use
 * @param {import("./dom.js").Attributes} attributes
 */
function tool(label, use, attributes = {}) {
  const press = () => {
    focusGrid();
    use();
  };
  return button(label, press, { disabled: isBusy(), ...attributes });
}

/** @param {Sign} sign */
function code({ code, name, look, times }) {
  const title = times ? `${name}, ${times}` : name;
  return tool(code, () => type(code), { class: look, title, "aria-label": `${code}: ${title}` });
}

function showKeys() {
  const entries = KEYS.flatMap(([keys, use]) => [html("dt", {}, keys), html("dd", {}, use)]);
  choose("Keys in the roster", html("dl", { class: "pairs" }, entries), {});
}

cursor.addEventListener("move", drawTools);
listenToKeys();
listenToMouse();
