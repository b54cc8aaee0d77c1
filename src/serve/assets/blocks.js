// Rectangles of cells.

/**
 * @param {Point} a
 * @param {Point} b
 * @returns {Block}
 */
export function between(a, b) {
  return {
    top: Math.min(a.row, b.row),
    left: Math.min(a.column, b.column),
    bottom: Math.max(a.row, b.row),
    right: Math.max(a.column, b.column),
  };
}

/**
 * Row by row.
 * @param {Block} block
 */
export function points({ top, left, bottom, right }) {
  /** @type {Point[]} */
  const all = [];
  for (let row = top; row <= bottom; row++) {
    for (let column = left; column <= right; column++) all.push({ row, column });
  }
  return all;
}

/**
 * @param {Block} block
 * @param {Point} point
 */
export function holds({ top, left, bottom, right }, { row, column }) {
  return top <= row && row <= bottom && left <= column && column <= right;
}

/**
 * The block after a move that takes one point to another.
 * @param {Block} block
 * @param {Point} from
 * @param {Point} to
 * @returns {Block}
 */
export function moved({ top, left, bottom, right }, from, to) {
  const [down, across] = [to.row - from.row, to.column - from.column];
  return { top: top + down, left: left + across, bottom: bottom + down, right: right + across };
}
