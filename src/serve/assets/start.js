// The start page: a place to drop a file, and the examples.

import { act, state } from "./api.js";
import { button, html, redraw } from "./dom.js";

const picker = html("input", { type: "file", id: "file", accept: ".xlsx,.ods,.json" });
const start = html("input", { type: "date", id: "start", required: true });
const people = html("input", { type: "number", id: "people", value: 16, min: 8, max: 1000, required: true });
const examples = html("ul", { class: "examples" });
const warning = html("div");

const drop = html(
  "section",
  { class: "drop" },
  html("h2", {}, "Open your ward"),
  html("label", { for: "file" }, "Drop a workbook here, or choose one (.xlsx, .ods or .json)."),
  picker,
);

export const startPage = html(
  "main",
  { class: "start" },
  html("h1", {}, "wardplan"),
  html("p", {}, "See a roster, change it, and let the solver finish. Everything stays on this computer."),
  warning,
  drop,
  html(
    "section",
    {},
    html("h2", {}, "Or start from a made-up ward"),
    html(
      "div",
      { class: "fields" },
      html("label", {}, "First day", start),
      html("label", {}, "People in the plain ward", people),
    ),
    examples,
  ),
);

/** @param {Start} offer */
export function drawStart(offer) {
  document.title = "wardplan";
  start.value ||= offer.date;
  const items = offer.examples.map(({ example, about }) => button(about, () => openExample(example)));
  redraw(
    examples,
    items.map((item) => html("li", {}, item)),
  );
  redraw(warning, state.warning && html("p", { class: "notice" }, state.warning));
}

/** @param {string} example */
function openExample(example) {
  if (start.reportValidity() && people.reportValidity()) {
    act("example", { example, start: start.value, people: people.valueAsNumber });
  }
}

/** @param {FileList | null | undefined} files */
async function openFile(files) {
  if (files?.length) await act("upload", files[0]);
  picker.value = "";
}

picker.addEventListener("change", () => openFile(picker.files));

// A file that is dropped anywhere must not replace the page.
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  drop.classList.add("awaiting");
});
document.addEventListener("dragleave", () => drop.classList.remove("awaiting"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  drop.classList.remove("awaiting");
  openFile(event.dataTransfer?.files);
});
