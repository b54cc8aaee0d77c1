// What the solver answers: a proposal to accept or discard, or the rules that stand in the way.

import { act, ask, ward } from "./api.js";
import { button, fold, html, redraw } from "./dom.js";
import { toCell, toPlaces } from "./links.js";
import { standIns } from "./sickness.js";
import { counted, dayName, meaning, sentence, signed } from "./words.js";

const FIRST_ITEMS = 12;
const MOST_ITEMS = 300;

export const answerPart = html("section", { class: "answer", "aria-label": "Answer", tabindex: -1 });

export function drawAnswer() {
  const { answer, board, is_proposal } = ward();
  answerPart.hidden = !answer;
  if (!answer) return redraw(answerPart);
  const { question, failure, obstacle, vacancies } = answer;
  redraw(
    answerPart,
    html("h2", {}, title(board, answer)),
    failure && html("p", {}, sentence(failure)),
    is_proposal && price(board, answer),
    html("div", { class: "buttons" }, choices(answer)),
    question.ask === "stand_ins" && vacancies && standIns(question, vacancies),
    obstacle && explanation(question, obstacle),
    is_proposal && changes(board, answer),
  );
}

/**
 * @param {Board} board
 * @param {Answer} answer
 */
function title(board, { question, obstacle, failure }) {
  const name = (/** @type {number} */ person) => board.people[person]?.name;
  switch (question.ask) {
    case "plan":
      if (failure) return "Nothing was planned";
      if (!obstacle) return "Proposed plan";
      return obstacle.conflicts.length ? "No roster keeps every hard rule" : "No roster was found";
    case "mend":
      return "The fewest changes";
    case "why_not": {
      const { cell, code } = question;
      return `Why not ${meaning(board, code)} for ${name(cell.person)} on ${dayName(board, cell.date)}?`;
    }
    default: {
      const { person, from, to } = question.absence;
      const days = from === to ? dayName(board, from) : `${dayName(board, from)} to ${dayName(board, to)}`;
      return `${name(person)} is sick, ${days}`;
    }
  }
}

/**
 * @param {Board} board
 * @param {Answer} answer
 */
function price({ score, blanks }, { total_before, bound }) {
  if (!score || blanks) return [];
  const hard = score.faults.filter((fault) => fault.is_hard).length;
  const change =
    total_before === null || total_before === score.total
      ? `The penalty ${total_before === null ? "is" : "stays"} ${score.total}.`
      : `The penalty goes from ${total_before} to ${score.total} (${signed(score.total - total_before)}).`;
  const least = bound === score.total ? "None lower is possible" : `None below ${bound} is possible`;
  return [
    html("p", {}, change, typeof bound === "number" && ` ${least} with the cells that were kept.`),
    hard > 0 && html("p", { class: "verdict bad" }, `! It breaks ${counted(hard, "hard rule")}.`),
  ];
}

/** @param {Answer} answer */
function choices({ question, obstacle }) {
  if (ward().is_proposal) {
    return [
      button("Accept", () => act("accept"), { class: "primary" }),
      button("Discard", () => act("discard")),
      question.ask === "stand_ins" &&
        button("Find the fewest changes", () => ask({ ask: "repair", absence: question.absence })),
    ];
  }
  const again = question.ask === "plan" && obstacle && ward().slips.length === 0 ? question : undefined;
  return [
    again && button("Plan again", () => ask(again), { class: "primary" }),
    again && button("Plan as well as possible", () => ask({ ...again, best_effort: true })),
    button("Dismiss", () => act("discard")),
  ];
}

/**
 * @param {Question} question
 * @param {{conflicts: Finding[], remedies: Finding[]}} obstacle
 */
function explanation(question, { conflicts, remedies }) {
  if (conflicts.length === 0) {
    return [html("p", {}, "No roster that keeps the hard rules was found in time, nor shown to be impossible.")];
  }
  const item = (/** @type {Finding} */ { what, links }) =>
    html("li", {}, html("p", {}, sentence(what)), toPlaces(links));
  return [
    html("h3", {}, question.ask === "why_not" ? "These hard rules forbid it" : "These cannot all hold"),
    ...list("conflicts", conflicts, item),
    remedies.length > 0 && html("h3", {}, "Each of these would give a roster"),
    ...list("remedies", remedies, item),
  ];
}

/**
 * @param {Board} board
 * @param {Answer} answer
 */
function changes(board, { is_fewest }) {
  const touched = board.cells.flatMap((row, person) =>
    row.flatMap(({ text, was }, column) => (was === undefined ? [] : { person, column, text, was })),
  );
  const changed = touched.filter(({ was }) => was);
  const people = new Set(changed.map(({ person }) => person)).size;
  const filled = touched.length - changed.length;
  const item = (/** @type {(typeof changed)[0]} */ { person, column, text, was }) =>
    html(
      "li",
      {},
      toCell({ person, date: board.days[column].date }),
      ` ${meaning(board, was)} → ${meaning(board, text)}`,
    );
  return [
    touched.length === 0 && html("p", {}, "It changes no cell."),
    filled > 0 && html("p", {}, `It fills ${counted(filled, "blank cell")}.`),
    people > 0 && html("h3", {}, `${counted(changed.length, "change")} for ${counted(people, "person", "people")}`),
    people > 0 && is_fewest && html("p", { class: "aside" }, "Fewer will not do."),
    ...list("changes", changed, item),
  ];
}

/**
 * The first items, and the others folded away.
 * @template Item
 * @param {string} key
 * @param {Item[]} items
 * @param {(item: Item) => HTMLElement} draw
 */
function list(key, items, draw) {
  const part = (/** @type {Item[]} */ some) => html("ul", { class: `findings ${key}` }, some.map(draw));
  const rest = items.slice(FIRST_ITEMS, MOST_ITEMS);
  return [
    items.length > 0 && part(items.slice(0, FIRST_ITEMS)),
    rest.length > 0 && fold(key, `The next ${rest.length}`, part(rest)),
  ];
}
