// A tab with the page in it, and the things that a manager does there.

import assert from "node:assert/strict";
import axe from "axe-core";

/** @typedef {import("playwright-core").Page} Page */

export class Tab {
  /** @type {string[]} Scripts that failed, and what the content security policy stopped. */
  errors = [];

  /** @param {Page} page */
  constructor(page) {
    this.page = page;
    this.panel = page.getByRole("complementary");
    this.answer = page.locator(".answer");
    page.on("pageerror", (error) => this.errors.push(error.stack ?? error.message));
    page.on("console", (message) => {
      // A refusal is an answer like any other.
      const isRefusal = message.text().startsWith("Failed to load resource");
      if (message.type() === "error" && !isRefusal) this.errors.push(message.text());
    });
  }

  /** @param {string} url */
  async open(url) {
    await this.page.goto(url);
    await this.page.locator("h1").waitFor();
  }

  /** Waits until the server has answered, and any search has ended. */
  async settle() {
    await this.page.locator("#page:not([data-waiting])").waitFor({ state: "attached" });
    await this.page.locator(".search").waitFor({ state: "hidden" });
  }

  /** @param {string | RegExp} name */
  button(name) {
    return this.page.locator("body:not(:has(dialog)), dialog").getByRole("button", { name, exact: true });
  }

  /** @param {(string | RegExp)[]} names Buttons, one after the other. */
  async press(...names) {
    for (const name of names) {
      await this.button(name).click();
      await this.page.locator("dialog:not([open])").waitFor({ state: "detached" });
      await this.settle();
    }
  }

  /** @param {string[]} keys */
  async keys(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
    await this.page.locator("dialog:not([open])").waitFor({ state: "detached" });
    await this.settle();
  }

  /** @param {string} name */
  #cellsOf(name) {
    const line = this.page.locator(".grid tr", { has: this.page.getByText(name, { exact: true }) });
    return line.locator("td:not(.past, .total)");
  }

  /**
   * @param {string} name Of a person, or of a row of cover.
   * @param {number} day The period's first is 1.
   */
  cell(name, day) {
    return this.#cellsOf(name).nth(day - 1);
  }

  /** @param {string} name */
  row(name) {
    return this.#cellsOf(name).allTextContents();
  }

  /** By person and day. */
  roster() {
    return this.page.locator(".grid tbody tr").evaluateAll((lines) => {
      return lines.map((line) => [...line.querySelectorAll("td:not(.past, .total)")].map((cell) => cell.textContent));
    });
  }

  /**
   * @param {string} name
   * @param {number} day
   * @param {string} code
   */
  async type(name, day, code) {
    await this.cell(name, day).click();
    await this.keys(...code, "Enter");
  }

  /** @param {string} label */
  field(label) {
    return this.page.getByLabel(label, { exact: true });
  }

  /** @param {Record<string, string>} texts By the label of their field. */
  async fill(texts) {
    for (const [label, text] of Object.entries(texts)) {
      await this.field(label).fill(text);
      await this.field(label).blur();
      await this.settle();
    }
  }

  async penalty() {
    return Number((await this.page.locator(".standing h2").innerText()).replace("Penalty ", ""));
  }

  /** @param {RegExp} words */
  async says(words) {
    assert.match(await this.page.locator("body").innerText(), words);
  }

  /**
   * @param {string} path Where to keep what the button downloads.
   * @param {string} name
   */
  async download(name, path) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press(name)]);
    await download.saveAs(path);
  }

  /** Asserts that axe-core finds nothing wrong with what is shown. */
  async isAccessible() {
    await this.page.evaluate(axe.source);
    /** @type {axe.AxeResults} */
    const { violations } = await this.page.evaluate("axe.run({ resultTypes: ['violations'] })");
    const found = violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
    assert.deepEqual(found, []);
  }
}
