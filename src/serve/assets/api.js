// The way to the server, which holds all state. Every change comes back as the whole state, to be drawn.

import { choose, dismiss, warn } from "./dialogs.js";
import { byId, html } from "./dom.js";

const POLL_MILLISECONDS = 100;
const UNREACHABLE =
  "wardplan is not answering. Start `wardplan serve` again and open its new link; your earlier changes are kept.";

/** @type {State} */
export let state = { revision: -1, warning: null, progress: null };

/** Sends `state` when there is a new one, and `progress` while a search runs. */
export const news = new EventTarget();

/** Requests go one at a time, so that each names the revision that the one before it made. */
let queue = Promise.resolve();
let waiting = 0;
/** How often this page has turned out to be behind another tab. */
let overtaken = 0;
let isWatching = false;

class Refusal extends Error {
  /** @param {{ground: string, message: string}} reply */
  constructor({ ground, message }) {
    super(message);
    this.ground = ground;
  }
}

/**
 * @param {string} path
 * @param {Record<string, string>} query
 */
export function address(path, query = {}) {
  const token = new URLSearchParams(location.search).get("token") ?? "";
  return `${path}?${new URLSearchParams({ token, ...query })}`;
}

/**
 * @param {string} url
 * @param {RequestInit} [options]
 */
async function request(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new Refusal({ ground: "unreachable", message: UNREACHABLE });
  });
  if (!response.ok) throw new Refusal(await response.json());
  return response;
}

/**
 * @param {() => Promise<unknown>} step
 * @returns {Promise<string>} `done`, or the ground on which it was refused.
 */
function inTurn(step) {
  countWaiting(+1);
  const outcome = queue.then(step).then(() => "done", explain);
  queue = Promise.allSettled([outcome]).then(() => countWaiting(-1));
  return outcome;
}

/**
 * The attribute tells the tests when the page has settled.
 * @param {number} change
 */
function countWaiting(change) {
  waiting += change;
  byId("page").toggleAttribute("data-waiting", waiting > 0);
}

/** @param {unknown} error */
async function explain(error) {
  if (!(error instanceof Refusal)) throw error;
  if (error.ground === "stale") {
    await load();
    choose("Changed in another tab", "Your last change was not made. This is the ward as it stands now.", {});
  } else if (error.ground !== "changed") {
    warn(error.message);
  }
  return error.ground;
}

/** @param {State} next */
function take(next) {
  state = next;
  news.dispatchEvent(new Event("state"));
  if (state.progress && !isWatching) watch();
}

async function load() {
  const next = await (await request(address("/api/state"))).json();
  if (next.revision !== state.revision) overtaken += 1;
  take(next);
}

export function refresh() {
  return inTurn(load);
}

/** Follows a search until it ends. */
async function watch() {
  isWatching = true;
  for (let outcome = "done"; state.progress && outcome === "done"; outcome = await inTurn(poll)) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  }
  isWatching = false;
}

async function poll() {
  /** @type {Progress | null} */
  const progress = await (await request(address("/api/progress"))).json();
  if (!progress || progress.glimpses !== state.progress?.glimpses) return load();
  state.progress = progress;
  news.dispatchEvent(new Event("progress"));
}

/**
 * Asks for a change to what this page shows now.
 * @param {string} action
 * @param {object} [body]
 */
export function act(action, body = {}) {
  const asked = overtaken;
  dismiss();
  return inTurn(async () => {
    // What was typed before another tab's change came to light was meant for the earlier ward.
    const query = { revision: asked === overtaken ? String(state.revision) : "" };
    const url = address(`/api/${action}`, body instanceof File ? { ...query, name: body.name } : query);
    const response = await request(url, { method: "POST", body: body instanceof File ? body : JSON.stringify(body) });
    take(await response.json());
  });
}

/** @param {Question} question */
export function ask(question) {
  return act("ask", question);
}

/**
 * @param {string} what
 * @param {string} name
 */
export function download(what, name) {
  dismiss();
  return inTurn(async () => {
    const href = URL.createObjectURL(await (await request(address(`/api/${what}`))).blob());
    html("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}

/** The open ward. Only its own views ask for it. */
export function ward() {
  return /** @type {Ward} */ (state.ward);
}

/** Whether the ward cannot be changed, because a search runs or its proposal waits. */
export function isBusy() {
  return state.progress !== null || ward().is_proposal;
}
