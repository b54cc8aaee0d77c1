// Which of the ward's sheets is in view. The address holds it, so that a reload and the Back button keep to it.

import { news, ward } from "./api.js";

export const ROSTER = "roster";

/** Nothing for the roster. */
export function shownTable() {
  return ward().tables.find((table) => `#${table.sheet}` === location.hash);
}

/** @param {string} sheet */
export function showSheet(sheet) {
  if (sheet === (shownTable()?.sheet ?? ROSTER)) return;
  history.pushState(null, "", `#${sheet}`);
  news.dispatchEvent(new Event("state"));
}

window.addEventListener("popstate", () => news.dispatchEvent(new Event("state")));
