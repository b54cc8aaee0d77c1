// The part of the panel that tells of the cell under the cursor, and asks why it has not another shift.

import { ask, isBusy, ward } from "./api.js";
import { holds } from "./blocks.js";
import { cellAt, cursor, head, isOnGrid, shownAt } from "./cursor.js";
import { warn } from "./dialogs.js";
import { button, html, redraw } from "./dom.js";
import { blocksOf } from "./marks.js";
import { shownTable } from "./views.js";
import { meaning, sentence } from "./words.js";

export const inspector = html("section", { class: "inspector", "aria-label": "This cell" });

export function drawInspector() {
  const { board } = ward();
  inspector.hidden = Boolean(shownTable()) || !isOnGrid(head) || !board.score;
  if (!board.score || inspector.hidden) return;
  const { text, look, wish, was } = shownAt(head);
  const { total_names, totals, faults } = board.score;
  const own = faults.filter((fault) => fault.people.length && blocksOf(board, fault).some((it) => holds(it, head)));
  const load = total_names.map((name, index) => `${name} ${totals[head.row][index].text}`.replaceAll(" ", "\u00a0"));
  redraw(
    inspector,
    html("h2", {}, `${board.people[head.row].name}, ${board.days[head.column].name}: ${meaning(board, text, look)}`),
    html("p", { class: "aside" }, [board.people[head.row].about, ...load].join(" · ")),
    was && html("p", {}, `It was ${meaning(board, was)}.`),
    wish && html("p", {}, `${wish}.`),
    own.map(({ is_hard, what }) => html("p", {}, is_hard ? html("b", {}, "! ") : "* ", sentence(what))),
    board.blanks === 0 && head.column >= board.history && !isBusy() && whyNot(board, text),
  );
}

/**
 * @param {Board} board
 * @param {string} current
 */
function whyNot(board, current) {
  const others = (board.signs ?? []).filter(({ code, is_duty }) => is_duty && code !== current);
  const question = (/** @type {Sign} */ { code }) =>
    button(`${meaning(board, code)}?`, () => ask({ ask: "why_not", cell: cellAt(head), code }));
  return html("div", { class: "buttons", role: "group", "aria-label": "Why not" }, "Why not", others.map(question));
}

export function focusWhyNot() {
  const first = inspector.querySelector("button");
  if (first) first.focus();
  else warn("This can be asked of a whole roster, while no proposal waits.");
}

cursor.addEventListener("move", drawInspector);
