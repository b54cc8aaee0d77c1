// The grid by mouse and by touch. A finger scrolls, so it swaps with the Swap button instead of dragging.

import { isBusy, ward } from "./api.js";
import { holds, moved, points } from "./blocks.js";
import { extend, flag, grid, isOnGrid, select, selectBlock, selection, shownAt } from "./cursor.js";
import { finishSwap, held, swap } from "./editing.js";
import { startTyping } from "./typing.js";

/**
 * A name selects its row, and a date its column.
 * @param {Point} point
 * @param {boolean} isAdded
 */
function selectLine({ row, column }, isAdded) {
  const { history, days, people } = ward().board;
  const { top, left, bottom, right } = isAdded ? selection() : { top: row, left: column, bottom: row, right: column };
  const rows = { top: Math.min(top, row), bottom: Math.max(bottom, row) };
  const columns = { left: Math.min(left, column), right: Math.max(right, column) };
  selectBlock({
    ...(row < 0 ? { top: 0, bottom: people.length - 1 } : rows),
    ...(column < 0 ? { left: history, right: days.length - 1 } : columns),
  });
}

/**
 * Follows the mouse over the grid's cells until its button is let go.
 * @param {(point: Point) => void} over
 * @param {(point: Point | undefined) => void} drop
 */
function follow(over, drop = () => {}) {
  const gesture = new AbortController();
  const cellUnder = (/** @type {MouseEvent} */ event) => {
    const point = grid.pointAt(event.target);
    return point && isOnGrid(point) ? point : undefined;
  };
  const move = (/** @type {MouseEvent} */ event) => {
    const point = cellUnder(event);
    if (point) over(point);
  };
  const end = (/** @type {MouseEvent} */ event) => {
    gesture.abort();
    drop(cellUnder(event));
  };
  document.addEventListener("mouseover", move, { signal: gesture.signal });
  document.addEventListener("mouseup", end, { signal: gesture.signal });
}

/**
 * Drags the selection, if the point lies in it, or else the point's own cell.
 * @param {Point} from
 */
function dragToSwap(from) {
  if (!holds(selection(), from)) select(from);
  const block = selection();
  follow(
    (to) => flag("data-held", points(moved(block, from, to)).filter(isOnGrid)),
    (to) => {
      flag("data-held", []);
      if (to?.row === from.row && to.column === from.column) select(from);
      else if (to) swap(block, moved(block, from, to));
    },
  );
}

/** @param {MouseEvent} event */
function press(event) {
  const point = grid.pointAt(event.target);
  if (!point || event.button !== 0 || event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  // A code that is being typed belongs to the cells that are selected now.
  grid.table.querySelector("input")?.blur();
  if (!isOnGrid(point)) {
    selectLine(point, event.shiftKey);
  } else if (held) {
    select(point);
    finishSwap();
  } else if (event.shiftKey) {
    extend(point);
    follow(extend);
  } else if (isBusy() || !shownAt(point).text) {
    select(point);
    follow(extend);
  } else {
    dragToSwap(point);
  }
}

export function listenToMouse() {
  grid.table.addEventListener("mousedown", press);
  grid.table.addEventListener("dblclick", (event) => {
    const point = grid.pointAt(event.target);
    if (point && isOnGrid(point) && !grid.table.querySelector("input")) startTyping("");
  });
}
