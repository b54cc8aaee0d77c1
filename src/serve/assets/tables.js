// The ward's other sheets, as tables of text fields. The server reads what is typed, as it would read a workbook.

import { act, isBusy, ward } from "./api.js";
import { button, html, redraw, setAttribute } from "./dom.js";
import { sentence } from "./words.js";

const form = html("fieldset");
const notice = html(
  "p",
  { class: "notice" },
  "The ward can be changed once the solver's proposal is accepted or discarded.",
);

export const tableView = html("div", { class: "sheet" }, notice, form);

/** What the fields were built for. They are kept while it holds, so that typing goes on undisturbed. */
let shape = "";
/** @type {HTMLInputElement[][]} By row and field. */
let inputs = [];
/** @type {HTMLDataListElement[]} By field. */
let offers = [];
/** @type {Table} */
let shown;

/** @param {Table} table */
export function drawTable(table) {
  shown = table;
  if (shape !== `${table.sheet} ${table.rows.length}`) build(table);
  shape = `${table.sheet} ${table.rows.length}`;
  form.disabled = isBusy();
  notice.hidden = !isBusy();
  const slips = ward().slips.filter(({ link }) => link.sheet === table.sheet);
  for (const [column, { field, words }] of table.fields.entries()) {
    const options = [...words, ...table.offers[column]].map((value) => html("option", { value }));
    offers[column].replaceChildren(...options);
    for (const [row, texts] of table.rows.entries()) {
      const slip = slips.find(({ link }) => link.row === row && link.field === field);
      update(inputs[row][column], texts[column], slip?.message);
    }
  }
}

/**
 * @param {HTMLInputElement} input
 * @param {string} text
 * @param {string | undefined} mistake
 */
function update(input, text, mistake) {
  const isBeingTyped = input === document.activeElement && input.value !== input.defaultValue;
  if (!isBeingTyped && input.value !== text) input.value = text;
  if (input.defaultValue !== text) input.defaultValue = text;
  if (!mistake && !input.nextElementSibling) return;
  const id = `mistake-${input.id}`;
  input.nextElementSibling?.remove();
  if (mistake) input.after(html("p", { class: "mistake", id }, `! ${sentence(mistake)}`));
  setAttribute(input, "aria-invalid", Boolean(mistake));
  setAttribute(input, "aria-describedby", mistake && id);
}

/** @param {Table} table */
function build(table) {
  const scrolled = shape.startsWith(`${table.sheet} `) ? form.querySelector(".scroller")?.scrollTop : 0;
  inputs = table.rows.map((_, row) => table.fields.map((_, column) => input(table, row, column)));
  offers = table.fields.map((_, column) => html("datalist", { id: `offers-${column}` }));
  const scroller = html("div", { class: "scroller" }, table.is_list ? listTable(table) : settingsTable(table));
  redraw(
    form,
    html("legend", { class: "unseen" }, table.title),
    html(
      "div",
      { class: "tools" },
      table.is_list && button("Add a row", addRow),
      html("p", { class: "aside" }, table.note),
    ),
    scroller,
    offers,
  );
  scroller.scrollTop = scrolled ?? 0;
}

/**
 * @param {Table} table
 * @param {number} row
 * @param {number} column
 */
function input({ sheet, fields, is_list }, row, column) {
  const { field, heading, shape } = fields[column];
  const element = html("input", {
    id: `${sheet}-${row}-${field}`,
    class: `is-${shape}`,
    list: `offers-${column}`,
    autocomplete: "off",
    spellcheck: "false",
    "aria-label": is_list ? `${heading}, row ${row + 1}` : heading,
  });
  element.addEventListener("change", async () => {
    const text = element.value;
    element.defaultValue = text;
    // A refused text gives way to the one that holds.
    if ((await act("edit", { do: "enter", spot: { sheet, row, field }, text })) !== "done") drawTable(shown);
  });
  element.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") element.value = element.defaultValue;
  });
  return element;
}

/** @param {Table} table */
function listTable({ sheet, title, fields }) {
  const headings = ["Row", ...fields.map(({ heading }) => heading)].map((text) => html("th", { scope: "col" }, text));
  const line = (/** @type {HTMLInputElement[]} */ own, /** @type {number} */ row) => {
    const remove = () => act("edit", { do: "remove_row", sheet, row });
    return html(
      "tr",
      {},
      html("th", { scope: "row" }, row + 1),
      own.map((element) => html("td", {}, element)),
      html("td", {}, button("Remove", remove, { class: "link", "aria-label": `Remove row ${row + 1}` })),
    );
  };
  return html(
    "table",
    { class: "form", "aria-label": title },
    html("thead", {}, html("tr", {}, headings, html("td"))),
    html("tbody", {}, inputs.map(line)),
  );
}

/** @param {Table} table */
function settingsTable({ title, fields }) {
  const lines = fields.map(({ heading, remark }, column) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, heading),
      html("td", {}, inputs[0][column]),
      html("td", { class: "aside" }, remark),
    ),
  );
  return html("table", { class: "form settings", "aria-label": title }, html("tbody", {}, lines));
}

async function addRow() {
  if ((await act("edit", { do: "add_row", sheet: shown.sheet })) === "done") inputs.at(-1)?.[0].focus();
}

/** @param {Spot} spot In the table that is shown. */
export function pointTo({ row, field }) {
  const column = shown.fields.findIndex((it) => it.field === field);
  const target = inputs[row]?.[Math.max(column, 0)];
  form.querySelector(".pointed")?.classList.remove("pointed");
  target?.closest("tr")?.classList.add("pointed");
  target?.scrollIntoView({ block: "center", inline: "nearest" });
  target?.focus();
}
