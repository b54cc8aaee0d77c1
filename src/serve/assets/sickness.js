// A sick call: who is away and when, and then who could step in.

import { ask, ward } from "./api.js";
import { selection } from "./cursor.js";
import { choose } from "./dialogs.js";
import { button, fold, html } from "./dom.js";
import { counted, dayName, signed } from "./words.js";

const FIRST_CANDIDATES = 3;

/** The selected cells suggest the person and the days. */
export async function takeSickCall() {
  const { people, days, history } = ward().board;
  const { top, left, right } = selection();
  const date = (/** @type {number} */ column) => days[Math.max(column, history)].date;
  const person = html(
    "select",
    {},
    people.map(({ name }, index) => html("option", { selected: index === top }, name)),
  );
  const limits = { type: "date", required: true, min: date(0) };
  const from = html("input", { ...limits, value: date(left), max: date(days.length - 1) });
  const to = html("input", { ...limits, value: date(right) });
  from.addEventListener("change", () => {
    if (to.value < from.value) to.value = from.value;
  });
  const fields = html(
    "div",
    { class: "fields" },
    html("label", {}, "Who", person),
    html("label", {}, "First day", from),
    html("label", {}, "Last day", to),
  );
  const choice = await choose("Sick call", fields, { standIns: "Show stand-ins", repair: "Find the fewest changes" });
  const absence = { person: person.selectedIndex, from: from.value, to: to.value };
  if (choice) await ask(choice === "repair" ? { ask: "repair", absence } : { ask: "stand_ins", absence, chosen: [] });
}

/**
 * The shifts that are still open, each with its candidates, the cheapest first.
 * @param {{absence: SickCall, chosen: Cell[]}} question
 * @param {Vacancy[]} vacancies
 */
export function standIns({ absence, chosen }, vacancies) {
  const { board } = ward();
  const candidate = (/** @type {Candidate} */ { cell, now, cost, breaks }) =>
    html(
      "li",
      {},
      button(board.people[cell.person].name, () => ask({ ask: "stand_ins", absence, chosen: [...chosen, cell] })),
      ` now ${now}, penalty ${signed(cost)}`,
      breaks.length > 0 && html("p", { class: "aside" }, breaks.join("; ")),
    );
  const vacancy = (/** @type {Vacancy} */ { cell, shift, candidates }) => {
    const [first, rest] = [candidates.slice(0, FIRST_CANDIDATES), candidates.slice(FIRST_CANDIDATES)];
    return html(
      "div",
      { class: "vacancy" },
      html("h3", {}, `${dayName(board, cell.date)}, ${shift}`),
      first.length ? html("ol", {}, first.map(candidate)) : html("p", {}, "Nobody can take it without other changes."),
      rest.length > 0 &&
        fold(cell.date, counted(rest.length, "other"), html("ol", { start: first.length + 1 }, rest.map(candidate))),
    );
  };
  return vacancies.length ? vacancies.map(vacancy) : [html("p", {}, "No shift is left open.")];
}
