// What a test needs around it: a folder, servers and tabs, all of which end with the test.

import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { launch } from "./chromium.js";
import { newFolder, serve, wardplan } from "./server.js";
import { Tab } from "./tab.js";

/** A budget of work, so that no test depends on the machine's speed. */
export const BUDGET = ["--iterations", "2"];

const browser = await launch();
after(() => browser.close());

class Scene {
  folder = newFolder();
  /** @type {Tab[]} */
  tabs = [];
  /** @type {(() => Promise<void>)[]} */
  endings = [];

  /** @param {string} name */
  path(name) {
    return join(this.folder, name);
  }

  /** @param {string[]} words */
  run(...words) {
    return wardplan(this.folder, ...words);
  }

  /** @param {string} file */
  check(file) {
    return JSON.parse(this.run("check", file, "--json"));
  }

  /** @param {string[]} words */
  async serve(...words) {
    const server = await serve(this.folder, ...words);
    this.endings.push(server.kill);
    return server;
  }

  /**
   * @param {{url: string}} server
   * @param {import("playwright-core").BrowserContextOptions} options
   */
  async open({ url }, options = {}) {
    const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
    this.endings.push(() => context.close());
    context.setDefaultTimeout(120_000);
    const tab = new Tab(await context.newPage());
    this.tabs.push(tab);
    await tab.open(url);
    return tab;
  }

  /** @param {string} file For the plain example in January 2027. */
  template(file) {
    this.run("template", file, "--start", "2027-01-01");
  }

  /** @param {string} file For the same with a roster. */
  planned(file) {
    this.template("blank.xlsx");
    this.run("plan", "blank.xlsx", "--out", file, ...BUDGET);
  }

  /** @param {string} file */
  async openFile(file) {
    return this.open(await this.serve(file, ...BUDGET));
  }
}

/**
 * A test that also fails if a script of the page does.
 * @param {string} name
 * @param {(scene: Scene) => Promise<void>} play
 */
export function scene(name, play) {
  test(name, async () => {
    const own = new Scene();
    try {
      await play(own);
    } finally {
      for (const end of own.endings.reverse()) await end();
      rmSync(own.folder, { recursive: true });
      assert.equal(own.tabs.flatMap((tab) => tab.errors).join("\n"), "");
    }
  });
}

/**
 * The cells in which two rosters differ. People and days count from 0.
 * @param {(string | null)[][]} before
 * @param {(string | null)[][]} after
 */
export function differences(before, after) {
  return before.flatMap((row, person) =>
    row.flatMap((text, day) => (after[person][day] === text ? [] : { person, day })),
  );
}
