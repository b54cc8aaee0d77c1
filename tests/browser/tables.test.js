// Editing the ward: mistakes in place, conflicts that lead to their rows, and names that stay text.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { scene } from "./scene.js";

scene("a mistake stays in its cell with its reason, until it is mended", async (here) => {
  here.template("ward.xlsx");
  const tab = await here.openFile("ward.xlsx");
  await tab.press("Staff");
  await tab.fill({ "Contract, row 2": "Ful time", "FTE, row 4": "most" });
  const reasons = await tab.page.locator("[aria-invalid=true] + .mistake").allInnerTexts();
  assert.match(reasons.join("\n"), /did you mean “Full time”.*\n.*found “most”/);
  assert.ok(await tab.button("Save").isDisabled());
  await tab.isAccessible();

  await tab.press("Roster", "Staff, row 4");
  await tab.keys("Control+a", ..."50%", "Enter");
  await tab.fill({ "Contract, row 2": "Part time" });
  assert.equal(await tab.page.locator(".mistake").count(), 0);
  await tab.fill({ "Name, row 1": "Ben" });
  await tab.says(/The name Ben is taken/);
  assert.equal(await tab.field("Name, row 1").inputValue(), "Amara");

  await tab.press("Save");
  here.run("export", "ward.xlsx", "--out", "ward.json");
  const { staff } = JSON.parse(readFileSync(here.path("ward.json"), "utf8"));
  assert.deepEqual([staff[1].contract, staff[3].fte], ["Part time", 0.5]);
});

scene("a conflict and its remedy lead to their rows", async (here) => {
  here.run("template", "ward.xlsx", "--start", "2027-01-01", "--nurses", "8");
  const tab = await here.openFile("ward.xlsx");
  await tab.press("Exceptions", "Add a row");
  await tab.fill({
    "Date, row 2": "20 Jan",
    "Shift, row 2": "Late",
    "Skill, row 2": "Senior",
    "Required, row 2": "3",
  });
  await tab.press("Roster", "Plan the blanks");
  assert.match(await tab.answer.innerText(), /No roster keeps.*Grace is on leave.*would give a roster/s);
  await tab.isAccessible();
  await tab.answer.getByRole("button", { name: "Requests, row 3" }).first().click();
  assert.equal(await tab.page.locator(".pointed input").first().inputValue(), "Grace");

  await tab.answer.locator(".remedies").getByRole("button", { name: "Exceptions, row 2" }).first().click();
  await tab.fill({ "Required, row 2": "1" });
  await tab.press("Plan again", "Accept");
  await tab.says(/Every hard rule is kept/);
});

scene("a weight changes the penalty, and the user's own column stays with its people", async (here) => {
  here.planned("ward");
  const sheet = here.path("ward/Staff.csv");
  const [note, header, ...people] = readFileSync(sheet, "utf8").trimEnd().split(/\r?\n/);
  const phones = people.map((line) => `${line},phone of ${line.split(",")[0]}`);
  writeFileSync(sheet, [note, `${header},Phone`, ...phones, ""].join("\n"));
  const tab = await here.openFile("ward");
  await tab.press("Staff", "Remove row 3");
  await tab.fill({ "Name, row 4": "Elif Kaya" });
  const before = await tab.penalty();
  await tab.press("Rules");
  await tab.fill({ "Wanted cover": "300" });
  assert.ok((await tab.penalty()) > before);
  await tab.isAccessible();

  await tab.press("Save");
  const saved = readFileSync(sheet, "utf8");
  assert.match(saved, /^Dev,.*phone of Dev\r?$/m);
  assert.match(saved, /^Elif Kaya,.*phone of Elif\r?$/m);
  assert.equal(saved.match(/Full time|Part time/g)?.length, 15);
  assert.match(readFileSync(here.path("ward/Roster.csv"), "utf8"), /^Ben,.*\r?\n,+\r?\nDev,.*\r?\nElif Kaya,/m);
});

scene("a click that leaves a field is not lost to the field's answer", async (here) => {
  here.template("ward");
  const tab = await here.openFile("ward");
  await tab.press("Settings");
  await tab.field("Ward").fill("Ward 9");
  await tab.button("Save").hover();
  await tab.page.mouse.down();
  await tab.settle();
  await tab.page.mouse.up();
  await tab.settle();
  assert.match(readFileSync(here.path("ward/Settings.csv"), "utf8"), /^Ward,Ward 9/m);
});

scene("names stay text", async (here) => {
  const name = `<img src=x> & "</td><b>Zoë`;
  here.template("ward.xlsx");
  const tab = await here.openFile("ward.xlsx");
  await tab.press("Settings");
  await tab.fill({ Ward: name });
  await tab.press("Staff");
  await tab.fill({ "Name, row 1": name });
  await tab.press("Roster");
  await tab.type(name, 1, "N");
  await tab.type(name, 2, "E");
  assert.equal(await tab.page.locator("h1").innerText(), name);
  assert.ok((await tab.panel.locator(".fault").first().innerText()).includes(name));
  const [sheet] = await Promise.all([tab.page.waitForEvent("popup"), tab.press("Print")]);
  assert.equal(await sheet.locator("h1").innerText(), name);
  assert.equal((await tab.page.locator("img").count()) + (await sheet.locator("img").count()), 0);
});
