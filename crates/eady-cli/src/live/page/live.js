// The page of `eady live`. It asks for a frame only when it has drawn the last, so a slow page just sees fewer.

import { fetchDescription, fetchFrame, fetchSeries, fetchState, send } from "./connection.js";
import { element, fillList, showSettings } from "./controls.js";
import { Plot, label } from "./plot.js";

/**
 * @typedef {import("./connection.js").Description} Description
 * @typedef {import("./connection.js").Frame} Frame
 * @typedef {import("./connection.js").Status} Status
 */

const SERIES_MILLISECONDS = 500;
const USUAL_FIELDS = ["buoyancy", "theta", "t", "potential_vorticity", "vorticity"];

const [map, section, series] = ["map", "section", "series"].map((id) => new Plot(element(id, HTMLCanvasElement)));
const [field, level, direction, curve, speed, tool] = ["field", "level", "direction", "curve", "speed", "tool"].map(
  (id) => element(id, HTMLSelectElement),
);
const [play, step, restart, download, removeHeat] = ["play", "step", "restart", "download", "remove-heat"].map((id) =>
  element(id, HTMLButtonElement),
);
const [message, refusal, clock] = ["message", "refusal", "clock"].map((id) => element(id, HTMLElement));
const strength = element("strength", HTMLInputElement);

/** @type {Description | null} */
let run = null;
/** @type {Frame | null} */
let shown = null;
/** The point through which the section passes. */
let cut = { row: 0, column: 0 };
/** This counts the changes of the view, so that a frame of an earlier one is not drawn. */
let view = 0;
let seriesTime = -Infinity;

/**
 * Shows the reason if some work fails, and tells whether it succeeded.
 * @param {() => Promise<void>} work
 * @returns {Promise<boolean>}
 */
async function attempt(work) {
  refusal.textContent = "";
  try {
    await work();
    return true;
  } catch (error) {
    refusal.textContent = `That was not done: ${error instanceof Error ? error.message : error}.`;
    return false;
  }
}

/**
 * @param {Record<string, string | number>} action
 * @returns {Promise<boolean>}
 */
function act(action) {
  return attempt(() => send(action));
}

/** @param {Description} next */
function describe(next) {
  const { name, summary, x, y, levels, fields, settings } = next;
  if (run?.x.values.length !== x.values.length || run.y.values.length !== y.values.length) {
    cut = { row: y.values.length >> 1, column: x.values.length >> 1 };
  }
  run = next;
  document.title = `${name} – eady live`;
  element("name", HTMLElement).textContent = name;
  element("summary", HTMLElement).textContent = summary;
  const usual = USUAL_FIELDS.find((wanted) => fields.some((own) => own.name === wanted));
  fillList(field, fields.map((own) => [own.name, own.title]), usual);
  const lowest = levels.title === "Height" ? 0 : levels.values.length - 1;
  fillList(level, levels.values.map((value, index) => [`${index}`, `${label(value, 3)} ${levels.units}`]), `${lowest}`);
  showSettings(settings, (key, value) => act({ action: "set", key, value }));
  seriesTime = -Infinity;
}

/** @param {Status} status */
function showStatus(status) {
  play.textContent = status.isPlaying ? "Pause" : "Play";
  for (const button of [play, step, download]) button.disabled = status.hasFailed;
  removeHeat.hidden = status.heatSources.length === 0;
  if (document.activeElement !== speed) speed.value = `${status.speed}`;
  clock.textContent = `Day ${status.day.toFixed(3)}`;
  if (message.textContent !== status.message) message.textContent = status.message;
  message.classList.toggle("failure", status.hasFailed);
}

/**
 * @param {Description} description
 * @param {Frame} frame
 */
function draw({ x, y, levels, fields }, frame) {
  const quantity = fields.find((own) => own.name === frame.field) ?? fields[0];
  level.disabled = !quantity.hasLevels;
  const isAlongRow = direction.value === "row";
  const [atX, atY] = [x.values[cut.column], y.values[cut.row]];
  map.shade(frame.map, quantity, x, y, { isMap: true });
  const { x: [west, east], y: [south, north] } = map.limits;
  if (isAlongRow) map.dash([west, atY], [east, atY]);
  else map.dash([atX, south], [atX, north]);
  for (const source of frame.status.heatSources) {
    map.mark(x.values[source.column], y.values[source.row], source.strength < 0 ? "−" : "+");
  }

  const [along, across, place] = isAlongRow ? [x, y, atY] : [y, x, atX];
  const placed = { ...quantity, title: `${quantity.title} at ${across.title} = ${label(place)} ${across.units}` };
  if (frame.section.rows === 1) {
    section.curve(placed, along, along.values, Array.from(frame.section.values));
    return;
  }
  section.shade(frame.section, placed, along, levels, { isDownwards: levels.title !== "Height" });
  const height = levels.values[Number(level.value)];
  section.dash([section.limits.x[0], height], [section.limits.x[1], height]);
}

/** @param {Status} status */
async function drawSeries(status) {
  seriesTime = performance.now();
  const curves = await fetchSeries();
  fillList(curve, curves.map((own) => [own.name, own.title]), "kinetic_energy");
  const chosen = curves.find((own) => own.name === curve.value);
  const days = chosen?.days.map((day) => day + status.firstDay) ?? [];
  const quantity = chosen ?? { title: "This case records no series.", units: "" };
  series.curve(quantity, { title: "Time", units: "days" }, days, chosen?.values ?? []);
}

/**
 * Fetches and draws the first frame after the one with this number.
 * @param {number} after
 */
async function update(after) {
  const asked = view;
  const place = direction.value === "row" ? cut.row : cut.column;
  const query = { after: `${after}`, field: field.value, level: level.value, [direction.value]: `${place}` };
  const frame = await fetchFrame(query);
  if (frame.status.revision !== run?.revision) {
    describe(await fetchDescription());
    shown = null;
    return;
  }
  if (asked !== view || (shown && frame.number < shown.number && after === 0)) return;
  shown = frame;
  showStatus(frame.status);
  draw(run, frame);
  document.body.dataset.frame = `${frame.number}`;
  if (!frame.status.isPlaying || performance.now() - seriesTime > SERIES_MILLISECONDS) await drawSeries(frame.status);
}

function changeView() {
  view += 1;
  seriesTime = -Infinity;
  attempt(() => update(0));
}

async function watch() {
  for (;;) {
    try {
      await update(shown?.number ?? 0);
    } catch {
      message.textContent = "The command does not answer. If it has been stopped, start it again.";
      message.classList.add("failure");
      [run, shown] = [null, null];
      await new Promise((resume) => setTimeout(resume, 1000));
    }
    // A hidden tab gets no animation frames, and so asks for nothing.
    if (document.hidden) await new Promise(requestAnimationFrame);
  }
}

play.addEventListener("click", () => act({ action: shown?.status.isPlaying ? "pause" : "play" }));
step.addEventListener("click", () => act({ action: "step" }));
restart.addEventListener("click", () => act({ action: "restart" }));
removeHeat.addEventListener("click", () => act({ action: "remove-heat" }));
speed.addEventListener("change", () => act({ action: "speed", speed: Number(speed.value) }));
download.addEventListener("click", () =>
  attempt(async () => {
    const href = URL.createObjectURL(await fetchState());
    const name = `${run?.name}-day-${shown?.status.day.toFixed(2)}.nc`;
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }),
);
tool.addEventListener("change", () => {
  element("strength-label", HTMLElement).hidden = tool.value === "section";
  element("strength-units", HTMLElement).textContent = tool.value === "heat" ? "K/day" : "m/s, cyclonic";
});
map.canvas.addEventListener("click", (click) => {
  const point = run && map.pointAt(click, run.x, run.y);
  if (!point) return;
  const [column, row] = point;
  cut = { row, column };
  changeView();
  if (tool.value === "section") return;
  act({ action: tool.value, row, column, level: Number(level.value), strength: strength.valueAsNumber });
});
for (const list of [field, level, direction, curve]) {
  list.addEventListener("change", () => {
    map.scale = section.scale = null;
    changeView();
  });
}
addEventListener("resize", changeView);
watch();
