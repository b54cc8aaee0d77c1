// Draws a board: days across, people down, totals beside and cover underneath.
//
// The elements are kept, and only the rows that differ are touched, since a large ward has thousands of cells.

import { html, setAttribute } from "./dom.js";
import { marksOf } from "./marks.js";
import { meaning } from "./words.js";

/** More rows of cover than this would hide the roster if they stayed in view. */
const MOST_PINNED = 8;
const SPOKEN = { hard: "breaks a hard rule", soft: "misses a weighted rule" };

/** @typedef {{text: string, classes: (string | false | undefined)[], label?: string, was?: string}} Face */
/** @typedef {import("./marks.js").Marks} Marks */

export class Grid {
  table = html("table", { class: "grid" });
  element = html("div", { class: "scroller board" }, this.table);
  /** @type {WeakMap<Element, string>} */
  #sources = new WeakMap();

  /** @param {string} label */
  constructor(label) {
    this.table.setAttribute("aria-label", label);
  }

  /** @param {Point} point */
  cell({ row, column }) {
    return this.table.tBodies[0]?.rows[row]?.cells[column + 1];
  }

  /**
   * The row is −1 in the heading and the cover, and the column is −1 for a name.
   * @param {EventTarget | null} target
   * @returns {Point | undefined}
   */
  pointAt(target) {
    const cell = target instanceof Element ? target.closest("td, th") : null;
    if (!(cell instanceof HTMLTableCellElement) || !this.table.contains(cell)) return undefined;
    const line = /** @type {HTMLTableRowElement} */ (cell.parentElement);
    const column = cell.classList.contains("total") ? -1 : cell.cellIndex - 1;
    return { row: cell.closest("tbody") ? line.sectionRowIndex : -1, column };
  }

  /** @param {Board} board */
  draw(board) {
    const { days, people, score } = board;
    const shape = [days, board.history, people, board.signs, score?.cover.map((row) => row.label)];
    if (this.#differs(this.table, shape)) this.#build(board);

    const marks = marksOf(board);
    for (const [row, line] of [...this.table.tBodies[0].rows].entries()) {
      const own = [board.cells[row], score?.totals[row], marks.people[row]];
      if (this.#differs(line, own)) paint(line, person(board, row, marks.people[row]));
    }
    for (const [row, line] of [...(this.table.tFoot?.rows ?? [])].entries()) {
      const own = [score?.cover[row], marks.cover[row]];
      if (this.#differs(line, own)) paint(line, cover(board, row, marks.cover[row]));
    }
  }

  /**
   * Whether an element was last drawn from something else. It is taken to be drawn from this now.
   * @param {Element} element
   * @param {unknown} source
   */
  #differs(element, source) {
    const [before, now] = [this.#sources.get(element), JSON.stringify(source)];
    this.#sources.set(element, now);
    return before !== now;
  }

  /** @param {Board} board */
  #build({ days, people, score }) {
    const totals = score?.total_names ?? [];
    const line = (/** @type {string} */ title) =>
      html(
        "tr",
        {},
        html("th", { scope: "row", title }),
        days.map(() => html("td")),
        totals.map(() => html("td", { class: "total" })),
      );
    const covers = (score?.cover ?? []).map((row) => line(row.label));
    const headings = totals.map((name) =>
      html("th", { scope: "col", class: "total" }, name.replace("Weekends", "Week\u00adends")),
    );
    this.table.replaceChildren(
      html("thead", {}, html("tr", {}, html("th", { scope: "col" }, "Name"), days.map(dayHeading), headings)),
      html(
        "tbody",
        {},
        people.map(({ name, about }) => line(about ? `${name}: ${about}` : name)),
      ),
      html("tfoot", { class: covers.length <= MOST_PINNED && "pinned" }, covers),
    );
    const names = [...people.map(({ name }) => name), ...(score?.cover ?? []).map(({ label }) => label)];
    this.element.style.setProperty("--letters", String(Math.max(0, ...names.map((name) => name.length))));
    this.element.style.setProperty("--days", String(days.length));
    this.element.style.setProperty("--totals", String(totals.length));
    this.element.style.setProperty("--pinned", String(covers.length <= MOST_PINNED ? covers.length : 0));
  }
}

/**
 * @param {HTMLTableRowElement} line
 * @param {Face[]} faces
 */
function paint(line, faces) {
  for (const [index, { text, classes, label, was }] of faces.entries()) {
    const cell = line.cells[index];
    cell.className = classes.filter(Boolean).join(" ");
    // The cell may also hold the field in which a code is being typed.
    if (cell.firstChild instanceof Text) cell.firstChild.data = text;
    else cell.prepend(text);
    setAttribute(cell, "aria-label", label);
    setAttribute(cell, "data-was", was);
  }
}

/** @param {Day} day */
function dayHeading({ name, weekday, number, is_weekend, holiday }) {
  const title = holiday ? `${name}, ${holiday}` : name;
  const look = holiday ? "holiday" : is_weekend && "weekend";
  return html("th", { scope: "col", class: look, title, "aria-label": title }, weekday, html("br"), number);
}

/**
 * @param {Board} board
 * @param {number} column
 */
function dayClasses({ days, history }, column) {
  return [
    column < history && "past",
    column > 0 && column === history && "first",
    days[column].is_weekend && "weekend",
  ];
}

/**
 * @param {Board} board
 * @param {number} row
 * @param {Marks} marks
 * @returns {Face[]}
 */
function person(board, row, marks) {
  const cells = board.cells[row].map(({ text, look, is_locked, wish, was }, column) => {
    const mark = marks[column];
    const change = was === undefined ? undefined : was ? "changed" : "filled";
    const spoken = [meaning(board, text, look), was && `was ${meaning(board, was)}`, is_locked && "locked", wish];
    return {
      text,
      was: was || undefined,
      label: [...spoken, mark && SPOKEN[mark]].filter(Boolean).join(", "),
      classes: [look, mark, change, is_locked && "locked", wish && "wish", text.length > 2 && "long"].concat(
        dayClasses(board, column),
      ),
    };
  });
  const totals = (board.score?.total_names ?? []).map((name, index) => ({
    text: String(board.score?.totals[row][index].value),
    classes: ["total", marks[name]],
  }));
  return [{ text: board.people[row].name || "(no name)", classes: [marks.name] }, ...cells, ...totals];
}

/**
 * @param {Board} board
 * @param {number} row
 * @param {Marks} marks
 * @returns {Face[]}
 */
function cover(board, row, marks) {
  const { label, days } = /** @type {Score} */ (board.score).cover[row];
  const cells = board.days.map((_, column) => {
    const [staffed, wanted] = days[column - board.history] ?? [];
    const text = staffed === undefined ? "" : staffed === wanted ? `${staffed}` : `${staffed}/${wanted}`;
    return { text, classes: [marks[column], text.length > 3 && "long", ...dayClasses(board, column)] };
  });
  return [{ text: label, classes: [] }, ...cells];
}
