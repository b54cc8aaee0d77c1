// An INRC-II instance.

import assert from "node:assert/strict";
import { join } from "node:path";
import { BUDGET, scene } from "./scene.js";
import { ROOT } from "./server.js";

const TINY = "--sce scenarios/tiny.txt --his histories/tiny.txt --weeks weeks/tiny-0.txt weeks/tiny-1.txt"
  .split(" ")
  .map((word) => (word.startsWith("--") ? word : join(ROOT, word)));

scene("the comparison has the command's costs, and each roster beside the static one", async (here) => {
  /** @type {{lower_bound: number, runs: {method: string, total: number}[]}} */
  const { lower_bound, runs } = JSON.parse(here.run("compare", ...TINY, ...BUDGET, "--json"));
  const tab = await here.open(await here.serve(...TINY, ...BUDGET));
  await tab.press("Run the comparison");
  await tab.says(new RegExp(`No roster costs less than ${lower_bound}\\b`));
  for (const { method, total } of runs) {
    if (method !== "lafo") await tab.press(method);
    await tab.says(new RegExp(`(All weeks known|Week by week): ${method}, penalty ${total}\\b`));
  }
  assert.equal(await tab.page.locator(".grid").count(), 2);
  assert.ok((await tab.roster()).every((row) => row.length === 14 && !row.includes("")));
  await tab.isAccessible();
});
