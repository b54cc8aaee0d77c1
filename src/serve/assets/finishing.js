// The ways out: saving, printing, calendars, and going on to the next month.

import { act, address, download, ward } from "./api.js";
import { choose } from "./dialogs.js";
import { counted } from "./words.js";

function downloadCopy() {
  return download("workbook", ward().copy_name);
}

/** @returns {Promise<boolean>} Whether the ward is saved. */
export async function save() {
  if (!ward().saves_in_place && (await downloadCopy()) !== "done") return false;
  const outcome = await act("save");
  return outcome === "changed" ? saveOverChangedFile() : outcome === "done";
}

async function saveOverChangedFile() {
  const choice = await choose(
    `${ward().file} has changed on disk`,
    "Another program has written to it since it was opened here. Nothing has been overwritten.",
    { copy: "Download mine as a copy", reread: "Open the changed file", overwrite: "Overwrite it with mine" },
  );
  if (choice === "copy") await downloadCopy();
  if (choice === "reread") await act("reread");
  return choice === "overwrite" && (await act("overwrite")) === "done";
}

export function print() {
  const sheet = window.open(address("/print"));
  sheet?.addEventListener("load", () => sheet.print());
}

export function downloadCalendars() {
  return download("calendars", "calendars.zip");
}

export async function nextMonth() {
  const { blanks } = ward().board;
  const unplanned = blanks ? ` Its ${counted(blanks, "blank cell")} will count as off.` : "";
  const choice = await choose(
    "Go on to the next month",
    `This roster becomes the history that the next one is planned from.${unplanned}`,
    { copy: "Download this month and go on", go: "Go on" },
  );
  if (choice === "go" || (choice === "copy" && (await downloadCopy()) === "done")) {
    await act("edit", { do: "next_period" });
  }
}

export async function close() {
  const choices = { save: "Save and close", drop: "Close without saving" };
  const choice = ward().is_saved ? "drop" : await choose("Close this ward", "It has unsaved changes.", choices);
  if (choice === "drop" || (choice === "save" && (await save()))) await act("close");
}
