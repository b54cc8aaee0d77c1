// A running search: its cost falling towards its bound, and a way to stop it.

import { act, news, state } from "./api.js";
import { button, html, redraw, svg } from "./dom.js";

const CHART = { width: 280, height: 96, margin: 6 };

const title = html("h2");
const figures = html("p");
const chart = svg("svg", { viewBox: `0 0 ${CHART.width} ${CHART.height}`, class: "chart", "aria-hidden": true });
const clock = html("progress", { "aria-label": "Time used" });
const stop = button("Stop and keep the best", () => act("stop"));

export const progressPart = html(
  "section",
  { class: "search", "aria-label": "Search" },
  title,
  figures,
  chart,
  clock,
  stop,
);

export function drawProgress() {
  progressPart.hidden = !state.progress;
  if (!state.progress) return;
  const { seconds, budget, samples, is_stopping } = state.progress;
  const { cost, bound } = samples.at(-1) ?? { cost: null, bound: null };
  title.textContent = is_stopping ? "Stopping…" : `${state.progress.title}…`;
  redraw(
    figures,
    cost !== null && html("span", { class: "trace best" }, `Penalty ${cost}`),
    bound !== null && html("span", { class: "trace bound" }, `at least ${bound}`),
    html("span", {}, `${Math.floor(seconds)} s${budget ? ` of ${Math.ceil(budget)}` : ""}`),
  );
  if (budget) clock.value = seconds / budget;
  else clock.removeAttribute("value");
  redraw(chart, traces(samples, seconds));
}

/**
 * @param {Sample[]} samples
 * @param {number} now
 */
function traces(samples, now) {
  const values = samples.flatMap(({ cost, bound }) => [cost, bound]).filter((value) => value !== null);
  // The first rosters are far dearer than the last, so heights are logarithmic.
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const share = (/** @type {number} */ value) => Math.log1p(value - low) / (Math.log1p(high - low) || 1);
  const y = (/** @type {number} */ value) => CHART.margin + (1 - share(value)) * (CHART.height - 2 * CHART.margin);
  const trace = (/** @type {"cost" | "bound"} */ key, /** @type {string} */ look) => {
    const known = samples.filter((sample) => sample[key] !== null);
    const steps = known.map((sample, index) => {
      const [across, down] = [(sample.seconds / now) * CHART.width, y(sample[key] ?? 0)];
      return index === 0 ? `M${across} ${down}` : `H${across}V${down}`;
    });
    return known.length > 0 && svg("path", { class: look, d: `${steps.join("")}H${CHART.width}` });
  };
  return [trace("bound", "bound"), trace("cost", "best")];
}

news.addEventListener("progress", drawProgress);
