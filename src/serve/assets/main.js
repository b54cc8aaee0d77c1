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

news.addEventListener("state", () => {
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
});

// Another tab may have changed the ward meanwhile.
document.addEventListener("visibilitychange", () => document.hidden || refresh());

refresh();
