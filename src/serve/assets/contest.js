// An INRC-II instance: the static roster and its bound, beside a weekly method whose weeks are fixed one by one.

import { act, state } from "./api.js";
import { button, html, redraw } from "./dom.js";
import { Grid } from "./grid.js";
import { drawProgress, progressPart } from "./progress.js";
import { counted } from "./words.js";

/** A run's roster under its heading. */
class Pane {
  heading = html("h2");

  /** @param {string} label */
  constructor(label) {
    this.grid = new Grid(label);
    this.grid.element.tabIndex = 0;
    this.label = label;
    this.element = html("section", { class: "sheet", "aria-label": label }, this.heading, this.grid.element);
  }

  /**
   * @param {Run} run
   * @param {Contest} contest
   */
  draw(run, contest) {
    this.heading.textContent = `${this.label}: ${run.method}, ${standing(run, contest)}`;
    this.grid.element.hidden = !run.board;
    if (run.board) this.grid.draw(run.board);
  }
}

const header = html("header");
const whole = new Pane("All weeks known");
const weekly = new Pane("Week by week");
const results = html("section", { "aria-label": "Results" });
const panel = html("aside", { class: "panel", "aria-label": "Comparison", tabindex: 0 }, results);

export const contestPage = html(
  "div",
  { class: "ward contest" },
  header,
  html("main", {}, whole.element, weekly.element),
  panel,
);

/** The weekly method that was picked. Otherwise the latest one is shown. */
let picked = "";

/** @param {Contest} contest */
export function drawContest(contest) {
  const { title, nurses, weeks, runs, bound, table, failure } = contest;
  const [first, ...others] = runs;
  const shown = others.find((run) => run.method === picked) ?? others.findLast((run) => run.board) ?? others[0];
  document.title = title;
  redraw(
    header,
    html(
      "div",
      { class: "heading" },
      html("h1", {}, title),
      html("p", {}, `${nurses} nurses, ${counted(weeks, "week")}`),
    ),
    button("Run the comparison", run, { class: "primary", disabled: state.progress !== null }),
  );
  whole.draw(first, contest);
  weekly.draw(shown, contest);
  if (!panel.contains(progressPart)) panel.prepend(progressPart);
  drawProgress();
  const pick = (/** @type {Run} */ { method }) => {
    picked = method;
    drawContest(contest);
  };
  const item = (/** @type {Run} */ it) =>
    html(
      "li",
      {},
      button(it.method, () => pick(it), { "aria-pressed": String(it === shown) }),
      ` ${standing(it, contest)}`,
    );
  redraw(
    results,
    failure && html("p", { class: "verdict bad" }, failure),
    html("h2", {}, bound === null ? "No bound yet" : `No roster costs less than ${bound}`),
    html("p", {}, "The static method knows all weeks. The others fix each week before they see the next one's demand."),
    html("ul", { class: "findings" }, others.map(item)),
    table && resultTable(table),
  );
}

function run() {
  picked = "";
  act("compare");
}

/**
 * @param {Run} run
 * @param {Contest} contest
 */
function standing({ board, weeks }, contest) {
  if (!board?.score) return "not run yet";
  if (board.score.faults.some((fault) => fault.is_hard)) return `no roster for week ${weeks}`;
  const penalty = `penalty ${board.score.total}`;
  return weeks < contest.weeks ? `${weeks} of ${contest.weeks} weeks fixed, ${penalty} so far` : penalty;
}

/** @param {{methods: string[], rows: string[][]}} table */
function resultTable({ methods, rows }) {
  const headings = methods.map((method) => html("th", { scope: "col" }, method));
  const line = (/** @type {string[]} */ [label, ...cells]) => {
    const figures = cells.map((cell) => html("td", {}, cell));
    return html("tr", { class: label === "Total" && "sum" }, html("th", { scope: "row" }, label), figures);
  };
  return html(
    "table",
    { class: "results", "aria-label": "Penalty by rule and method" },
    html("thead", {}, html("tr", {}, html("td"), headings)),
    html("tbody", {}, rows.map(line)),
  );
}
