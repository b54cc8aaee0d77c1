// Where on the grid the broken rules are marked.

import { points } from "./blocks.js";

/**
 * The cells of a broken rule, one block a person. A rule of cover concerns everybody on its day.
 * @param {Board} board
 * @param {Fault} fault
 * @returns {Block[]}
 */
export function blocksOf(board, { people, first, last }) {
  const [left, right] = [board.history + first, Math.min(board.history + last, board.days.length - 1)];
  if (people.length === 0) return [{ top: 0, left, bottom: board.people.length - 1, right }];
  return people.map((row) => ({ top: row, left, bottom: row, right }));
}

/**
 * @param {Board} board
 * @param {Fault} fault
 */
function placesOf(board, fault) {
  const cover = fault.cover === null ? [] : [`cover ${fault.cover} ${board.history + fault.first}`];
  if (fault.people.length === 0) return cover;
  if (fault.is_total) return fault.people.flatMap((row) => [`name ${row}`, `total ${row} ${fault.rule}`]);
  const cells = blocksOf(board, fault).flatMap(points);
  return [...cover, ...cells.map(({ row, column }) => `cell ${row} ${column}`)];
}

/**
 * By a place such as `cell 3 12`, the worst that is broken there.
 * @param {Board} board
 */
export function marksOf(board) {
  /** @type {Map<string, "hard" | "soft">} */
  const marks = new Map();
  for (const fault of board.score?.faults ?? []) {
    for (const place of placesOf(board, fault)) {
      if (marks.get(place) !== "hard") marks.set(place, fault.is_hard ? "hard" : "soft");
    }
  }
  return marks;
}
