// The grid by keyboard, as in a spreadsheet.

import { ward } from "./api.js";
import { extend, focusGrid, grid, head, select, selectBlock } from "./cursor.js";
import { html } from "./dom.js";
import { beginSwap, cancelSwap, copied, finishSwap, held, paste, toggleLock, type } from "./editing.js";
import { focusWhyNot } from "./inspector.js";

const FAR = 1e6;
/** @type {Record<string, [down: number, across: number] | undefined>} */
const STEPS = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-10, 0],
  PageDown: [10, 0],
  Home: [0, -FAR],
  End: [0, FAR],
};

/** @type {Record<string, (() => unknown) | undefined>} */
const COMMANDS = {
  Delete: () => type(""),
  Backspace: () => type(""),
  " ": toggleLock,
  "=": beginSwap,
  "?": focusWhyNot,
  Enter: () => (held ? finishSwap() : startTyping("")),
  Escape: () => (held ? cancelSwap() : select(head)),
};

export const KEYS = [
  ["Arrows, Home, End", "Move. With Shift, select."],
  ["A code, then Enter", "Put it in the selected cells. An arrow or Tab also moves on."],
  ["Delete", "Clear the cells, so that they can be planned."],
  ["Space", "Lock or unlock them."],
  ["=", "Swap them: go to the other cell and press Enter. With a mouse, drag them there."],
  ["?", "Ask why the cell has not another shift."],
  ["Ctrl+A, Ctrl+C, Ctrl+V", "Select all, copy, paste."],
  ["Ctrl+Z, Ctrl+Y, Ctrl+S", "Undo, redo, save."],
];

/** @param {[down: number, across: number]} step */
function after([down, across]) {
  return { row: head.row + down, column: head.column + across };
}

/** @param {KeyboardEvent} event */
function commandOf({ key, shiftKey, ctrlKey, metaKey, altKey }) {
  const step = STEPS[key];
  // AltGr, which types a character, arrives as Ctrl and Alt.
  if (metaKey || ctrlKey !== altKey) return key === "a" && !altKey ? selectAll : undefined;
  if (step) return () => (shiftKey ? extend(after(step)) : select(after(step)));
  return COMMANDS[key] ?? (key.length === 1 ? () => startTyping(key) : undefined);
}

function selectAll() {
  selectBlock({ top: 0, left: ward().board.history, bottom: FAR, right: FAR });
}

/** @param {string} first */
export function startTyping(first) {
  const field = html("input", { "aria-label": "Code", autocomplete: "off", spellcheck: "false" });
  let isOpen = true;
  const finish = (/** @type {string} */ text) => {
    if (!isOpen) return;
    isOpen = false;
    if (text.trim()) type(text);
    if (document.activeElement === field) focusGrid();
    field.remove();
  };
  field.addEventListener("blur", () => finish(field.value));
  field.addEventListener("keydown", (event) => {
    const step = event.key === "Tab" ? STEPS[event.shiftKey ? "ArrowLeft" : "ArrowRight"] : STEPS[event.key];
    if (event.isComposing || !(step || event.key === "Enter" || event.key === "Escape")) return;
    event.preventDefault();
    finish(event.key === "Escape" ? "" : field.value);
    if (step) select(after(step));
  });
  grid.cell(head)?.append(field);
  field.focus();
  field.value = first;
}

function hasFocus() {
  return document.activeElement === grid.cell(head);
}

export function listenToKeys() {
  grid.table.addEventListener("keydown", (event) => {
    const command = event.target instanceof HTMLTableCellElement && commandOf(event);
    if (!command) return;
    event.preventDefault();
    command();
  });
  document.addEventListener("copy", (event) => {
    if (!hasFocus()) return;
    event.preventDefault();
    event.clipboardData?.setData("text/plain", copied());
  });
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain");
    if (hasFocus() && text) paste(text);
  });
}
