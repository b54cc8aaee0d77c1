// Where on the grid the broken rules are marked.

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
 * The worst that is broken in a row: by column, by the name of a total, and for the whole row as `name`.
 * @typedef {Record<number | string, "hard" | "soft" | undefined>} Marks
 */

/**
 * @param {Board} board
 * @returns {{people: Marks[], cover: Marks[]}}
 */
export function marksOf(board) {
  const marks = { people: board.people.map(() => ({})), cover: (board.score?.cover ?? []).map(() => ({})) };
  for (const fault of board.score?.faults ?? []) {
    const mark = (/** @type {Marks} */ row, /** @type {number | string} */ place) => {
      if (row[place] !== "hard") row[place] = fault.is_hard ? "hard" : "soft";
    };
    if (fault.cover !== null) mark(marks.cover[fault.cover], board.history + fault.first);
    for (const row of fault.people.map((person) => marks.people[person])) {
      if (fault.is_total) for (const place of ["name", fault.rule]) mark(row, place);
      else for (let day = fault.first; day <= fault.last; day++) mark(row, board.history + day);
    }
  }
  return marks;
}
