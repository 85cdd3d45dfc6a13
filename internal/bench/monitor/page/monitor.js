// @ts-check
// Fetches frames and measurements, and handles the monitor's own controls.
import { byID, make, setText } from "./dom.js";
import { buildGenerator } from "./generator.js";
import { drawPicture, drawVectors, drawWaveform } from "./screens.js";

/**
 * @typedef {object} View
 * @property {number} frame
 * @property {number} time
 * @property {string} standard
 * @property {string} rate
 * @property {number} lines
 * @property {number} frame_rate
 * @property {string[]} methods
 * @property {boolean} coloured
 * @property {number} aspect
 * @property {number[]} rows the line that each row of the picture comes from
 * @property {boolean} vertical
 * @property {string} [command]
 * @property {import("./screens.js").Screen} screen
 * @property {Record<string, number[]>} sizes
 */

const frameField = byID("frame", HTMLInputElement);
const position = byID("position", HTMLInputElement);
const lineField = byID("line", HTMLInputElement);
const method = byID("method", HTMLSelectElement);

/** @type {import("./generator.js").Setup} */
const setup = await (await fetch("api/setup")).json();
const settings = setup.file ? () => new URLSearchParams() : buildGenerator(setup);
const lastFrame = setup.frames ? setup.frames - 1 : Infinity;

let playing = !setup.file;
/** The frame to show, with a fraction while playing. */
let wanted = 0;
/** @type {View | undefined} */
let shown;
/** Counts the changes that the user has made. */
let changes = 0;
/** The request to draw the latest frame. */
let drawing = 0;
/** @type {number[]} when the pictures of the last two seconds were drawn */
let drawnAt = [];

/** @param {number} milliseconds */
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * @param {string} route
 * @param {Record<string, string>} more
 * @returns {Promise<Response>}
 */
async function ask(route, more) {
  const response = await fetch(`api/${route}?${new URLSearchParams([...settings(), ...Object.entries(more)])}`)
    .catch(() => { throw new Error("the monitor has stopped; start cvbsgen monitor again"); });
  if (!response.ok) throw new Error((await response.text()).trim(), { cause: response.status });
  return response;
}

/** @param {string} message */
function showError(message) {
  setText("error", message && `${message[0].toUpperCase()}${message.slice(1)}.`);
  byID("error", HTMLElement).hidden = !message;
}

/**
 * Fetches a frame. It is drawn a moment later, while the server is making the next.
 * @param {number} frame
 */
async function showFrame(frame) {
  const response = await ask("frame", { frame: `${frame}`, line: lineField.value, method: method.value });
  const body = await response.arrayBuffer();
  let at = new Uint8Array(body).indexOf("\n".charCodeAt(0)) + 1;
  /** @type {View} */
  const view = JSON.parse(new TextDecoder().decode(body.slice(0, at)));
  const [picture, waveform, vectors] = Object.entries({ picture: 4, waveform: 1, vectors: 1 }).map(([name, depth]) => {
    const [width, height] = view.sizes[name];
    const data = new Uint8ClampedArray(body, at, depth * width * height);
    at += data.length;
    return { width, height, data };
  });
  const line = new Float32Array(body.slice(at));
  shown = view;
  cancelAnimationFrame(drawing);
  drawing = requestAnimationFrame(() => {
    drawPicture(picture, view.aspect);
    drawWaveform(view.screen, waveform, line);
    drawVectors(view.screen, vectors);
    label(view, line.length > 0);
    drawnAt.push(performance.now());
  });
}

/**
 * @param {View} view
 * @param {boolean} hasLine
 */
function label(view, hasLine) {
  const { unit, targets } = view.screen;
  const withoutLine = lineField.value ? "no such line in this frame" : "all lines of picture";
  const which = hasLine ? `line ${lineField.value}` : withoutLine;
  const killed = targets.length && !view.coloured ? ", colour killed" : "";
  const signal = `${setup.file ?? "generator"}: ${view.standard} at ${view.rate}${killed}`;
  setText("summary", `${signal}, frame ${view.frame}, ${view.time.toFixed(2)} s`);
  setText("waveform-caption", `Waveform: ${which}, ${unit} against µs`);
  setText("vector-caption", targets.length ? "Vectors; boxes for 75 % bars" : "Vectors: none in monochrome");
  setText("command", view.command ?? "");
  lineField.max = `${view.lines}`;
  if (document.activeElement !== frameField) frameField.valueAsNumber = view.frame;
  if (playing || document.activeElement !== position) position.valueAsNumber = view.frame;
  if (Array.from(method.options, (o) => o.text).join() !== view.methods.join()) {
    method.replaceChildren(...view.methods.map((name, i) => make("option", { value: i ? name : "" }, name)));
  }
  method.disabled = !view.methods.length;
}

/** @returns {number} the recent number of pictures a second */
const pace = () => drawnAt.length < 2 ? 0 : 1000 * (drawnAt.length - 1) / (drawnAt[drawnAt.length - 1] - drawnAt[0]);

/** Shows frames for ever: at the signal's frame rate, skipping a few if it cannot keep up. */
async function runPictures() {
  const mostSkipped = 3;
  for (let drawn = "", before = performance.now(); ; await sleep(0)) {
    const now = performance.now();
    if (playing && shown) wanted += Math.min((now - before) / 1000 * shown.frame_rate, mostSkipped);
    if (wanted >= lastFrame) [wanted, playing] = [lastFrame, playing && !setup.file];
    before = now;
    drawnAt = drawnAt.filter((time) => time > now - 2000);
    setText("play", playing ? "Pause" : "Play");
    setText("speed", playing ? `${Math.round(pace())} pictures/s` : "paused");
    const [frame, seen] = [Math.floor(wanted), changes];
    if (drawn === `${frame} ${seen}` || document.hidden) {
      await sleep(5);
      continue;
    }
    drawn = `${frame} ${seen}`;
    try {
      await showFrame(frame);
      if (seen === changes && shown && shown.frame > frame && setup.file) wanted = shown.frame;
      showError("");
    } catch (error) {
      const { cause, message } = /** @type {Error} */ (error);
      if (cause === 404 && shown) [wanted, playing] = [shown.frame, false];
      else showError(message);
      await sleep(300);
    }
  }
}

/** Measures whenever something has changed, and once a second while playing. */
async function runMeasurements() {
  for (let measured = "", due = 0; ; await sleep(50)) {
    const [frame, state] = [Math.floor(wanted), `${settings()}`];
    const key = playing ? state : `${state} ${frame}`;
    if (document.hidden || key === measured && !(playing && performance.now() > due)) continue;
    measured = key;
    try {
      showMeasurements(await (await ask("measurements", { frame: `${frame}` })).json());
    } catch {
      showMeasurements([]); // the picture's own request says why
    }
    due = performance.now() + 1000;
  }
}

/** @param {string[][]} rows name, value, nominal, tolerance, unit and verdict */
function showMeasurements(rows) {
  const failures = rows.filter((row) => row[5] === "FAIL").length;
  byID("measurements", HTMLElement).replaceChildren(...rows.map(readingRow));
  setText("verdict", !rows.length ? "" : failures ? `· ${failures} out of tolerance` : "· all in tolerance");
  byID("verdict", HTMLElement).className = failures ? "fail" : "pass";
}

/**
 * A reading without a value gives its reason in the place of the figures.
 * @param {string[]} cells
 * @returns {HTMLElement}
 */
function readingRow([name, ...figures]) {
  const verdict = figures[4];
  const cells = verdict.startsWith("unknown")
    ? [make("td", { colSpan: 5, className: "note" }, verdict)]
    : figures.map((text) => make("td", {}, text));
  const className = { pass: "pass", FAIL: "fail" }[verdict] ?? "";
  return make("tr", { id: `reading-${name}`, className }, make("td", {}, name), ...cells);
}

/** @param {number} frame */
function goTo(frame) {
  if (!Number.isNaN(frame)) [wanted, playing] = [Math.max(0, Math.min(Math.floor(frame), lastFrame)), false];
}

/** @param {number} line 0 for all */
function chooseLine(line) {
  lineField.value = line > 0 && shown ? `${Math.min(line, shown.lines)}` : "";
  changes++;
}

/** @type {Record<string, () => void>} */
const keys = {
  " ": () => { [wanted, playing] = [wanted >= lastFrame ? 0 : shown?.frame ?? 0, !playing]; },
  ArrowLeft: () => goTo((playing ? shown?.frame ?? 0 : wanted) - 1),
  ArrowRight: () => goTo((playing ? shown?.frame ?? 0 : wanted) + 1),
  ArrowUp: () => chooseLine(Number(lineField.value) - 1),
  ArrowDown: () => chooseLine(Number(lineField.value) + 1),
  Escape: () => chooseLine(0),
};

document.addEventListener("keydown", (event) => {
  const target = /** @type {Element} */ (event.target);
  const taken = target.matches(event.key === " " ? "input, select, button, summary" : "input, select, .scroll");
  if (!(event.key in keys) || taken || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  keys[event.key]();
});
for (const [id, key] of [["back", "ArrowLeft"], ["play", " "], ["forward", "ArrowRight"]]) {
  byID(id, HTMLButtonElement).addEventListener("click", keys[key]);
}
byID("controls", HTMLFormElement).addEventListener("submit", (event) => event.preventDefault());
byID("controls", HTMLFormElement).addEventListener("change", () => changes++);
byID("standard", HTMLSelectElement).addEventListener("change", () => { method.value = ""; });
byID("copy", HTMLButtonElement).addEventListener("click", () => navigator.clipboard.writeText(shown?.command ?? ""));
byID("picture", HTMLCanvasElement).addEventListener("click", (event) => {
  const { clientWidth, clientHeight } = byID("picture", HTMLCanvasElement);
  const place = shown?.vertical ? 1 - event.offsetX / clientWidth : event.offsetY / clientHeight;
  chooseLine(shown?.rows[Math.floor(place * shown.rows.length)] ?? 0);
});
frameField.addEventListener("change", () => goTo(frameField.valueAsNumber));
position.addEventListener("input", () => goTo(position.valueAsNumber));
lineField.addEventListener("input", () => changes++);
addEventListener("resize", () => changes++);

if (setup.file) document.title = `${setup.file} · ${document.title}`;
if (setup.frames) Object.assign(position, { hidden: false, max: lastFrame });
runPictures();
runMeasurements();
