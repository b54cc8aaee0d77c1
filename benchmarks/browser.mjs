// How soon the page shows a first plan, and then each edit, for the plain example over a month.
//
//     make test-browser && node benchmarks/browser.mjs [PEOPLE]
//
// Times are taken in the page, from the click or the key to the end of the frame that shows the answer.

import { rmSync } from "node:fs";
import { launch } from "../tests/browser/chromium.js";
import { newFolder, serve, wardplan } from "../tests/browser/server.js";
import { Tab } from "../tests/browser/tab.js";

const PEOPLE = process.argv[2] ?? "100";
const PLANS = 5;
const EDITS = 50;

/**
 * Runs in the page.
 * @param {{event: string, selector: string}} awaited What starts the clock, and what then appears to stop it.
 */
function stopwatch({ event, selector }) {
  /** @type {Promise<number>} */
  const milliseconds = new Promise((resolve) => {
    const wait = (/** @type {Event} */ { timeStamp }) => {
      const observer = new MutationObserver(() => {
        if (!document.querySelector(selector)) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
      });
      observer.observe(document.body, { subtree: true, childList: true, attributes: true });
    };
    document.addEventListener(event, wait, { capture: true, once: true });
  });
  return { milliseconds };
}

/**
 * @param {Tab} tab
 * @param {{event: string, selector: string}} awaited
 * @param {() => Promise<void>} start
 */
async function time(tab, awaited, start) {
  const watch = await tab.page.evaluateHandle(stopwatch, awaited);
  await start();
  return watch.evaluate(({ milliseconds }) => milliseconds);
}

/** @param {Tab} tab */
async function firstPlan(tab) {
  const awaited = { event: "click", selector: ".grid .filled" };
  const milliseconds = await time(tab, awaited, () => tab.button("Plan the blanks").click());
  await tab.says(/Every hard rule is kept/);
  await tab.press("Stop and keep the best");
  return milliseconds;
}

/**
 * Types a night where there is none, and otherwise a day off.
 * @param {Tab} tab
 * @param {number} step
 */
async function edit(tab, step) {
  const line = tab.page.locator(".grid tbody tr").nth((step * 37) % Number(PEOPLE));
  const cell = line.locator("td").nth((step * 11) % 31);
  const [code, look] = (await cell.textContent()) === "N" ? ["-", "off"] : ["N", "night"];
  await cell.click();
  await tab.keys(code);
  const awaited = { event: "keydown", selector: `.grid td[tabindex].${look}` };
  return time(tab, awaited, () => tab.page.keyboard.press("Enter"));
}

/**
 * @param {string} what
 * @param {number[]} times
 */
function report(what, times) {
  const sorted = times.map(Math.round).toSorted((a, b) => a - b);
  const share = (/** @type {number} */ part) => sorted[Math.ceil(part * sorted.length) - 1];
  console.log(`${what}: median ${share(0.5)} ms, nine in ten within ${share(0.9)} ms, slowest ${share(1)} ms`);
}

const folder = newFolder();
wardplan(folder, "template", "ward.xlsx", "--start", "2027-01-01", "--nurses", PEOPLE);
const [server, browser] = [await serve(folder, "ward.xlsx"), await launch()];
try {
  const tab = new Tab(await browser.newPage({ viewport: { width: 1440, height: 900 } }));
  await tab.open(server.url);
  const [plans, edits] = [/** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
  for (let run = 1; run <= PLANS; run++) {
    plans.push(await firstPlan(tab));
    await tab.press(run < PLANS ? "Discard" : "Accept");
  }
  for (let step = 0; step < EDITS; step++) edits.push(await edit(tab, step));
  report(`First plan for ${PEOPLE} people, ${PLANS} times`, plans);
  report(`An edit, ${EDITS} times`, edits);
} finally {
  await Promise.all([server.kill(), browser.close()]);
  rmSync(folder, { recursive: true });
}
