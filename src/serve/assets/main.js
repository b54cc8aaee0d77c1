// Shows whichever page the server's state calls for.

import { news, refresh, state } from "./api.js";
import { contestPage, drawContest } from "./contest.js";
import { byId } from "./dom.js";
import { drawStart, startPage } from "./start.js";
import { drawWard, wardPage } from "./ward.js";

/** @param {HTMLElement} page */
function show(page) {
  if (!page.isConnected) byId("page").replaceChildren(page);
}

// Pressing a button leaves a field, whose edit may be answered before the button is let go. Drawing then would replace
// the button, and the click would be lost.
let isPressed = false;
let isDue = false;

function draw() {
  isDue = isPressed;
  if (isPressed) return;
  if (state.ward) {
    show(wardPage);
    drawWard();
  } else if (state.contest) {
    show(contestPage);
    drawContest(state.contest);
  } else if (state.start) {
    show(startPage);
    drawStart(state.start);
  }
}

function release() {
  isPressed = false;
  setTimeout(() => isDue && draw());
}

news.addEventListener("state", draw);
document.addEventListener("pointerdown", ({ target, button }) => {
  isPressed = button === 0 && target instanceof Element && target.closest("button:enabled") !== null;
});
document.addEventListener("pointerup", release);
document.addEventListener("pointercancel", release);

// Another tab may have changed the ward meanwhile.
document.addEventListener("visibilitychange", () => document.hidden || refresh());

refresh();
