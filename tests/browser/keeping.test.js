// Nothing is lost: not by a reload, a killed server, another tab or another program.

import assert from "node:assert/strict";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { BUDGET, scene } from "./scene.js";

scene("edits survive a reload, a closed tab and a killed server", async (here) => {
  here.template("ward.xlsx");
  const [file, server] = [readFileSync(here.path("ward.xlsx")), await here.serve("ward.xlsx", ...BUDGET)];
  const first = await here.open(server);
  await first.type("Amara", 1, "L");
  await first.keys(" ");
  await first.page.reload();
  await first.type("Amara", 2, "N");
  await first.page.close();

  const second = await here.open(server);
  await server.kill();
  await second.type("Amara", 3, "N");
  await second.says(/wardplan is not answering/);

  const third = await here.openFile("ward.xlsx");
  await third.says(/Your unsaved work from last time is back/);
  assert.deepEqual((await third.row("Amara")).slice(0, 3), ["L", "N", ""]);
  assert.equal(await third.cell("Amara", 1).getAttribute("aria-label"), "Late, locked");
  assert.deepEqual(readFileSync(here.path("ward.xlsx")), file);
});

scene("a dropped file and its edits survive a killed server", async (here) => {
  here.template("mine.xlsx");
  writeFileSync(here.path("notes.xlsx"), "not a workbook");
  const server = await here.serve(...BUDGET);
  const tab = await here.open(server);
  const drop = async (/** @type {string} */ name) => {
    const dataTransfer = await tab.page.evaluateHandle(
      ({ name, bytes }) => {
        const carried = new DataTransfer();
        carried.items.add(new File([new Uint8Array(bytes)], name));
        return carried;
      },
      { name, bytes: [...readFileSync(here.path(name))] },
    );
    await tab.page.dispatchEvent(".drop", "drop", { dataTransfer });
    await tab.settle();
  };
  await drop("notes.xlsx");
  assert.match(await tab.page.getByRole("alert").innerText(), /notes\.xlsx/i);
  await drop("mine.xlsx");
  await tab.type("Amara", 1, "L");
  await server.kill();

  const again = await here.open(await here.serve(...BUDGET));
  await again.says(/mine\.xlsx, not saved yet/);
  await again.press("Close");
  await again.download("Save and close", here.path("copy.xlsx"));
  here.run("export", "copy.xlsx", "--out", "copy");
  assert.match(readFileSync(here.path("copy/Roster.csv"), "utf8"), /^Amara,L,/m);
});

scene("a tab does not overwrite another's edit unseen", async (here) => {
  here.template("ward.xlsx");
  const server = await here.serve("ward.xlsx", ...BUDGET);
  const [one, other] = [await here.open(server), await here.open(server)];
  await one.type("Amara", 1, "L");
  await other.type("Amara", 1, "N");
  await other.says(/Changed in another tab/);
  await other.press("Close");
  assert.equal((await other.row("Amara"))[0], "L");

  await other.type("Amara", 1, "N");
  await one.page.reload();
  await one.settle();
  assert.equal((await one.row("Amara"))[0], "N");
});

scene("a file that has changed on disk is overwritten only when she says so", async (here) => {
  here.template("ward");
  const tab = await here.openFile("ward");
  const read = (/** @type {string} */ sheet) => readFileSync(here.path(`ward/${sheet}.csv`), "utf8");
  await tab.type("Amara", 1, "L");
  appendFileSync(here.path("ward/Staff.csv"), "Zoe,Full time\n");
  await tab.press("Save");
  await tab.says(/ward has changed on disk/);
  await tab.press("Cancel");
  assert.doesNotMatch(read("Roster"), /^Amara,L/m);

  await tab.press("Save", "Open the changed file");
  assert.deepEqual([(await tab.row("Amara"))[0], (await tab.row("Zoe")).length], ["", 31]);
  await tab.press("Undo");
  appendFileSync(here.path("ward/Staff.csv"), "Yann,Full time\n");
  await tab.press("Save", "Overwrite it with mine");
  assert.match(read("Roster"), /^Amara,L/m);
  assert.doesNotMatch(read("Staff"), /Zoe|Yann/);
  await tab.says(/ward, saved/);
});
