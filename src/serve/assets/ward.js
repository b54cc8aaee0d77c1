// The page of an open ward: its heading, its sheets, and the panel beside them.

import { act, isBusy, state, ward } from "./api.js";
import { button, html, redraw } from "./dom.js";
import { close, downloadCalendars, nextMonth, print, save } from "./finishing.js";
import { drawPanel, panel } from "./panel.js";
import { drawRoster, rosterView } from "./roster.js";
import { drawTable, tableView } from "./tables.js";
import { ROSTER, shownTable, showSheet } from "./views.js";

const heading = html("div", { class: "heading" });
const actions = html("div", { class: "buttons" });
const tabs = html("nav", { "aria-label": "Sheets" });
const notices = html("div");

export const wardPage = html(
  "div",
  { class: "ward" },
  html("header", {}, heading, actions, tabs),
  html("main", {}, notices, rosterView, tableView),
  panel,
);

export function drawWard() {
  const table = shownTable();
  drawHeading();
  drawActions();
  drawTabs(table?.sheet ?? ROSTER);
  const lines = [state.warning, ...ward().news];
  redraw(
    notices,
    lines.map((line) => line && html("p", { class: "notice" }, line)),
  );
  rosterView.hidden = Boolean(table);
  tableView.hidden = !table;
  drawRoster();
  if (table) drawTable(table);
  drawPanel();
}

function drawHeading() {
  const { title, file, period, is_saved, has_file } = ward();
  document.title = `${title || file}, ${period}`;
  const saving = !is_saved ? "not saved yet" : has_file ? "saved" : "nothing to save";
  redraw(heading, html("h1", {}, title || file), html("p", {}, `${period} · ${file}, ${saving}`));
}

function drawActions() {
  const { can_undo, can_redo, slips, is_saved, has_file } = ward();
  const disabled = isBusy() || slips.length > 0;
  redraw(
    actions,
    button("Undo", () => act("undo"), { disabled: isBusy() || !can_undo, title: "Ctrl+Z" }),
    button("Redo", () => act("redo"), { disabled: isBusy() || !can_redo, title: "Ctrl+Y" }),
    button("Save", save, { disabled, class: !is_saved && "primary", title: "Ctrl+S" }),
    button("Print", print, { disabled }),
    button("Calendars", downloadCalendars, { disabled }),
    button("Next month", nextMonth, { disabled }),
    !has_file && button("Close", close),
  );
}

/** @param {string} current */
function drawTabs(current) {
  const sheets = [{ sheet: ROSTER, title: "Roster" }, ...ward().tables];
  const tab = (/** @type {{sheet: string, title: string}} */ { sheet, title }) => {
    const slips = ward().slips.filter((slip) => slip.link.sheet === sheet).length;
    const badge = slips > 0 && html("span", { class: "badge" }, `${slips} to mend`);
    return button([title, badge], () => showSheet(sheet), { "aria-current": sheet === current, "data-key": sheet });
  };
  redraw(tabs, sheets.map(tab));
}

document.addEventListener("keydown", (event) => {
  if (!state.ward || !(event.ctrlKey || event.metaKey) || document.querySelector("dialog")) return;
  const key = event.key.toLowerCase();
  const input = event.target instanceof HTMLInputElement ? event.target : null;
  if (key === "s") {
    event.preventDefault();
    // Leaving a field sends what was typed in it.
    input?.blur();
    input?.focus();
    save();
  } else if ((key === "z" || key === "y") && (!input || input.value === input.defaultValue)) {
    event.preventDefault();
    act(key === "y" || event.shiftKey ? "redo" : "undo");
  }
});
