// The guide's month, by mouse and without a terminal. The command line only checks what was downloaded.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { BUDGET, differences, scene } from "./scene.js";

/** @typedef {import("./tab.js").Tab} Tab */

/** @param {Tab} tab */
async function describeTheWard(tab) {
  await tab.isAccessible();
  await tab.field("First day").fill("2027-01-01");
  await tab.press(/^A plain ward/, "Staff");
  await tab.fill({ "Name, row 2": "Benedict" });
  await tab.press("Requests");
  assert.equal(await tab.field("Name, row 1").inputValue(), "Benedict");
  await tab.press("Add a row");
  await tab.fill({ "Name, row 7": "Owen", "Request, row 7": "leave", "From, row 7": "25 Jan", "To, row 7": "26 Jan" });
  await tab.press("Roster");
  await tab.cell("Amara", 4).click();
  await tab.press(/^E: Early/);
  assert.deepEqual((await tab.row("Owen")).slice(23, 27), ["", "leave", "leave", ""]);
  assert.equal(await tab.panel.locator(".fault").count(), 0);
}

/** @param {Tab} tab */
async function plan(tab) {
  await tab.press("Plan the blanks");
  await tab.says(/It fills 481 blank cells/);
  await tab.isAccessible();
  await tab.press("Accept");
  await tab.says(/Every hard rule is kept/);
  assert.equal((await tab.row("Amara"))[3], "E");
  assert.ok(!(await tab.roster()).flat().includes(""));
}

/** @param {Tab} tab */
async function changeByHand(tab) {
  const before = await tab.roster();
  await tab.cell("Amara", 4).dragTo(tab.cell("Benedict", 9));
  await tab.settle();
  assert.equal((await tab.row("Benedict"))[8], "E");
  await tab.says(/hard rules? (is|are) broken/);
  await tab.press("Undo");
  assert.deepEqual(await tab.roster(), before);
}

/** @param {Tab} tab */
async function askWhy(tab) {
  await tab.cell("Benedict", 10).click();
  await tab.press("Night?");
  assert.match(await tab.answer.innerText(), /forbid it.*Benedict is on leave.*Requests, row 1/s);
  await tab.press("Dismiss");

  const [before, penalty] = [await tab.roster(), await tab.penalty()];
  const day = (await tab.row("Mei")).indexOf("-");
  await tab.cell("Mei", day + 1).click();
  await tab.press("Late?");
  const moved = differences(before, await tab.roster());
  assert.equal((await tab.row("Mei"))[day], "L");
  assert.equal(await tab.answer.locator(".changes li").count(), moved.length);
  await tab.says(new RegExp(`The penalty (goes from ${penalty} to|stays) ${await tab.penalty()}\\b`));
  await tab.press("Discard");
  assert.deepEqual(await tab.roster(), before);
}

/** @param {Tab} tab */
async function takeSickCalls(tab) {
  const day = (await tab.row("Dev")).findIndex((code, day) => day > 10 && code !== "-");
  const [before, shift] = [await tab.roster(), (await tab.row("Dev"))[day]];
  await tab.cell("Dev", day + 1).click();
  await tab.press("Sick call");
  await tab.isAccessible();
  await tab.press("Show stand-ins");
  await tab.isAccessible();
  const [standIn, penalty] = [await tab.answer.locator(".vacancy li").first().innerText(), await tab.penalty()];
  const [, name, price] = standIn.replace("−", "-").match(/^(\S+) now \w+, penalty ([+-]\d+)/) ?? [];
  await tab.answer.getByRole("button", { name, exact: true }).click();
  await tab.settle();
  await tab.press("Accept");
  assert.deepEqual([(await tab.row("Dev"))[day], (await tab.row(name))[day]], ["sick", shift]);
  assert.equal(await tab.penalty(), penalty + Number(price));
  assert.equal(differences(before, await tab.roster()).length, 2);

  const between = await tab.roster();
  await tab.cell("Jonas", 20).click();
  await tab.cell("Jonas", 23).click({ modifiers: ["Shift"] });
  await tab.press("Sick call", "Find the fewest changes", "Accept");
  assert.deepEqual((await tab.row("Jonas")).slice(19, 23), ["sick", "sick", "sick", "sick"]);
  assert.ok(differences(between, await tab.roster()).every(({ day }) => day >= 19));
  await tab.says(/Every hard rule is kept/);
}

scene("a ward manager's month", async (here) => {
  const tab = await here.open(await here.serve(...BUDGET));
  await describeTheWard(tab);
  await plan(tab);
  await changeByHand(tab);
  await askWhy(tab);
  await takeSickCalls(tab);

  const [january, penalty] = [await tab.row("Amara"), await tab.penalty()];
  await tab.download("Save", here.path("january.xlsx"));
  assert.equal(here.check("january.xlsx").total, penalty);
  await tab.download("Calendars", here.path("calendars.zip"));
  assert.match(readFileSync(here.path("calendars.zip"), "latin1"), /^PK.*Benedict\.ics/s);
  const [sheet] = await Promise.all([tab.page.waitForEvent("popup"), tab.press("Print")]);
  await sheet.getByText(`Penalty ${penalty}.`).waitFor();
  assert.equal(await sheet.locator("h1").evaluate((title) => getComputedStyle(title).marginTop), "0px");
  await sheet.close();

  await tab.press("Next month", "Go on");
  await tab.says(/1 Feb 2027 to 28 Feb 2027/);
  const history = tab.page.locator(".grid tbody tr").first().locator(".past");
  assert.deepEqual(await history.allTextContents(), january.slice(-3));
  await tab.press("Plan the blanks", "Accept");
  await tab.isAccessible();
  await tab.download("Save", here.path("february.xlsx"));
  assert.equal(here.check("february.xlsx").total, await tab.penalty());

  await tab.press("Close");
  await tab.page.getByLabel("Drop a workbook").setInputFiles(here.path("january.xlsx"));
  await tab.settle();
  assert.deepEqual([await tab.row("Amara"), await tab.penalty()], [january, penalty]);
});
