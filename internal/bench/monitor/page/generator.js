// @ts-check
// The generator's controls.
import { byID, make, setText } from "./dom.js";

/** @typedef {{name: string, summary: string, group?: string, value?: string}} Choice */
/** @typedef {Choice & {vits: boolean, crystal: boolean, lacks: string[]}} Standard */
/**
 * @typedef {object} Settings
 * @property {string} standard
 * @property {string} rate
 * @property {string} pattern
 * @property {boolean} vits
 * @property {?string[]} impairments
 * @property {number} crystal_ppm
 */
/**
 * @typedef {object} Setup
 * @property {string} [file]
 * @property {number} [frames]
 * @property {Settings} settings
 * @property {Standard[]} standards
 * @property {Choice[]} patterns
 * @property {Choice[]} impairments
 * @property {Choice[]} presets
 */

const standard = byID("standard", HTMLSelectElement);
const rate = byID("rate", HTMLInputElement);
const pattern = byID("pattern", HTMLSelectElement);
const argument = byID("argument", HTMLInputElement);
const crystal = byID("crystal", HTMLInputElement);
const vits = byID("vits", HTMLInputElement);
const preset = byID("preset", HTMLSelectElement);

/** @type {Map<string, {on: HTMLInputElement, value: HTMLInputElement}>} */
const impairments = new Map();

/**
 * What the command line asked for that has no control, such as a second echo.
 * @type {string[]}
 */
const others = [];

/**
 * Fills in the controls, and returns a function that reads them.
 * @param {Setup} setup
 * @returns {() => URLSearchParams}
 */
export function buildGenerator(setup) {
  /** @param {Choice} c */
  const option = (c) => make("option", { value: c.name, title: c.summary }, c.name);
  standard.append(...setup.standards.map(option));
  pattern.append(...setup.patterns.map(option));
  preset.append(...setup.presets.map(option));
  for (const group of new Set(setup.impairments.map((c) => c.group ?? ""))) {
    const rows = setup.impairments.filter((c) => c.group === group).map(impairmentRow);
    const open = impairments.size === rows.length; // only the first group
    byID("impairments", HTMLElement).append(make("details", { open }, make("summary", {}, group), ...rows));
  }
  show(setup.settings);
  pattern.addEventListener("change", () => { argument.value = ""; });
  byID("generator", HTMLElement).addEventListener("change", () => read(setup));
  byID("generator", HTMLElement).hidden = byID("command-box", HTMLElement).hidden = false;
  return () => read(setup);
}

/**
 * @param {Choice} kind
 * @returns {HTMLElement}
 */
function impairmentRow(kind) {
  const on = make("input", { type: "checkbox", id: `impair-${kind.name}` });
  const value = make("input", {
    id: `value-${kind.name}`, value: kind.value ?? "", hidden: !kind.value, spellcheck: false,
  });
  value.setAttribute("aria-label", `${kind.name}: ${kind.summary}`);
  value.addEventListener("change", () => { on.checked = true; });
  impairments.set(kind.name, { on, value });
  const label = make("label", { className: "check" }, on, kind.name);
  return make("div", { className: "impairment", title: kind.summary }, label, value);
}

/** @param {Settings} settings */
function show(settings) {
  const [name, ...rest] = settings.pattern.split(":");
  standard.value = settings.standard.toLowerCase();
  [pattern.value, argument.value] = [name.toLowerCase(), rest.join(":")];
  [rate.value, crystal.valueAsNumber, vits.checked] = [settings.rate, settings.crystal_ppm, settings.vits];
  for (const item of (settings.impairments ?? []).flatMap((list) => list.split(","))) {
    const [kind, value] = item.split("=").map((part) => part.trim());
    const controls = impairments.get(kind.toLowerCase());
    if (controls && !(controls.on.checked && kind === "echo")) {
      [controls.on.checked, controls.value.value] = [true, value ?? ""];
      controls.on.closest("details")?.setAttribute("open", "");
    } else if (!controls && !preset.value) {
      preset.value = kind.toLowerCase();
    } else {
      others.push(item);
    }
  }
}

/**
 * Turns off what the standard has no use for, and returns the rest.
 * @param {Setup} setup
 * @returns {URLSearchParams}
 */
function read(setup) {
  const chosen = setup.standards[standard.selectedIndex];
  const takes = setup.patterns[pattern.selectedIndex].value?.toLowerCase() ?? "";
  byID("argument-row", HTMLElement).hidden = !takes;
  setText("argument-name", `Its ${takes}`);
  [vits.disabled, crystal.disabled] = [!chosen.vits, !chosen.crystal];

  const query = new URLSearchParams({ standard: chosen.name, rate: rate.value.trim(), pattern: pattern.value });
  if (takes && argument.value) query.set("pattern", `${pattern.value}:${argument.value}`);
  if (vits.checked && chosen.vits) query.set("vits", "");
  if (chosen.crystal) query.set("crystal-ppm", crystal.value);
  for (const item of [preset.value, ...others].filter(Boolean)) query.append("impair", item);
  for (const [name, { on, value }] of impairments) {
    on.disabled = value.disabled = chosen.lacks.includes(name);
    if (on.checked && !on.disabled) query.append("impair", value.hidden ? name : `${name}=${value.value.trim()}`);
  }
  return query;
}
