// Editing the grid, by mouse, by keyboard alone and by touch.

import assert from "node:assert/strict";
import { BUDGET, differences, scene } from "./scene.js";

/** @typedef {import("./tab.js").Tab} Tab */

scene("cover, hours and broken rules follow an edit, and a rule leads to its cells", async (here) => {
  here.template("ward.xlsx");
  const tab = await here.openFile("ward.xlsx");
  await tab.type("Chloé", 5, "n");
  await tab.type("Chloé", 6, "early");
  assert.deepEqual((await tab.row("Chloé")).slice(3, 7), ["", "N", "E", ""]);
  assert.equal((await tab.row("Night"))[4], "1/2");
  await tab.says(/Shifts\s2 · Hours\s18\s\(/);
  await tab.says(/1 hard rule is broken/);
  assert.equal(await tab.cell("Chloé", 5).getAttribute("aria-label"), "Night, breaks a hard rule");
  await tab.isAccessible();

  await tab.cell("Priya", 20).click();
  await tab.press("Chloé, Tue 5 Jan to Wed 6 Jan");
  assert.deepEqual(await tab.page.locator("[aria-selected]").allTextContents(), ["N", "E"]);
  await tab.press("Undo");
  await tab.says(/483 cells are blank/);
  await tab.press("Redo");
  await tab.says(/1 hard rule is broken/);

  await tab.type("Chloé", 6, "Nigth");
  assert.match(await tab.page.getByRole("alert").innerText(), /did you mean “Night”/);
  assert.equal((await tab.row("Chloé"))[5], "E");
  await tab.isAccessible();
});

scene("dragging swaps cells and blocks, but no locked cell", async (here) => {
  here.template("ward.xlsx");
  const tab = await here.openFile("ward.xlsx");
  const firstDays = async () => (await tab.roster()).slice(0, 2).map((row) => row.slice(0, 3).join(""));
  await tab.cell("Amara", 1).dragTo(tab.cell("Amara", 3));
  await tab.keys("N", "Enter");
  await tab.cell("Ben", 1).dragTo(tab.cell("Ben", 3));
  await tab.keys("L", "Enter");
  await tab.cell("Amara", 1).dragTo(tab.cell("Ben", 1));
  await tab.settle();
  assert.deepEqual(await firstDays(), ["LNN", "NLL"]);

  await tab.cell("Amara", 2).click();
  await tab.cell("Amara", 3).click({ modifiers: ["Shift"] });
  await tab.cell("Amara", 3).dragTo(tab.cell("Ben", 3));
  await tab.settle();
  assert.deepEqual(await firstDays(), ["LLL", "NNN"]);

  await tab.press("Lock");
  await tab.cell("Amara", 2).dragTo(tab.cell("Ben", 2));
  await tab.settle();
  await tab.says(/Ben's cell on Sat 2 Jan is locked/);
  assert.deepEqual(await firstDays(), ["LLL", "NNN"]);
});

scene("the solver changes the selection alone, and no locked cell", async (here) => {
  here.planned("ward.xlsx");
  const tab = await here.openFile("ward.xlsx");
  await tab.cell("Amara", 11).click();
  await tab.keys("Shift+ArrowRight", "Shift+ArrowDown", "Shift+End", "Delete", "Control+z");
  await tab.type("Amara", 12, "N");
  await tab.keys(" ");
  await tab.type("Amara", 13, "E");
  await tab.type("Chloé", 13, "AL");
  const before = await tab.roster();
  await tab.cell("Amara", 10).click();
  await tab.cell("Priya", 16).click({ modifiers: ["Shift"] });
  await tab.press("Plan the selection", "Accept");
  await tab.says(/Every hard rule is kept/);
  assert.ok(differences(before, await tab.roster()).every(({ day }) => day >= 9 && day <= 15));
  assert.deepEqual([(await tab.row("Amara"))[11], (await tab.row("Chloé"))[12]], ["N", "AL"]);

  await tab.type("Amara", 13, "E");
  await tab.press("Mend with the fewest changes", "Accept");
  await tab.says(/Every hard rule is kept/);
  assert.equal((await tab.row("Amara"))[11], "N");

  await tab.cell("Amara", 13).click();
  await tab.press("Early?");
  assert.match(await tab.answer.innerText(), /These hard rules forbid it/);
  await tab.answer.getByRole("button", { name: "Amara, Tue 12 Jan" }).first().click();
  assert.match((await tab.page.locator(":focus").getAttribute("aria-label")) ?? "", /^Night, locked/);
});

scene("a search shows its cost and bound, and keeps its best when it is stopped", async (here) => {
  here.run("template", "ward.xlsx", "--start", "2027-01-01", "--nurses", "30");
  const tab = await here.open(await here.serve("ward.xlsx", "--timeout", "3600"));
  // Over two months the search does not end by itself, with a proof, before it is stopped.
  await tab.press("Settings");
  await tab.fill({ End: "2027-02-28" });
  await tab.press("Roster");
  await tab.button("Plan the blanks").click();
  await tab.page.locator(".trace.bound").waitFor();
  await tab.page.reload();
  const seen = Number((await tab.page.locator(".trace.best").innerText()).replace("Penalty ", ""));
  assert.ok(!(await tab.roster()).flat().includes(""));
  await tab.press("Stop and keep the best", "Accept");
  assert.ok((await tab.penalty()) <= seen);
  await tab.says(/Every hard rule is kept/);
});

/**
 * Presses Tab, or Shift+Tab, until a control with this text has the focus.
 * @param {Tab} tab
 * @param {string} text
 */
async function tabTo(tab, text, key = "Tab") {
  for (let presses = 0; presses < 60; presses++) {
    await tab.page.keyboard.press(key);
    if ((await tab.page.evaluate(() => document.activeElement?.textContent)) === text) return;
  }
  assert.fail(`the keyboard does not reach ${text}`);
}

scene("it works by keyboard alone", async (here) => {
  here.template("ward.xlsx");
  const tab = await here.openFile("ward.xlsx");
  await tabTo(tab, "Swap");
  await tab.keys("Tab", "e", "Tab", "l", "ArrowRight", "-", "Enter", "x", "Escape");
  assert.deepEqual((await tab.row("Amara")).slice(0, 4), ["E", "L", "-", ""]);
  await tab.keys("Home", "Shift+ArrowRight", "Control+c", "Home", "ArrowDown", "Control+v");
  await tab.keys("=", "ArrowDown", "Enter", " ");
  const [, ben, chloe] = await tab.roster();
  assert.deepEqual([...ben.slice(0, 2), ...chloe.slice(0, 2)], ["", "L", "E", ""]);
  assert.equal(await tab.cell("Chloé", 1).getAttribute("aria-label"), "Early, locked");

  await tabTo(tab, "Plan the blanks", "Shift+Tab");
  await tab.keys("Enter");
  await tab.keys("Tab", "Enter");
  await tab.says(/Every hard rule is kept/);
  // The focus is back in the grid, on the locked cell.
  await tab.keys("?", "Enter");
  assert.match(await tab.answer.innerText(), /Why not Late for Chloé on Fri 1 Jan.*forbid/s);
  await tab.keys("Tab", "Enter");

  await tab.keys("End", "ArrowDown");
  await tabTo(tab, "Sick call", "Shift+Tab");
  await tab.keys("Enter");
  await tabTo(tab, "Find the fewest changes");
  await tab.keys("Enter");
  await tab.keys("Tab", "Enter");
  assert.equal((await tab.row("Dev")).at(-1), "sick");
  await tab.keys("Control+s");
  assert.equal(here.check("ward.xlsx").total, await tab.penalty());
});

scene("on a tablet nothing is cut off, and a finger can swap", async (here) => {
  here.template("ward.xlsx");
  const tablet = { viewport: { width: 768, height: 1024 }, hasTouch: true, isMobile: true };
  const tab = await here.open(await here.serve("ward.xlsx", ...BUDGET), tablet);
  for (const target of [tab.cell("Amara", 30), tab.button(/^N: Night/), tab.button("Swap"), tab.cell("Priya", 2)]) {
    await target.tap();
    await tab.settle();
  }
  assert.deepEqual([(await tab.row("Amara"))[29], (await tab.row("Priya"))[1]], ["", "N"]);
  assert.equal(await tab.page.evaluate(() => document.documentElement.scrollWidth), 768);
  await tab.isAccessible();
});
