// The panel beside the sheets: the solver's work, how the roster stands, and what it breaks.

import { answerPart, drawAnswer } from "./answer.js";
import { act, ask, isBusy, state, ward } from "./api.js";
import { focusGrid } from "./cursor.js";
import { announce } from "./dialogs.js";
import { button, fold, html, redraw } from "./dom.js";
import { drawInspector, inspector } from "./inspector.js";
import { faultItem, toPlace } from "./links.js";
import { drawProgress, progressPart } from "./progress.js";
import { counted, sentence } from "./words.js";

/** The list is drawn after every edit, so it is short until more is asked for. */
const PAGE = 20;
let listed = PAGE;
/** Whose turn it was at the last drawing: `search`, `answer` or nobody's. */
let turn = "";

const standing = html("section", { class: "standing", "aria-label": "How the roster stands" });
const details = html("section", { "aria-label": "Details" });

export const panel = html(
  "aside",
  { class: "panel", "aria-label": "Score and answers", tabindex: 0 },
  progressPart,
  answerPart,
  standing,
  inspector,
  details,
);

export function drawPanel() {
  const { slips, board } = ward();
  drawProgress();
  drawAnswer();
  drawInspector();
  if (board.score) drawScore(board.score, board.blanks ?? 0);
  else drawSlips(slips);
  announce([...standing.querySelectorAll("h2, .verdict")].map((line) => line.textContent).join(". "));
  passFocus();
}

/** The focus follows a question to its search and its answer, and then goes back to the grid. */
function passFocus() {
  const before = turn;
  turn = state.progress ? "search" : ward().answer ? "answer" : "";
  const isLost = document.activeElement === document.body || document.activeElement?.closest("[hidden], :disabled");
  if (turn !== before && turn) panel.scrollTop = 0;
  if (!isLost || (turn === before && !turn)) return;
  if (turn) (turn === "search" ? progressPart.querySelector("button") : answerPart)?.focus();
  else focusGrid();
}

/**
 * @param {Score} score
 * @param {number} blanks
 */
function drawScore({ total, costs, faults }, blanks) {
  const hard = faults.filter((fault) => fault.is_hard).length;
  // The search tells its costs as it goes, but only some of its rosters.
  const isEarly = state.progress && ward().is_proposal;
  const verdict = hard ? `! ${counted(hard, "hard rule is", "hard rules are")} broken` : "✓ Every hard rule is kept";
  redraw(
    standing,
    html("h2", {}, blanks ? `${counted(blanks, "cell is", "cells are")} blank` : `Penalty ${total}`),
    isEarly && html("p", { class: "aside" }, "This is an early roster. The best one follows when the search ends."),
    hard || !blanks
      ? html("p", { class: hard ? "verdict bad" : "verdict good" }, verdict)
      : html("p", {}, "Type what must stay, then plan the blanks."),
    hard > 0 && !blanks && !isBusy() && button("Mend with the fewest changes", () => ask({ ask: "mend" })),
  );
  const more = () => {
    listed += 5 * PAGE;
    drawPanel();
  };
  const { notes } = ward();
  redraw(
    details,
    faults.length > 0 && html("h2", {}, `Rules missed: ${faults.length}`),
    faults.length > 0 && html("ul", { class: "findings" }, faults.slice(0, listed).map(faultItem)),
    faults.length > listed && button("Show more", more),
    !blanks && costs.length > 0 && fold("costs", "Penalty by rule", costList(costs)),
    notes.length > 0 && fold("notes", `${counted(notes.length, "note")} on the ward`, noteList(notes)),
  );
}

/** @param {Score["costs"]} costs */
function costList(costs) {
  const entries = costs.flatMap(([rule, cost]) => [html("dt", {}, rule), html("dd", {}, cost)]);
  return html("dl", { class: "pairs figures" }, entries);
}

/** @param {string[]} notes */
function noteList(notes) {
  const items = notes.map((note) => html("li", {}, note));
  return html("ul", { class: "findings" }, items);
}

/** @param {Slip[]} slips */
function drawSlips(slips) {
  redraw(
    standing,
    html("h2", {}, `${counted(slips.length, "mistake")} to mend`),
    html("p", {}, "The roster can be scored, planned and saved again once they are mended."),
  );
  redraw(details, html("ul", { class: "findings" }, slips.slice(0, 5 * PAGE).map(slipItem)));
}

/** @param {Slip} slip */
function slipItem({ link, message }) {
  // A row of the roster that belongs to nobody has no cell on the grid.
  const remove = () => act("edit", { do: "remove_row", sheet: link.sheet, row: link.row });
  return html("li", {}, html("p", {}, sentence(message)), toPlace(link) || button("Remove that row", remove));
}
