// The roster's grid with its selected cells: a block from an anchor to the cell that has the focus.

import { ward } from "./api.js";
import { between, points } from "./blocks.js";
import { Grid } from "./grid.js";

export const grid = new Grid("Roster");
grid.table.setAttribute("role", "grid");
grid.table.setAttribute("aria-multiselectable", "true");

/** Sends `move` when the selection changes. */
export const cursor = new EventTarget();

/** @type {Point} */
let anchor = { row: 0, column: 0 };
/** @type {Point} */
export let head = anchor;
/** The period that the cursor was last placed in. */
let period = "";

export function selection() {
  return between(anchor, head);
}

/** @param {Point} point */
export function isOnGrid({ row, column }) {
  return ward().board.cells[row]?.[column] !== undefined;
}

/**
 * @param {Point} point
 * @returns {Cell}
 */
export function cellAt({ row, column }) {
  return { person: row, date: ward().board.days[column].date };
}

/**
 * @param {Cell} cell
 * @returns {Point}
 */
export function pointOf({ person, date }) {
  return { row: person, column: ward().board.days.findIndex((day) => day.date === date) };
}

/** @param {Point} point */
export function shownAt({ row, column }) {
  return ward().board.cells[row][column];
}

export function selectedPoints() {
  return points(selection()).filter(isOnGrid);
}

/** @param {Point} point */
function within({ row, column }) {
  const { people, days } = ward().board;
  const clamp = (/** @type {number} */ value, /** @type {number} */ count) => Math.max(0, Math.min(value, count - 1));
  return { row: clamp(row, people.length), column: clamp(column, days.length) };
}

/**
 * @param {Point} to
 * @param {Point} from
 */
export function select(to, from = to) {
  [head, anchor] = [within(to), within(from)];
  drawCursor();
  focusGrid();
  cursor.dispatchEvent(new Event("move"));
}

/** @param {Point} to */
export function extend(to) {
  select(to, anchor);
}

/** @param {Block} block */
export function selectBlock({ top, left, bottom, right }) {
  select({ row: top, column: left }, { row: bottom, column: right });
}

export function focusGrid() {
  grid.cell(head)?.focus({ preventScroll: true });
  grid.cell(head)?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/**
 * Gives an attribute to these cells alone.
 * @param {string} attribute
 * @param {Point[]} chosen
 */
export function flag(attribute, chosen, value = "true") {
  const cells = new Set(chosen.map((point) => grid.cell(point)));
  for (const cell of grid.table.querySelectorAll(`td[${attribute}]`)) {
    if (!cells.delete(/** @type {HTMLTableCellElement} */ (cell))) cell.removeAttribute(attribute);
  }
  for (const cell of cells) cell?.setAttribute(attribute, value);
}

export function drawCursor() {
  if (period !== ward().period) anchor = head = { row: 0, column: ward().board.history };
  period = ward().period;
  [head, anchor] = [within(head), within(anchor)];
  flag("aria-selected", selectedPoints());
  // The new cell takes the focus first: an element that loses its tabindex drops it.
  const hasFocus = document.activeElement instanceof HTMLTableCellElement;
  grid.cell(head)?.setAttribute("tabindex", "0");
  if (hasFocus) grid.cell(head)?.focus({ preventScroll: true });
  flag("tabindex", [head], "0");
}
