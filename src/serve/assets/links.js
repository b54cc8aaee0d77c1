// Ways from the panel to the cells and rows that it speaks of.

import { ward } from "./api.js";
import { pointOf, select, selectBlock } from "./cursor.js";
import { button, html } from "./dom.js";
import { blocksOf } from "./marks.js";
import { pointTo } from "./tables.js";
import { ROSTER, showSheet } from "./views.js";
import { dayName, sentence, whoAndWhen } from "./words.js";

const MOST_LINKS = 6;

/**
 * @param {Cell} cell
 * @param {string} [label]
 */
export function toCell(cell, label) {
  const { board } = ward();
  const go = () => {
    showSheet(ROSTER);
    select(pointOf(cell));
  };
  return button(label ?? `${board.people[cell.person].name}, ${dayName(board, cell.date)}`, go, { class: "link" });
}

/**
 * @param {Link} link
 * @param {string} [label]
 */
export function toPlace(link, label) {
  if (link.cell) return toCell(link.cell);
  const table = ward().tables.find(({ sheet }) => sheet === link.sheet);
  if (!table) return false;
  const heading = table.fields.find(({ field }) => field === link.field)?.heading;
  const part = table.is_list ? link.row < table.rows.length && `row ${link.row + 1}` : heading;
  const go = () => {
    showSheet(link.sheet);
    pointTo(link);
  };
  return button(label ?? (part ? `${table.title}, ${part}` : table.title), go, { class: "link" });
}

/** @param {Link[]} links */
export function toPlaces(links) {
  const shown = links.slice(0, MOST_LINKS).map((link) => toPlace(link));
  const more = links.length > MOST_LINKS && `and ${links.length - MOST_LINKS} more`;
  return html("span", { class: "places" }, shown, more);
}

/**
 * A broken rule, which leads to its cells and to the rows that state it.
 * @param {Fault} fault
 */
export function faultItem(fault) {
  const { board } = ward();
  const go = () => {
    showSheet(ROSTER);
    selectBlock(blocksOf(board, fault)[0]);
  };
  const weight = fault.links?.find((link) => link.sheet === "rules");
  const rows = (fault.links ?? []).filter((link) => !link.cell && link !== weight);
  return html(
    "li",
    { class: fault.is_hard ? "fault is-hard" : "fault" },
    html("b", { class: "cost" }, fault.is_hard ? "Hard" : fault.cost),
    button(whoAndWhen(board, fault) || fault.rule, go, { class: "link" }),
    html("p", {}, sentence(fault.what)),
    html("p", { class: "aside" }, weight ? toPlace(weight, fault.rule) : !rows.length && fault.rule, toPlaces(rows)),
  );
}
