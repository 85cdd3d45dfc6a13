// @ts-check
// Draws the picture and the instruments. The traces come from the server; only the graticules are made here.
import { byID } from "./dom.js";

/**
 * @typedef {object} Screen
 * @property {string} unit
 * @property {number} step
 * @property {number} from
 * @property {number} to
 * @property {number} low
 * @property {number} high
 * @property {number[]} rules
 * @property {number} radius
 * @property {{name: string, u: number, v: number}[]} targets
 */
/** @typedef {{width: number, height: number, data: Uint8ClampedArray<ArrayBuffer>}} Pixels */

const [GRID, RULE, TEXT, TRACE] = ["#2c343d", "#b8733a", "#b5bfc9", "#8cffa8"];
/** @type {Map<string, {canvas: OffscreenCanvas, image: ImageData}>} a buffer for each size of trace */
const spares = new Map();

/**
 * Setting a canvas's size makes it a new buffer, even if the size is the same.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
function resize(canvas, width, height) {
  if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
}

/**
 * Clears a canvas, and returns a pen that works in CSS pixels.
 * @param {string} id
 * @returns {[CanvasRenderingContext2D, number, number]} the pen, the width and the height
 */
function begin(id) {
  const canvas = byID(id, HTMLCanvasElement);
  const { clientWidth: width, clientHeight: height } = canvas;
  resize(canvas, Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio));
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  Object.assign(pen, {
    font: "11px system-ui, sans-serif", fillStyle: TEXT, textAlign: "center", textBaseline: "middle",
  });
  return [pen, width, height];
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {string} colour
 * @param {number[][]} points
 */
function stroke(pen, colour, points) {
  pen.strokeStyle = colour;
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.stroke();
}

/**
 * Returns a trace, given as one byte of brightness for each pixel, in the colour of a phosphor.
 * @param {Pixels} trace
 * @returns {OffscreenCanvas}
 */
function phosphor({ width, height, data }) {
  const key = `${width} ${height}`;
  const { canvas, image } = spares.get(key) ??
    { canvas: new OffscreenCanvas(width, height), image: new ImageData(width, height) };
  spares.set(key, { canvas, image });
  const pixels = new Uint32Array(image.data.buffer);
  for (let i = 0; i < data.length; i++) pixels[i] = (data[i] << 24) | 0xa8ff8c;
  /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d")).putImageData(image, 0, 0);
  return canvas;
}

/**
 * Adds each pixel to three of its neighbours, since a clean colour is otherwise a single one.
 * @param {Pixels} trace which is changed
 * @returns {Pixels}
 */
function widen(trace) {
  const { width, data } = trace;
  for (let i = data.length - 1; i > width; i--) data[i] += data[i - 1] + data[i - width] + data[i - width - 1];
  return trace;
}

/**
 * @param {Pixels} picture
 * @param {number} aspect
 */
export function drawPicture({ width, height, data }, aspect) {
  const canvas = byID("picture", HTMLCanvasElement);
  resize(canvas, width, height);
  Object.assign(canvas.style, { aspectRatio: `${aspect}`, maxWidth: `${30 * aspect}rem` });
  canvas.getContext("2d")?.putImageData(new ImageData(data, width, height), 0, 0);
}

/**
 * Returns 1, 2 or 5 times a power of ten that divides a span into at most so many parts.
 * @param {number} span
 * @param {number} parts
 * @returns {number}
 */
function roundStep(span, parts) {
  const decade = 10 ** Math.floor(Math.log10(span / parts));
  return decade * ([1, 2, 5].find((n) => span / (n * decade) <= parts) ?? 10);
}

/**
 * Draws all the lines over each other, dimly if one of them is chosen.
 * @param {Screen} s
 * @param {Pixels} trace
 * @param {Float32Array} line
 */
export function drawWaveform(s, trace, line) {
  const [pen, width, height] = begin("waveform");
  const [left, top, right, bottom] = [38, 6, width - 6, height - 18];
  const x = (/** @type {number} */ time) => left + (right - left) * (time - s.from) / (s.to - s.from);
  const y = (/** @type {number} */ level) => top + (bottom - top) * (s.high - level) / (s.high - s.low);
  for (let step = roundStep(s.to - s.from, width / 55), time = 0; x(time) < right - 10; time += step) {
    stroke(pen, GRID, [[x(time), top], [x(time), bottom]]);
    pen.fillText(`${time}`, x(time), bottom + 10);
  }
  const step = height < 280 ? 2 * s.step : s.step;
  pen.textAlign = "right";
  for (let level = Math.ceil(s.low / step) * step; level <= s.high; level += step) {
    stroke(pen, GRID, [[left, y(level)], [right, y(level)]]);
    pen.fillText(`${level}`, left - 5, y(level));
  }
  for (const level of s.rules) stroke(pen, RULE, [[left, y(level)], [right, y(level)]]);
  pen.globalAlpha = line.length ? 0.15 : 1;
  pen.drawImage(phosphor(trace), left, top, right - left, bottom - top);
  pen.globalAlpha = 1;
  stroke(pen, TRACE, Array.from(line, (level, i) => [left + (right - left) * i / (line.length - 1), y(level)]));
}

/**
 * The boxes are ±5 % and ±3°.
 * @param {Screen} s
 * @param {Pixels} trace
 */
export function drawVectors(s, trace) {
  const [pen, size] = begin("vectors");
  const point = (/** @type {number} */ length, /** @type {number} */ degrees) => {
    const [reach, angle] = [length / s.radius, degrees * Math.PI / 180];
    return [size / 2 * (1 + reach * Math.cos(angle)), size / 2 * (1 - reach * Math.sin(angle))];
  };
  const rim = 0.98 * s.radius;
  stroke(pen, GRID, Array.from({ length: 121 }, (_, i) => point(rim, 3 * i)));
  for (let degrees = 0; degrees < 360; degrees += 10) {
    stroke(pen, GRID, [point(rim, degrees), point(degrees % 90 ? 0.95 * rim : 0, degrees)]);
  }
  for (const { name, u, v } of s.targets) {
    const [length, degrees] = [Math.hypot(u, v), Math.atan2(v, u) * 180 / Math.PI];
    const corners = [[0.95, -3], [0.95, 3], [1.05, 3], [1.05, -3], [0.95, -3]];
    stroke(pen, RULE, corners.map(([k, turn]) => point(k * length, degrees + turn)));
    const [labelX, labelY] = point(length + 0.13 * s.radius, degrees);
    pen.fillText(name, labelX, labelY);
  }
  const half = size / trace.width / 2; // widening moves the spot by half a pixel
  pen.drawImage(phosphor(widen(trace)), -half, -half, size, size);
}
