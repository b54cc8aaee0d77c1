// What can be done to the selected cells. The server says whether it is allowed, and what it breaks.

import { act, ask } from "./api.js";
import { holds, moved, points } from "./blocks.js";
import { cellAt, cursor, flag, head, isOnGrid, selectBlock, selectedPoints, selection, shownAt } from "./cursor.js";
import { announce, warn } from "./dialogs.js";

/**
 * The first half of a swap that is made without dragging.
 * @type {{block: Block, from: Point} | undefined}
 */
export let held;

/** @param {{point: Point, text: string}[]} entries */
function enter(entries) {
  return act("edit", { do: "type", entries: entries.map(({ point, text }) => ({ cell: cellAt(point), text })) });
}

/**
 * Locked cells among others are passed over.
 * @param {string} text Empty to clear the cells.
 */
export function type(text) {
  const free = selectedPoints().filter((point) => !shownAt(point).is_locked);
  return enter((free.length ? free : selectedPoints()).map((point) => ({ point, text })));
}

export function isLocked() {
  const filled = selectedPoints()
    .map(shownAt)
    .filter((shown) => shown.text && !shown.is_implied);
  return filled.length > 0 && filled.every((shown) => shown.is_locked);
}

export function toggleLock() {
  return act("edit", { do: "lock", cells: selectedPoints().map(cellAt), is_locked: !isLocked() });
}

export function planSelection() {
  return ask({ ask: "plan", cells: selectedPoints().map(cellAt) });
}

/**
 * Leave that comes from a request stays with its person, so it moves as a day off.
 * @param {Point} point
 */
function movable(point) {
  return shownAt(point).is_implied ? "-" : shownAt(point).text;
}

/**
 * @param {Block} one
 * @param {Block} other Of the same size.
 */
export function swap(one, other) {
  const [these, those] = [points(one), points(other)];
  if (!those.every(isOnGrid)) return warn("These cells do not fit there.");
  if (those.some((point) => holds(one, point))) return warn("Cells cannot be swapped with themselves.");
  selectBlock(other);
  const entries = [
    ...these.map((point, index) => ({ point, text: movable(those[index]) })),
    ...those.map((point, index) => ({ point, text: movable(these[index]) })),
  ];
  return enter(entries);
}

export function beginSwap() {
  const block = selection();
  held = { block, from: { row: block.top, column: block.left } };
  flag("data-held", points(block));
  announce("Go to the other cell and press Enter.");
  cursor.dispatchEvent(new Event("move"));
}

export function cancelSwap() {
  held = undefined;
  flag("data-held", []);
  cursor.dispatchEvent(new Event("move"));
}

export function finishSwap() {
  const first = held;
  cancelSwap();
  if (first) swap(first.block, moved(first.block, first.from, head));
}

/** As a spreadsheet copies cells. */
export function copied() {
  const block = selection();
  const lines = points({ ...block, right: block.left }).map(({ row }) => points({ ...block, top: row, bottom: row }));
  return lines.map((line) => line.map(movable).join("\t")).join("\n");
}

/** @param {string} text One cell fills the selection; more start at its corner. */
export function paste(text) {
  const lines = text.replace(/\r?\n$/, "").split(/\r?\n/);
  const { top, left } = selection();
  const entries = lines.flatMap((line, down) =>
    line.split("\t").map((code, across) => ({ point: { row: top + down, column: left + across }, text: code })),
  );
  if (!entries.every(({ point }) => isOnGrid(point))) return warn("These cells do not fit there.");
  return entries.length === 1 ? type(entries[0].text) : enter(entries);
}
